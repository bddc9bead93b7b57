// Holds this commit to what each release stored. README.md beside it says how.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "radverify/program.hpp"

namespace radverify {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

/// Keys whose values are prose, or tell of the machine or of the method and not of the answer.
bool free_to_change(const std::string& key) {
  static const std::set<std::string> listed{"version",
                                            "cpu_seconds",
                                            "seconds",
                                            "steps",
                                            "reason",
                                            "description",
                                            "detail",
                                            "notes",
                                            "slope_limited",
                                            "realizability_limited",
                                            "temperature_limited",
                                            "means_repaired",
                                            "ordinates",
                                            "estimated_error",
                                            "uncertainty",
                                            "reference_uncertainty",
                                            "discretisation_error",
                                            "order_uncertainty",
                                            "standard_error"};
  return listed.contains(key);
}

/// "release/file/place" of stored figures that were wrong.
bool corrected(const std::string& place) {
  static const std::set<std::string> listed{
      // Mostly the limiter's error, where F changes sign: the limit is 1.128e-3, not 1.333e-3.
      "d2571625/run.json/profiles/0/F/2"};
  return listed.contains(place);
}

/// The same of figures that a method chooses for itself.
bool chosen_by_the_method(const std::string& place) {
  static const std::set<std::string> listed{"d2571625/transport.json/runs/0/cells"};
  return listed.contains(place);
}

/// Later releases may add keys, and entries to the lists of `list`.
void expect_kept(const json& stored, const json& now, const std::string& place, bool same_value) {
  if (corrected(place) || stored.is_null()) return;
  if (stored.is_number()) {
    ASSERT_TRUE(now.is_number()) << place;
    const double round_off = 1e-11;
    if (!same_value || chosen_by_the_method(place)) return;
    EXPECT_NEAR(now, stored, 0.01 * std::abs(stored.get<double>()) + round_off) << place;
    return;
  }
  ASSERT_EQ(now.type(), stored.type()) << place;
  if (stored.is_object()) {
    for (const auto& [key, value] : stored.items()) {
      const std::string inner = (place + '/').append(key);
      ASSERT_TRUE(now.contains(key)) << inner;
      const bool message = key == "error" && value.is_string();
      expect_kept(value, now[key], inner, same_value && !message && !free_to_change(key));
    }
  } else if (stored.is_array() && same_value) {
    auto next = now.begin();
    for (std::size_t i = 0; i < stored.size(); ++i, ++next) {
      const json& entry = stored[i];
      while (next != now.end() && entry.contains("name") && (*next)["name"] != entry["name"])
        ++next;
      ASSERT_NE(next, now.end()) << place << " has lost " << entry;
      expect_kept(entry, *next, (place + '/').append(std::to_string(i)), same_value);
    }
  } else if (same_value) {
    EXPECT_EQ(now, stored) << place;
  }
}

std::vector<fs::path> stored_files(const std::string& ending) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(RADVERIFY_RELEASES)) {
    if (entry.path().string().ends_with(ending)) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

std::string output_of(const std::vector<std::string>& arguments) {
  std::ostringstream out;
  std::ostringstream err;
  run_program(arguments, out, err);
  return out.str();
}

TEST(Released, StoredCommandsGiveTheStoredResults) {
  const fs::path home = fs::current_path();
  const std::vector<fs::path> files = stored_files(".json");
  ASSERT_FALSE(files.empty());
  for (const fs::path& file : files) {
    fs::current_path(file.parent_path());
    const json stored = json::parse(std::ifstream(file));
    expect_kept(stored, json::parse(output_of(stored["arguments"])),
                fs::relative(file, RADVERIFY_RELEASES), true);
  }
  fs::current_path(home);
}

TEST(Released, EveryCommandKeepsItsFlags) {
  int count = 0;
  for (const fs::path& file : stored_files("flags.txt")) {
    std::ifstream lines(file);
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words(line);
      std::string command;
      words >> command;
      const std::string help = output_of({command, "--help"});
      for (std::string flag; words >> flag; ++count) {
        EXPECT_THAT(help, testing::ContainsRegex("[ ,]" + flag + "[ ,\n]")) << command;
      }
    }
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace radverify
