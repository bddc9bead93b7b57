// Tecplot ASCII: a TITLE, the VARIABLES, then for each ZONE its settings and its numbers, which
// may wrap anywhere and stand point by point or variable by variable.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "expression/suggest.hpp"
#include "input/table_layouts.hpp"
#include "input/table_lines.hpp"
#include "input/table_rows.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr std::string_view tecplot_gaps = " \t,=\\";

/// The words of a line. One in quotes keeps them.
std::vector<std::string_view> tecplot_words(std::string_view line) {
  std::vector<std::string_view> words;
  for (std::size_t at = line.find_first_not_of(tecplot_gaps); at != std::string_view::npos;) {
    std::size_t end =
        line[at] == '"' ? line.find('"', at + 1) : line.find_first_of(tecplot_gaps, at);
    end = end == std::string_view::npos ? line.size() : end + (line[at] == '"' ? 1 : 0);
    words.push_back(line.substr(at, end - at));
    at = line.find_first_not_of(tecplot_gaps, end);
  }
  return words;
}

bool is_tecplot(std::string_view text) {
  LineCursor cursor(text);
  while (const std::optional<std::string_view> line = cursor.next()) {
    if (is_blank(*line)) continue;
    const std::string key = lower_case(trimmed(line->substr(0, line->find('='))));
    if (key != "title" && key != "filetype") return key == "variables" && key.size() < line->size();
  }
  return false;
}

class TecplotFile {
 public:
  explicit TecplotFile(const std::string& source) : plain_{.source = source} {}

  void take(int line, std::string_view text) {
    const std::vector<std::string_view> words = tecplot_words(without_comment(text));
    if (words.empty()) return;
    const std::string key = lower_case(words[0]);
    const bool worded = key[0] == '"' || std::isalpha(static_cast<unsigned char>(key[0])) != 0;
    if (key == "title" || key == "variables" || key == "zone") {
      end_zone();
      part_ = key;
      if (key == "variables") names_.clear();
      zone_line_ = line;
    } else if (!worded || parse_number(key) || !values_.empty()) {
      if (values_.empty()) first_width_ = words.size();
      for (const std::string_view word : words) values_.emplace_back(line, word);
      return;
    }
    if (const std::optional<double> time = time_in(text); time && part_ != "variables") {
      write(line, fmt::format("# time = {}", *time));
    }
    if (part_ == "zone") settings_.insert(settings_.end(), words.begin(), words.end());
    if (part_ != "variables" || key.ends_with("auxdata")) return;
    for (std::size_t i = key == "variables" ? 1 : 0; i < words.size(); ++i) {
      names_.push_back(words[i].starts_with('"') ? std::string(words[i])
                                                 : fmt::format("\"{}\"", words[i]));
    }
    names_line_ = zone_line_;
  }

  TableText finish() {
    end_zone();
    return std::move(plain_);
  }

 private:
  [[noreturn]] void fail(int line, std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", plain_.source, line, message));
  }

  void write(int line, const std::string& text) {
    plain_.text.append(text).append("\n");
    plain_.lines.push_back(line);
  }

  /// In lower case; empty if the zone does not say.
  [[nodiscard]] std::string setting(std::string_view key) const {
    const auto found = std::ranges::find(settings_, key, lower_case);
    return settings_.end() - found < 2 ? "" : lower_case(found[1]);
  }

  void end_zone() {
    if (values_.empty()) return settings_.clear();
    const std::string packing = setting("datapacking") + setting("f");
    const auto extent = [&](const char* key) { return parse_number(setting(key)).value_or(1); };
    const auto centred = [](std::string_view word) {
      return lower_case(word).find("cellcentered") != std::string::npos;
    };
    if (packing.starts_with("fe") || setting("zonetype").starts_with("fe") ||
        extent("j") * extent("k") != 1 || std::ranges::any_of(settings_, centred)) {
      fail(zone_line_, "only zones that are ordered along I alone, with nodal values, are read");
    }
    const std::size_t width = std::max<std::size_t>(names_.size(), 1);
    const std::size_t count = values_.size() / width;
    const bool counted = !setting("i").empty();
    if (values_.size() % width != 0 || (counted && extent("i") != static_cast<double>(count))) {
      fail(values_.back().first,
           fmt::format("the zone ends after {} numbers, which are not {} points of {} variables",
                       values_.size(), counted ? setting("i") : "whole", width));
    }
    const bool by_variable =
        packing.empty() ? counted && first_width_ != width : packing == "block";
    write(names_line_, fmt::format("{}", fmt::join(names_, "\t")));
    for (std::size_t point = 0; point < count; ++point) {
      const auto value = [&](std::size_t i) {
        return values_[by_variable ? i * count + point : point * width + i];
      };
      // With no count to check them by, a short and a long row would shift all between them.
      if (!counted && !by_variable && point > 0 &&
          values_[point * width - 1].first == value(0).first) {
        fail(value(0).first, fmt::format("this line does not hold {} variables", width));
      }
      std::string row(value(0).second);
      for (std::size_t i = 1; i < width; ++i) row.append("\t").append(value(i).second);
      write(value(0).first, row);
    }
    values_.clear();
    settings_.clear();
  }

  TableText plain_;
  std::string part_;  ///< the keyword that began the present record
  std::vector<std::string> names_;
  int names_line_ = 0;
  int zone_line_ = 0;
  std::vector<std::string_view> settings_;
  std::vector<std::pair<int, std::string_view>> values_;  ///< each with its line
  std::size_t first_width_ = 0;
};

}  // namespace

void unfold_tecplot(TableText& file) {
  if (!is_tecplot(file.text)) return;
  TecplotFile tecplot(file.source);
  LineCursor cursor(file.text);
  while (const std::optional<std::string_view> line = cursor.next()) {
    tecplot.take(cursor.number(), *line);
  }
  TableText plain = tecplot.finish();
  if (plain.lines.empty()) throw InputError(file.source + ": no rows of numbers");
  file = std::move(plain);
}

}  // namespace radverify
