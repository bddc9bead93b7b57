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
  std::filesystem::path target = std::filesystem::absolute(path, error);
  // weakly_canonical stops at a link to a file that is not there yet.
  constexpr int most_links = 40;  // as in Linux
  for (int links = 0; links < most_links && std::filesystem::is_symlink(target, error); ++links) {
    target = target.parent_path() / std::filesystem::read_symlink(target, error);
  }
  target = std::filesystem::weakly_canonical(target, error);
  return error ? std::filesystem::path(path) : target;
}

/// Terminals and /dev/null do not count: whoever opens them writes in turn.
bool is_open_as(const std::string& path, int file) {
  struct stat named{};
  struct stat opened{};
  return stat(path.c_str(), &named) == 0 && fstat(file, &opened) == 0 && !S_ISCHR(named.st_mode) &&
         named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

/// True for what cannot be replaced: a device, a pipe, or one of our own open files.
bool written_in_place(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) {
    if (errno == ELOOP) refuse_to_write(path, ELOOP);
    return false;
  }
  if (S_ISDIR(status.st_mode)) refuse_to_write(path, EISDIR);
  if (access(path.c_str(), W_OK) != 0) refuse_to_write(path, errno);
  return !S_ISREG(status.st_mode) || path.starts_with("/dev/std") || path.starts_with("/dev/fd/") ||
         path.starts_with("/proc/self/fd/") || is_open_as(path, STDERR_FILENO);
}

/// True for a file that may be written, in a folder that may not.
bool stands_in_closed_folder(const std::string& path) {
  return access(path.c_str(), W_OK) == 0 && access(resolved(path).parent_path().c_str(), W_OK) != 0;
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

/// Claims the space first, so that a full disk leaves the old text whole.
void overwrite(const std::string& path, std::string_view text) {
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) refuse_to_write(path, errno);
  const auto size = static_cast<off_t>(text.size());
  const bool full = size > 0 && fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
                    (errno == ENOSPC || errno == EDQUOT);
  if (full || ftruncate(file, size) != 0) {
    const int error = errno;
    close(file);
    refuse_to_write(path, error);
  }
  if (const int error = write_and_close(file, text); error != 0) refuse_to_write(path, error);
}

/// A stream of our own is not opened anew: two positions in one file would write over each other.
int open_in_place(const std::string& path) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    if (is_open_as(path, stream)) return fcntl(stream, F_DUPFD_CLOEXEC, 0);
  }
  return open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
}

}  // namespace

void require_writable(const std::string& path) {
  if (written_in_place(path) || stands_in_closed_folder(path)) return;
  unlink(write_draft(path, "").c_str());
}

void write_file(const std::string& path, std::string_view text) {
  if (written_in_place(path)) {
    const int file = open_in_place(path);
    const int error = file < 0 ? errno : write_and_close(file, text);
    if (error != 0) refuse_to_write(path, error);
    return;
  }
  if (stands_in_closed_folder(path)) return overwrite(path, text);
  const std::string draft = write_draft(path, text);
  if (rename(draft.c_str(), resolved(path).c_str()) != 0) {
    const int error = errno;
    unlink(draft.c_str());
    // A mount point cannot be replaced, nor another user's file in a sticky folder.
    if (error != EBUSY && error != EXDEV && error != EPERM) refuse_to_write(path, error);
    overwrite(path, text);
  }
}

bool is_standard_output(const std::string& path) {
  return is_open_as(path, STDOUT_FILENO);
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
