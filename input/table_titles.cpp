#include "input/table_titles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "expression/suggest.hpp"

namespace radverify {
namespace {

/// A title in lower case, or the symbol that it is a word for. T alone keeps its case.
std::string canonical_title(std::string_view title) {
  if (title == "T") return "T";
  static const std::map<std::string, std::string> symbols{
      {"time", "t"},           {"position", "x"},   {"radius", "r"},      {"energy", "e"},
      {"energy_density", "e"}, {"flux", "f"},       {"temperature", "T"}, {"temp", "T"},
      {"n", "cells"},          {"ncells", "cells"}, {"nx", "cells"},      {"dx", "h"},
      {"err", "error"}};
  std::string word = lower_case(title);
  std::ranges::replace(word, ' ', '_');
  const auto symbol = symbols.find(word);
  return symbol == symbols.end() ? word : symbol->second;
}

/// As Athena++, AthenaK, PLUTO, Quokka, deal.II and Trixi write them, in lower case and with
/// nothing between their words.
bool is_title_of_a_code(std::string_view title, std::string_view name) {
  static const std::map<std::string_view, std::set<std::string_view>> known{
      {"x", {"x1v", "x1", "xc"}},
      {"y", {"x2v", "x2", "yc"}},
      {"z", {"x3v", "x3", "zc"}},
      {"Fx", {"fr1", "fx:0", "fx", "xradfluxgroup0"}},
      {"Fy", {"fr2", "fy:0", "fy", "yradfluxgroup0"}},
      {"Fz", {"fr3", "fz:0", "fz", "zradfluxgroup0"}},
      {"E", {"er", "e:0", "enr", "erad", "radenergy", "radenergygroup0", "radiationenergy"}},
      {"F", {"fr1", "fx:0", "fx", "fr", "frad", "radflux", "xradfluxgroup0", "radiationflux"}},
      {"T", {"tgas", "tmat", "gastemperature", "materialtemperature"}},
      {"Trad", {"trad", "radiationtemperature"}},
      {"cells", {"ncells", "elements", "nx1"}},
      {"error", {"l1", "l2", "linf", "linfty", "h1"}}};
  std::string word = lower_case(title);
  std::erase_if(word, [](char c) { return c == ' ' || c == '_' || c == '-'; });
  const auto has = [&](const char* part) { return word.find(part) != std::string::npos; };
  if (has("rate") || has("order") || has("eoc") || has("ratio")) {
    if (name == "rate" || name == "error") return name == "rate";
  }
  if (name == "error" && (has("error") || word.starts_with("err") || word.ends_with("err"))) {
    return true;
  }
  const auto titles = known.find(name);
  return titles != known.end() && titles->second.contains(word);
}

}  // namespace

TitleMatch match_title(std::string_view title, std::string_view name) {
  if (title == name) return TitleMatch::exact;
  if (canonical_title(title) == canonical_title(name)) return TitleMatch::word;
  return is_title_of_a_code(title, name) ? TitleMatch::of_a_code : TitleMatch::none;
}

std::vector<std::size_t> best_matches(const std::vector<std::string>& titles,
                                      std::string_view name) {
  std::vector<std::size_t> found;
  TitleMatch best = TitleMatch::of_a_code;
  for (std::size_t i = 0; i < titles.size(); ++i) {
    const TitleMatch match = match_title(titles[i], name);
    if (match < best) found.clear();
    best = std::min(best, match);
    if (match == best) found.push_back(i);
  }
  return found;
}

std::string listed_titles(const std::vector<std::string>& titles) {
  std::string list;
  for (const std::string& title : titles) {
    if (list.size() > 200) return list + ", ...";
    list += fmt::format("{}'{:.40}'", list.empty() ? "" : ", ", title);
  }
  return list;
}

}  // namespace radverify
