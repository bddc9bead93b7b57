#include "input/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "cases/embedded.hpp"
#include "expression/suggest.hpp"
#include "input/formulas.hpp"
#include "input/text.hpp"
#include "input/toml.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr std::size_t max_checks = 100'000;

template <class Choice>
Choice chosen(const TomlValue& value) {
  return static_cast<Choice>(value.choice(names_of(Choice{})));
}

/// The entries of a list, which may not be empty; none if there is no such key.
std::vector<const TomlValue*> entries_of(const TomlValue& table, std::string_view key) {
  const TomlValue* list = table.find(key);
  if (list == nullptr) return {};
  if (list->items().empty()) list->fail("the list is empty");
  return list->items();
}

double positive_number(const TomlValue& value) {
  if (!(value.number() > 0)) value.fail("must be positive");
  return value.number();
}

/// A name with a dot or a slash in it is a path, and relative to the suite.
std::string located(const std::string& name, const std::string& folder) {
  return name.find_first_of("./") == std::string::npos || name.starts_with('/') ? name
                                                                                : folder + name;
}

std::vector<std::string> keys_of(CheckKind kind, bool program) {
  if (kind == CheckKind::norms) return {"kind", "name"};
  if (kind == CheckKind::reference) return {"kind", "name", "family", "seeds"};
  std::vector<std::string> keys{"kind", "name", "model"};
  const auto allow = [&](std::initializer_list<const char*> more) {
    keys.insert(keys.end(), more.begin(), more.end());
  };
  if (kind == CheckKind::closure) return keys;
  allow({"case", "set", "times", "cells"});
  if (kind != CheckKind::conservation) allow({"fields", "reference", "tol"});
  if (kind != CheckKind::conservation && kind != CheckKind::ranking) allow({"norms"});
  if (kind == CheckKind::order || kind == CheckKind::time_order) allow({"expect", "tolerance"});
  if (kind == CheckKind::error || kind == CheckKind::conservation) allow({"max_error"});
  if (kind == CheckKind::time_order) allow({"step_factors"});
  allow({"boundary_flux"});
  if (kind == CheckKind::order || kind == CheckKind::error) {
    allow({"command"});
    if (program) {
      allow({"time_limit", "averages", "columns", "partial", "normal", "centre"});
      return keys;
    }
  }
  allow({"degree", "scheme", "limiter", "stepper"});
  return keys;
}

Program read_program(const TomlValue& table, const Check& check, const std::string& folder) {
  const TomlValue& command = table.at("command");
  if (command.kind() != TomlValue::Kind::array) {
    command.fail(R"(no shell runs it, so list its words: ["./solver", "{cells}", "{output}"])");
  }
  Program program{.command = command.texts(), .folder = folder};
  for (const char* needed : {"{cells}", "{output}"}) {
    const auto holds = [&](const std::string& word) { return word.find(needed) != word.npos; };
    if (std::ranges::none_of(program.command, holds))
      command.fail(fmt::format("{} is missing", needed));
  }
  try {
    std::ignore = program.arguments(1, 1, "");
  } catch (const fmt::format_error&) {
    command.fail("only {cells}, {time} and {output} can be filled in; write {{ and }} for braces");
  }
  if (check.cells.empty()) table.fail("a command needs the key 'cells'");
  if (const auto* limit = table.find("time_limit")) program.time_limit = positive_number(*limit);
  if (const auto* averages = table.find("averages")) program.format.averages = averages->boolean();
  if (const auto* partial = table.find("partial")) program.format.partial = partial->boolean();
  if (const auto* columns = table.find("columns")) program.format.columns = columns->text();
  for (const auto* each : entries_of(table, "normal"))
    program.format.normal.push_back(each->number());
  for (const auto* each : entries_of(table, "centre"))
    program.format.centre.push_back(each->number());
  return program;
}

void read_criteria(const TomlValue& table, const std::string& folder, Check& check) {
  for (const auto* field : entries_of(table, "fields"))
    check.fields.push_back(chosen<Field>(*field));
  for (const auto* norm : entries_of(table, "norms")) check.norms.push_back(chosen<Norm>(*norm));
  if (const auto* order = table.find("expect")) check.criteria.expected = positive_number(*order);
  if (const auto* slack = table.find("tolerance"))
    check.criteria.tolerance = positive_number(*slack);
  if (const auto* name = table.find("reference")) check.reference = located(name->text(), folder);
  if (const auto* tol = table.find("tol")) check.reference_tolerance = positive_number(*tol);
  if (check.kind == CheckKind::conservation) check.max_error = 1e-11;
  if (check.kind == CheckKind::error || table.find("max_error") != nullptr) {
    check.max_error = positive_number(table.at("max_error"));
  }
}

void read_seeds(const TomlValue& table, Check& check) {
  std::ignore = table.at("family");
  const std::vector<const TomlValue*> seeds = entries_of(table, "seeds");
  if (seeds.empty()) return;
  check.first_seed = seeds.front()->integer();
  check.seeds = seeds.back()->integer();
  if (seeds.size() != 2 || check.first_seed < 0 || check.seeds < 1 || check.seeds > 100'000) {
    table.at("seeds").fail("must be [first, count], with a count from 1 to 100000");
  }
}

