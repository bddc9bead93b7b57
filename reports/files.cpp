#include "reports/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

[[noreturn]] void refuse_to_write(const std::string& path, int error) {
  throw InputError(
      fmt::format("cannot write {}: {}", path, std::generic_category().message(error)));
}

/// The path with links followed, so that a link stays a link.
std::filesystem::path resolved(const std::string& path) {
  std::error_code error;
  const auto target =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? std::filesystem::path(path) : target;
}

/// True for what cannot be replaced: a device, a pipe, or one of our own open files.
bool written_in_place(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return false;
  if (S_ISDIR(status.st_mode)) refuse_to_write(path, EISDIR);
  if (access(path.c_str(), W_OK) != 0) refuse_to_write(path, errno);
  return !S_ISREG(status.st_mode) || path.starts_with("/dev/std") || path.starts_with("/dev/fd/");
}

/// Writes all of `text` and closes the file. Returns an errno value.
int write_and_close(int file, std::string_view text) {
  int error = 0;
  while (!text.empty() && error == 0) {
    const ssize_t count = write(file, text.data(), text.size());
    if (count >= 0) text.remove_prefix(count);
    if (count < 0 && errno != EINTR) error = errno;
  }
  return close(file) != 0 && error == 0 ? errno : error;
}

/// Writes a new file beside the one at `path`, with its permissions, and returns its name.
std::string write_draft(const std::string& path, std::string_view text) {
  static std::atomic<int> drafts = 0;
  const std::filesystem::path target = resolved(path);
  if (!target.has_filename()) refuse_to_write(path, path.empty() ? ENOENT : EISDIR);
  std::string draft = target.parent_path() / fmt::format(".radverify-{}-{}", getpid(), drafts++);
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) refuse_to_write(path, errno);
  if (struct stat old{}; stat(target.c_str(), &old) == 0) fchmod(file, old.st_mode & 0777);
  if (const int error = write_and_close(file, text); error != 0) {
    unlink(draft.c_str());
    refuse_to_write(path, error);
  }
  return draft;
}

}  // namespace

void require_writable(const std::string& path) {
  if (!written_in_place(path)) unlink(write_draft(path, "").c_str());
}

void write_file(const std::string& path, std::string_view text) {
  if (written_in_place(path)) {
    const int file = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    const int error = file < 0 ? errno : write_and_close(file, text);
    if (error != 0) refuse_to_write(path, error);
    return;
  }
  const std::string draft = write_draft(path, text);
  if (rename(draft.c_str(), resolved(path).c_str()) != 0) {
    const int error = errno;
    unlink(draft.c_str());
    refuse_to_write(path, error);
  }
}

bool file_has_content(const std::string& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

bool same_file(const std::string& first, const std::string& second) {
  std::error_code ignored;
  return !std::filesystem::is_character_file(first, ignored) && resolved(first) == resolved(second);
}

}  // namespace radverify
