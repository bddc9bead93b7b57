#include "input/toml.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "expression/suggest.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr int max_toml_depth = 16;

/// toml++ limits nested brackets, but recurses without limit on a key of many dotted parts.
void refuse_endless_keys(std::string_view text, std::string_view source) {
  constexpr int most_dots = 2000;
  int dots = 0;
  int line = 1;
  for (const char c : text) {
    if (c == '\n') ++line;
    dots = std::string_view("\n,=+*").find(c) != std::string::npos ? 0 : dots + (c == '.' ? 1 : 0);
    if (dots > most_dots) throw InputError(fmt::format("{}:{}: nested too deep", source, line));
  }
}

/// Advice for the slips that people make most.
std::string_view syntax_hint(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  text = text.substr(0, text.find_first_of("#\n"));
  if (std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; })) {
    return " (the line has a character that is not plain ASCII, such as a curly quote)";
  }
  const bool bare_value =
      text.find('=') != std::string::npos && text.find_first_of("\"'[{") == std::string::npos;
  return bare_value ? " (a formula or a word needs \"quotes\"; a number is written 0.5 or 1e-3)"
                    : "";
}

}  // namespace

struct TomlBuilder {
  std::string_view source;

  [[nodiscard]] TomlValue build(const toml::node& node, const std::string& path, int depth) const {
    TomlValue value;
    value.place_ = path.empty() ? std::string(source)
                                : fmt::format("{}:{}: {}", source, node.source().begin.line, path);
    if (depth > max_toml_depth) value.fail("nested too deep");
    if (const toml::table* table = node.as_table()) {
      std::vector<std::pair<std::string, const toml::node*>> members;
      for (const auto& [key, member] : *table) members.emplace_back(key.str(), &member);
      std::ranges::stable_sort(members, [](const auto& a, const auto& b) {
        return a.second->source().begin < b.second->source().begin;
      });
      for (const auto& [key, member] : members) {
        const std::string member_path = path.empty() ? key : fmt::format("{}.{}", path, key);
        value.children_.push_back(build(*member, member_path, depth + 1));
        value.children_.back().key_ = key;
      }
    } else if (const toml::array* array = node.as_array()) {
      value.kind_ = TomlValue::Kind::array;
      for (const toml::node& item : *array) value.children_.push_back(build(item, path, depth + 1));
    } else if (const auto* text = node.as_string()) {
      value.kind_ = TomlValue::Kind::text;
      value.text_ = text->get();
    } else if (const auto* flag = node.as_boolean()) {
      value.kind_ = TomlValue::Kind::boolean;
      value.number_ = flag->get() ? 1 : 0;
    } else if (node.is_number()) {
      value.kind_ = TomlValue::Kind::number;
      value.number_ = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                        : node.as_floating_point()->get();
    } else {
      value.kind_ = TomlValue::Kind::date;
    }
    return value;
  }
};

TomlValue TomlValue::parse(std::string_view text, std::string_view source) {
  refuse_endless_keys(text, source);
  try {
    return TomlBuilder{source}.build(toml::parse(text), "", 0);
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    throw InputError(fmt::format("{}:{}:{}: not valid TOML: {}{}", source, at.line, at.column,
                                 error.description(), syntax_hint(text, at.line)));
  }
}

void TomlValue::fail(std::string_view message) const {
  throw InputError(fmt::format("{}: {}", place_, message));
}

void TomlValue::require(Kind kind) const {
  constexpr std::array names{"a table",  "an array",      "text in quotes",
                             "a number", "true or false", "a date"};
  if (kind == kind_) return;
  fail(fmt::format("expected {}, found {}", names.at(static_cast<int>(kind)),
                   names.at(static_cast<int>(kind_))));
}

double TomlValue::number() const {
  require(Kind::number);
  if (!std::isfinite(number_)) fail("must be finite");
  return number_;
}

int TomlValue::integer() const {
  if (number() != std::round(number_)) fail("must be a whole number");
  if (std::abs(number_) > std::numeric_limits<int>::max()) fail("is too large");
  return static_cast<int>(number_);
}

bool TomlValue::boolean() const {
  require(Kind::boolean);
  return number_ != 0;
}

const std::string& TomlValue::text() const {
  require(Kind::text);
  return text_;
}

std::vector<const TomlValue*> TomlValue::items() const {
  if (kind_ != Kind::array) return {this};
  std::vector<const TomlValue*> items(children_.size());
  std::ranges::transform(children_, items.begin(), [](const TomlValue& item) { return &item; });
  return items;
}

std::vector<double> TomlValue::numbers() const {
  std::vector<double> values;
  for (const TomlValue* item : items()) values.push_back(item->number());
  return values;
}

std::vector<int> TomlValue::integers() const {
  std::vector<int> values;
  for (const TomlValue* item : items()) values.push_back(item->integer());
  return values;
}

std::vector<std::string> TomlValue::texts() const {
  std::vector<std::string> values;
  for (const TomlValue* item : items()) values.push_back(item->text());
  return values;
}

const std::vector<TomlValue>& TomlValue::members() const {
  require(Kind::table);
  return children_;
}

const TomlValue* TomlValue::find(std::string_view key) const {
  const auto found = std::ranges::find(members(), key, &TomlValue::key_);
  return found == children_.end() ? nullptr : &*found;
}

const TomlValue& TomlValue::at(std::string_view key) const {
  const TomlValue* member = find(key);
  if (member == nullptr) fail(fmt::format("the key '{}' is missing", key));
  return *member;
}

void TomlValue::allow_only(const std::vector<std::string>& keys) const {
  for (const TomlValue& member : members()) {
    if (std::ranges::find(keys, member.key_) != keys.end()) continue;
    member.fail("unknown key" + suggestion(member.key_, keys));
  }
}

int TomlValue::choice(const std::vector<std::string>& choices) const {
  const auto found = std::ranges::find(choices, text());
  if (found == choices.end()) {
    fail(fmt::format("unknown value '{}'{}", text_, suggestion(text_, choices)));
  }
  return static_cast<int>(found - choices.begin());
}

void TomlValue::require_format(int newest) const {
  const TomlValue* format = find("format");
  if (format == nullptr || (format->integer() >= 1 && format->integer() <= newest)) return;
  format->fail(fmt::format("the newest format that this release of radverify reads is {}, not {}",
                           newest, format->integer()));
}

}  // namespace radverify
