// A line of tab.out: number, time, step size, steps, file mode, byte order, then the variables.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include "input/table_layouts.hpp"
#include "input/table_lines.hpp"
#include "input/table_rows.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {

void look_up_pluto_header(TableText& file) {
  constexpr std::ptrdiff_t first_variable = 6;
  const std::filesystem::path path = file.source;
  const std::string digits = path.stem().extension().string();
  const std::string list = (path.parent_path() / "tab.out").string();
  std::error_code ignored;
  if (path.extension() != ".tab" || digits.size() < 5 ||
      digits.find_first_not_of("0123456789", 1) != std::string::npos ||
      !parse_number(first_word(file.text)) || !std::filesystem::exists(list, ignored)) {
    return;
  }
  const std::string text = read_text(list, max_table_bytes);
  LineCursor cursor(text);
  FieldSplitter splitter;
  // A restarted run lists a number again, and its last entry holds.
  while (const std::optional<std::string_view> line = cursor.next()) {
    const std::vector<std::string_view>& words = splitter.split(*line, Separator::spaces);
    if (words.empty() || parse_number(words[0]) != parse_number(digits.substr(1))) continue;
    file.time_origin = fmt::format("{}:{}", list, cursor.number());
    if (std::ssize(words) <= first_variable || !parse_number(words[1])) {
      throw InputError(file.time_origin + ": this line lacks the time or the variables");
    }
    file.time = parse_number(words[1]);
    file.titles =
        fmt::format("x y {}", fmt::join(words.begin() + first_variable, words.end(), " "));
  }
  if (!file.time) {
    throw InputError(fmt::format("{}: {} has no line for output {}, so its time is not known",
                                 file.source, list, digits.substr(1)));
  }
}

}  // namespace radverify
