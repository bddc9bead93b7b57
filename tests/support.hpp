// What the tests of several modules need.
#pragma once

#include <gmock/gmock.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

#include "radverify/errors.hpp"

/// Expects an InputError whose message holds `text`.
#define EXPECT_REFUSED(statement, text) \
  EXPECT_THAT([&] { statement; },       \
              testing::ThrowsMessage<radverify::InputError>(testing::HasSubstr(text)))

namespace radverify {

/// A new folder, which goes with its files when the test ends.
class ScratchFolder {
 public:
  ScratchFolder() : path_(testing::TempDir() + "radverify-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const {
    std::string file = path_ + "/" + name;
    std::ofstream(file, std::ios::binary) << bytes;
    return file;
  }

 private:
  std::string path_;
};

}  // namespace radverify