/// What all the checks of a table share.
Check read_common(const TomlValue& table, const std::string& folder) {
  Check check{.place = table.place(), .kind = chosen<CheckKind>(table.at("kind"))};
  const bool program = table.find("command") != nullptr;
  table.allow_only(keys_of(check.kind, program));
  check.name = table.find("name") != nullptr ? table.at("name").text() : name_of(check.kind);
  if (check.kind == CheckKind::reference) read_seeds(table, check);
  if (check.kind == CheckKind::reference || check.kind == CheckKind::norms) return check;
  if (check.kind != CheckKind::closure) std::ignore = table.at("case");
  if (!program) std::ignore = table.at("model");
  if (const auto* set = table.find("set")) {
    for (const TomlValue& value : set->members()) {
      check.overrides.push_back(fmt::format("{}={}", value.key(), value.number()));
    }
  }
  for (const auto* time : entries_of(table, "times")) {
    check.times.push_back(names_steady_state(table.at("times")) ? steady_time : time->number());
  }
  for (const auto* cells : entries_of(table, "cells")) {
    if (cells->integer() < 1) cells->fail("must be positive");
    check.cells.push_back(cells->integer());
  }
  if (check.kind != CheckKind::order && check.cells.size() > 1) {
    table.at("cells").fail("this kind of check takes one mesh");
  }
  for (const auto* factor : entries_of(table, "step_factors")) {
    check.step_factors.push_back(positive_number(*factor));
  }
  read_criteria(table, folder, check);
  if (program) check.program = read_program(table, check, folder);
  return check;
}

/// Replaces each check by one for each entry of the list `key`. `apply` sets the entry and
/// returns its word in the check's name.
template <class Apply>
void multiply(std::vector<Check>& checks, const TomlValue& table, const char* key, Apply apply) {
  const std::vector<const TomlValue*> entries = entries_of(table, key);
  if (entries.empty()) return;
  if (checks.size() * entries.size() > max_checks) {
    table.fail(fmt::format("its lists make more than {} checks", max_checks));
  }
  std::vector<Check> product;
  for (const Check& check : checks) {
    for (const TomlValue* entry : entries) {
      Check& copy = product.emplace_back(check);
      copy.name += '/' + apply(copy, *entry);
    }
  }
  checks = std::move(product);
}

std::vector<Check> read_checks(const TomlValue& table, const std::string& folder) {
  std::vector<Check> checks{read_common(table, folder)};
  multiply(checks, table, "case", [&](Check& check, const TomlValue& value) {
    check.case_name = located(value.text(), folder);
    return value.text();
  });
  multiply(checks, table, "family",
           [](Check& check, const TomlValue& value) { return check.family = value.text(); });
  const auto add_model = [&](Check& check, const TomlValue& value) {
    check.models.push_back(located(value.text(), folder));
    return value.text();
  };
  if (checks.front().kind == CheckKind::ranking) {
    const std::vector<const TomlValue*> models = entries_of(table, "model");
    if (models.size() < 2) table.at("model").fail("a ranking needs two models or more, best first");
    for (Check& check : checks) {
      for (const TomlValue* model : models) check.name += '/' + add_model(check, *model);
    }
  } else {
    multiply(checks, table, "model", add_model);
  }
  multiply(checks, table, "degree", [](Check& check, const TomlValue& value) {
    return fmt::format("k{}", check.settings.degree = value.integer());
  });
  multiply(checks, table, "stepper", [](Check& check, const TomlValue& value) {
    check.settings.stepper = chosen<Stepper>(value);
    check.settings.scheme = scheme_of(check.settings.stepper);
    return value.text();
  });
  multiply(checks, table, "scheme", [](Check& check, const TomlValue& value) {
    return name_of(check.settings.scheme = chosen<Scheme>(value));
  });
  multiply(checks, table, "limiter", [](Check& check, const TomlValue& value) {
    return "limiter-" + name_of(check.settings.limiter = chosen<Limiter>(value));
  });
  multiply(checks, table, "boundary_flux", [](Check& check, const TomlValue& value) {
    return "flux-" + name_of(check.settings.boundary_flux = chosen<BoundaryFlux>(value));
  });
  return checks;
}

}  // namespace

std::vector<std::string> Program::arguments(int cells, double time,
                                            const std::string& output) const {
  std::vector<std::string> words(command.size());
  std::ranges::transform(command, words.begin(), [&](const std::string& word) {
    return fmt::format(fmt::runtime(word), fmt::arg("cells", cells), fmt::arg("time", time),
                       fmt::arg("output", output));
  });
  return words;
}

Suite parse_suite(std::string_view text, const std::string& source) {
  const TomlValue file = TomlValue::parse(text, source);
  file.require_format(1);
  file.allow_only({"format", "name", "description", "check"});
  Suite suite{.name = file.find("name") != nullptr ? file.at("name").text() : source};
  if (const auto* description = file.find("description")) suite.description = description->text();
  const std::string folder = source.substr(0, source.rfind('/') + 1);
  std::set<std::string> names;
  for (const TomlValue* table : entries_of(file, "check")) {
    for (Check& check : read_checks(*table, folder)) {
      if (!names.insert(check.name).second) {
        table->fail(fmt::format("there is already a check '{}'; give one of them another `name`",
                                check.name));
      }
      if (names.size() > max_checks) file.fail(fmt::format("more than {} checks", max_checks));
      suite.checks.push_back(std::move(check));
    }
  }
  if (suite.checks.empty()) file.fail("the suite has no [[check]]");
  return suite;
}

Suite load_suite(const std::string& name_or_path) {
  if (const auto text = embedded_text("suites/" + name_or_path + ".toml")) {
    return parse_suite(*text, name_or_path);
  }
  std::string text;
  try {
    text = read_text(name_or_path, max_toml_bytes);
  } catch (const InputError& error) {
    if (name_or_path.find_first_of("./") != std::string::npos) throw;
    throw InputError(error.what() + suggestion(name_or_path, embedded_names("suites/")));
  }
  return parse_suite(text, name_or_path);
}

}  // namespace radverify
