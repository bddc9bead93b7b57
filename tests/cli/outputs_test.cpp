// Flags and outputs as scripts and CI systems hand them over.
#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "reports/files.hpp"
#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class Outputs : public InFolder {
 protected:
  Outputs() { save("errors.csv", "h,error\n4,16\n2,4\n1,1\n"); }
};

TEST_F(Outputs, AFlagWithNoValueSwallowsNoOther) {
  for (const char* flag : {"--json=", "--json", "--junit", "--columns=", "--csv"}) {
    for (const char* next : {"--expect=4", "-q"}) {
      expect_refused(std::string("orders errors.csv ") + flag + " " + next, "value");
      EXPECT_FALSE(std::filesystem::exists(next));
    }
  }
  save("bare.csv", "a,4,16\nb,2,4\nc,1,1\n");
  EXPECT_EQ(run("orders bare.csv --columns -,h,error").status, 0);
}

TEST_F(Outputs, StandardOutputByAnyNameHoldsOneFormat) {
  for (const char* name : {"/dev/stdout", "/proc/self/fd/1", "captured"}) {
    std::cout.flush();
    const int kept = dup(STDOUT_FILENO);
    const int file = open("captured", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    dup2(file, STDOUT_FILENO);
    const int status = run_program({"orders", "errors.csv", "--json", name}, std::cout, std::cerr);
    dup2(kept, STDOUT_FILENO);
    close(file);
    close(kept);
    EXPECT_EQ(status, 0);
    EXPECT_EQ(nlohmann::json::parse(load("captured"))["verdict"], "pass") << name;
  }
}

TEST_F(Outputs, ALinkToAFileThatIsNotThereYetStaysALink) {
  std::filesystem::create_directory("kept");
  std::filesystem::create_symlink("out.json", "kept/inner");
  std::filesystem::create_symlink("kept/inner", "link");
  EXPECT_EQ(run("orders errors.csv --json link").status, 0);
  EXPECT_TRUE(std::filesystem::is_symlink("link"));
  EXPECT_THAT(load("kept/out.json"), HasSubstr("pass"));
  std::filesystem::create_symlink("loop", "loop");
  expect_refused("orders errors.csv --json loop", "cannot write loop");
}

TEST_F(Outputs, AFileThatIsAMountPointIsWrittenInPlace) {
  save("host.json", std::string(100'000, 'x'));
  save("out.json", "");
  const pid_t child = fork();
  if (child == 0) {
    if (unshare(CLONE_NEWUSER | CLONE_NEWNS) != 0 ||
        mount("host.json", "out.json", nullptr, MS_BIND, nullptr) != 0) {
      _exit(77);
    }
    write_file("out.json", "new");
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  if (WEXITSTATUS(status) == 77) GTEST_SKIP() << "this system allows no mount namespace";
  EXPECT_EQ(load("host.json"), "new");
}

TEST_F(Outputs, ANameIsNoSpreadsheetFormula) {
  save("=1+1", load("errors.csv"));
  EXPECT_THAT(run("orders =1+1 --csv -").out, HasSubstr("\n,'=1+1,"));
}

TEST_F(Outputs, TooManyTimesOnAFineMeshAreRefusedAtOnce) {
  std::string times = "1";
  for (int i = 2; i <= 4000; ++i) times += "," + std::to_string(i);
  for (const char* command :
       {"run two-beam", "compare two-beam", "converge two-beam", "mms wave"}) {
    expect_refused(std::string(command) + " --model m1 --cells 2000 --times " + times,
                   "4000 output times");
  }
}

}  // namespace
}  // namespace radverify
