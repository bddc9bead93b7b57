#include "input/table_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "expression/suggest.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// A title in lower case, or the symbol that it is a word for. T alone keeps its case.
std::string canonical_title(std::string_view title) {
  if (title == "T") return "T";
  static const std::map<std::string, std::string> symbols{
      {"time", "t"},       {"position", "x"},    {"energy", "e"}, {"energy_density", "e"},
      {"flux", "f"},       {"temperature", "T"}, {"temp", "T"},   {"n", "cells"},
      {"ncells", "cells"}, {"nx", "cells"},      {"dx", "h"},     {"err", "error"}};
  std::string word = lower_case(title);
  std::ranges::replace(word, ' ', '_');
  const auto symbol = symbols.find(word);
  return symbol == symbols.end() ? word : symbol->second;
}

/// "x [cm]" and "E(x, t)" become "x" and "E".
std::string without_units(std::string_view line) {
  std::string text;
  int depth = 0;
  for (const char c : line) {
    if (c == '(' || c == '[') ++depth;
    if (depth == 0) text += c;
    if ((c == ')' || c == ']') && depth > 0) --depth;
  }
  return text;
}

std::string listed_titles(const std::vector<std::string>& titles) {
  std::string list;
  for (const std::string& title : titles) {
    if (list.size() > 200) return list + ", ...";
    list += fmt::format("{}'{:.40}'", list.empty() ? "" : ", ", title);
  }
  return list;
}

}  // namespace

std::vector<std::string> header_titles(std::string_view line, Separator separator) {
  if (const std::size_t start = line.find_first_not_of(" #%!"); start != std::string::npos) {
    line.remove_prefix(start);
  }
  FieldSplitter splitter;
  const std::string text = without_units(without_comment(line));
  const std::vector<std::string_view>& fields = splitter.split(text, separator);
  return {fields.begin(), fields.end()};
}

ColumnFinder::ColumnFinder(const TableRequest& request)
    : request_(request), names_(request.required) {
  names_.insert(names_.end(), request.optional.begin(), request.optional.end());
  if (request.columns.empty()) return;
  FieldSplitter splitter;
  const std::vector<std::string_view>& choices = splitter.split(request.columns, Separator::comma);
  if (request.columns.find('=') == std::string::npos) listed_ = choices.size();
  try {
    if (choices.empty()) throw InputError("a quote is never closed");
    for (std::size_t i = 0; i < choices.size(); ++i) read_choice(choices[i], i);
    for (const std::string& name : request.required) {
      if (listed_ > 0 && !by_position_.contains(name)) throw InputError(name + " is missing");
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("--columns {}: {}", request.columns, error.what()));
  }
}

void ColumnFinder::read_choice(std::string_view choice, std::size_t position) {
  if (listed_ > 0 && (choice.empty() || choice == "-" || choice == "_")) return;
  const std::size_t sign = choice.find('=');
  const std::string_view word = trimmed(choice.substr(0, sign));
  const auto name = std::ranges::find(names_, canonical_title(word), canonical_title);
  if (name == names_.end()) {
    throw InputError(fmt::format("'{}' is none of {}; {}", word, listed_titles(names_),
                                 listed_ > 0 ? "write - to skip a column" : "write NAME=COLUMN"));
  }
  if (by_position_.contains(*name) || by_title_.contains(*name)) {
    throw InputError(*name + " stands twice");
  }
  if (listed_ > 0) {
    by_position_[*name] = position;
    return;
  }
  if (sign == std::string::npos)
    throw InputError(fmt::format("write {}=COLUMN, as for the others", word));
  const std::string_view column = trimmed(choice.substr(sign + 1));
  const std::optional<double> number = parse_number(column);
  if (!number) {
    by_title_[*name] = trimmed(without_units(column));
  } else if (*number >= 1 && *number < 1e9 && *number == std::round(*number)) {
    by_position_[*name] = static_cast<std::size_t>(*number) - 1;
  } else {
    throw InputError("columns are numbered from 1");
  }
}

bool ColumnFinder::needs_header() const {
  const auto placed = [&](const std::string& name) { return by_position_.contains(name); };
  return by_position_.empty() || !by_title_.empty() ||
         !std::ranges::all_of(request_.required, placed);
}

/// A title spelled exactly as the name comes before one that matches it loosely.
std::vector<std::size_t> ColumnFinder::candidates(const std::string& name,
                                                  const std::vector<std::string>& titles) const {
  const std::string& wanted = by_title_.contains(name) ? by_title_.at(name) : name;
  const std::string canonical = canonical_title(wanted);
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t i = 0; i < titles.size(); ++i) {
    if (titles[i] == wanted) exact.push_back(i);
    if (canonical_title(titles[i]) == canonical) loose.push_back(i);
  }
  return exact.empty() ? loose : exact;
}

std::size_t ColumnFinder::matches(const std::vector<std::string>& titles) const {
  return std::ranges::count_if(
      names_, [&](const std::string& name) { return !candidates(name, titles).empty(); });
}

ColumnIndices ColumnFinder::find(const std::vector<std::string>& titles,
                                 std::string_view place) const {
  ColumnIndices indices = by_position_;
  if (listed_ > 0) return indices;
  std::set<std::size_t> chosen;  // a column that the user gave one meaning gets no second
  for (const auto& [name, index] : by_position_) chosen.insert(index);
  for (const auto& [name, title] : by_title_) {
    for (const std::size_t index : candidates(name, titles)) chosen.insert(index);
  }
  for (const std::string& name : names_) {
    if (indices.contains(name)) continue;
    const bool renamed = by_title_.contains(name);
    std::vector<std::size_t> found = candidates(name, titles);
    if (!renamed) std::erase_if(found, [&](std::size_t index) { return chosen.contains(index); });
    if (found.size() > 1) {
      throw InputError(fmt::format(
          "{}: columns {} and {} both stand for {}{}; choose with --columns {}=NUMBER", place,
          found[0] + 1, found[1] + 1, name,
          lower_case(name) == "t" ? " (t is the time and T the temperature)" : "", name));
    }
    if (!found.empty()) {
      indices[name] = found[0];
    } else if (renamed || std::ranges::count(request_.required, name) > 0) {
      throw InputError(fmt::format("{}: no column '{}' among {}; name it with --columns {}=TITLE",
                                   place, renamed ? by_title_.at(name) : name,
                                   listed_titles(titles), name));
    }
  }
  return indices;
}

}  // namespace radverify
