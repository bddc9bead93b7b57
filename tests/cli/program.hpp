// The program, run in this process and in a folder of its own.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "convergence/runs/process.hpp"
#include "radverify/program.hpp"

namespace radverify {

using ::testing::HasSubstr;

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

class InFolder : public ::testing::Test {
 protected:
  InFolder() { std::filesystem::current_path(folder_.file("")); }
  ~InFolder() override { std::filesystem::current_path(home_); }

  /// The words of `line` are the arguments.
  static Outcome run(const std::string& line) {
    std::istringstream words(line);
    std::ostringstream out;
    std::ostringstream err;
    const int status = run_program({std::istream_iterator<std::string>(words), {}}, out, err);
    return {status, out.str(), err.str()};
  }

  static void expect_refused(const std::string& line, const std::string& cause) {
    const Outcome outcome = run(line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_THAT(outcome.err, HasSubstr(cause)) << line;
    EXPECT_EQ(outcome.out, "") << line;
  }

  static void save(const std::string& path, const std::string& text) {
    std::ofstream(path) << text;
  }

  static std::string load(const std::string& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
  }

 private:
  std::filesystem::path home_ = std::filesystem::current_path();
  TemporaryFolder folder_;
};

}  // namespace radverify
