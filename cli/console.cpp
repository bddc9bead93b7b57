#include "cli/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <utility>

#include "cli/parser.hpp"
#include "radverify/errors.hpp"
#include "reports/files.hpp"
#include "reports/format.hpp"

namespace radverify {
namespace {

/// The value of a flag, even in arguments that do not parse. Empty if there is none, or if another
/// argument names the same file, which may then be an input.
std::string safe_value_of(const std::string& flag, const std::vector<std::string>& arguments) {
  const auto value_in = [](const std::string& word) {
    return word.starts_with("--") && word.find('=') != word.npos ? word.substr(word.find('=') + 1)
                                                                 : word;
  };
  std::string path;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i].starts_with(flag + "=")) path = value_in(arguments[i]);
    if (i > 0 && arguments[i - 1] == flag && !looks_like_flag(arguments[i])) path = arguments[i];
  }
  if (path.empty() || path == "-") return path;
  const auto mentions =
      std::count_if(arguments.begin() + 1, arguments.end(),
                    [&](const std::string& word) { return same_file(value_in(word), path); });
  return mentions > 1 ? "" : path;
}

/// The warnings and failed verdicts of a document, with the lines that belong to them.
Document warnings_in(const Document& document) {
  Document warnings;
  for (const Block& block : document.blocks) {
    const auto* paragraph = std::get_if<Paragraph>(&block);
    const bool warns =
        paragraph != nullptr && (paragraph->tone == Tone::bad || paragraph->tone == Tone::doubtful);
    if (warns || std::holds_alternative<Verbatim>(block)) warnings.add(block);
  }
  return warnings;
}

}  // namespace

Console::Console(std::vector<std::string> arguments, std::ostream& out, std::ostream& err,
                 bool terminal)
    : arguments_(std::move(arguments)), out_(out), err_(err), meter_(err, terminal) {}

void Console::open(const Options& options) {
  std::vector<std::string> taken = options.files;
  taken.insert(taken.end(), options.models.begin(), options.models.end());
  taken.insert(taken.end(), {options.subject, options.reference.name, options.baseline});
  std::erase_if(taken, [](const std::string& path) { return !file_has_content(path); });
  OutputPaths outputs = options.outputs;
  for (std::string& path : outputs) path = with_dash_for_output(path);
  std::vector<std::string> paths(outputs.begin(), outputs.end());
  if (std::ranges::count(paths, "-") > 1)
    throw InputError("only one format can go to standard output");
  paths.push_back(options.save_baseline);
  for (const std::string& path : paths) {
    if (path.empty() || path == "-") continue;
    if (std::ranges::any_of(taken,
                            [&](const std::string& other) { return same_file(path, other); })) {
      throw InputError(
          fmt::format("will not write {}: it is also an input or another output", path));
    }
    require_writable(path);
    taken.push_back(path);
  }
  outputs_ = outputs;
  quiet_ = options.quiet;
}

ShareDone Console::progress() {
  if (quiet_) return {};
  return [this](double share) { meter_.show(share); };
}

void Console::print(const std::string& text) {
  meter_.clear();
  printed_ = true;
  if (!(out_ << text << std::flush)) throw InputError("cannot write to standard output");
}

void Console::warn(const std::string& text) {
  meter_.clear();
  err_ << "radverify: " << printable(text) << '\n';
}

std::string Console::with_dash_for_output(const std::string& path) const {
  return &out_ == &std::cout && is_standard_output(path) ? "-" : path;
}

void Console::write(const std::string& path, const std::string& text) {
  if (path == "-") return print(text);
  write_file(path, text);
}

int Console::deliver_texts(const Document& document, int status,
                           const std::function<std::string(Format)>& render) {
  meter_.clear();
  // Standard output comes last: a reader that hangs up must not cost the files.
  const auto to_output = std::ranges::find(outputs_, "-") - outputs_.begin();
  const auto text_of = [&](std::size_t index) {
    const auto format = static_cast<Format>(index);
    if (format == Format::markdown) return to_markdown(document);
    return format == Format::html ? to_html(document) : render(format);
  };
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    if (!outputs_.at(i).empty() && outputs_.at(i) != "-") write_file(outputs_.at(i), text_of(i));
  }
  if (kept_ != nullptr) {
    *kept_ = {document, render(Format::json)};
  } else if (to_output == std::ssize(outputs_)) {
    print(to_text(document));
  } else {
    err_ << to_text(warnings_in(document));
    print(text_of(to_output));
  }
  return status;
}

int Console::fail(const std::string& message, int status) {
  const Failure failure{message};
  if (kept_ != nullptr) {
    meter_.clear();
    kept_->json = to_json(failure, {arguments_, status});
  } else {
    warn(message);
  }
  for (const auto& [flag, text] : {std::pair{"--json", to_json(failure, {arguments_, status})},
                                   std::pair{"--junit", to_junit(failure)}}) {
    const std::string path = with_dash_for_output(safe_value_of(flag, arguments_));
    if (path.empty() || (path == "-" && printed_)) continue;
    try {
      write(path, text);
    } catch (const InputError& error) {
      if (error.what() != message) warn(error.what());
    }
  }
  return status;
}

}  // namespace radverify
