#include "expression/parse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numbers>

#include "expression/functions.hpp"
#include "expression/suggest.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_name_character(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

template <class Map>
std::vector<std::string> names_in(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size() + 1);
  for (const auto& entry : map) names.push_back(entry.first);
  return names;
}

/// Recursive descent: comparison, sum, product, sign, power, operand.
class FormulaParser {
 public:
  FormulaParser(std::string_view text, const Scope& scope) : text_(text), scope_(scope) {}

  Expression whole() {
    Expression result = comparison();
    if (peek() == ')') fail(at_, "')' closes nothing");
    if (at_ < text_.size()) fail_after_operand();
    return result;
  }

 private:
  [[noreturn]] void fail(std::size_t position, std::string_view message) const {
    constexpr std::size_t context = 40;
    const std::size_t start = position - std::min(position, context);
    std::string excerpt(text_.substr(start, 2 * context));
    for (char& c : excerpt) {
      if (c < ' ' || c > '~') c = (c >= '\t' && c <= '\r') ? ' ' : '?';
    }
    throw InputError(fmt::format("column {}: {}\n    {}\n    {}^", position + 1, message, excerpt,
                                 std::string(position - start, ' ')));
  }

  [[noreturn]] void fail_at_character(std::string_view expected) {
    const char c = peek();
    if (at_ == text_.size()) fail(at_, fmt::format("the formula ends; expected {}", expected));
    if (c < ' ' || c > '~') fail(at_, "this character is not plain ASCII; type it again");
    fail(at_, fmt::format("unexpected '{}'; expected {}", c, expected));
  }

  [[noreturn]] void fail_after_operand() {
    const char c = peek();
    if (is_name_character(c) || c == '(') fail(at_, "an operator is missing; a product needs '*'");
    fail_at_character(c == ',' ? "an operator (decimals are written 0.5)" : "an operator");
  }

  char peek() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool accept(std::string_view token) {
    if (peek() != token[0] || !text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  [[nodiscard]] Expression within_limit(Expression result) const {
    if (result.depth() <= max_formula_depth) return result;
    fail(at_, fmt::format("more than {} operations in a chain", max_formula_depth));
  }

  std::optional<Expression> compared_with_next(const Expression& left) {
    if (accept("<=")) return Expression::apply(Operation::less_equal, {left, sum()});
    if (accept(">=")) return Expression::apply(Operation::less_equal, {sum(), left});
    if (accept("==")) return Expression::apply(Operation::equal, {left, sum()});
    if (accept("!=")) return Expression::apply(Operation::not_equal, {left, sum()});
    if (accept("<")) return left < sum();
    if (accept(">")) return sum() < left;
    return std::nullopt;
  }

  Expression comparison() {
    Expression left = sum();
    const std::optional<Expression> result = compared_with_next(left);
    if (!result) return left;
    if (peek() == '<' || peek() == '>') {
      fail(at_, "comparisons do not chain; write (0 < x) * (x < 1)");
    }
    return *result;
  }

  Expression sum() {
    Expression result = product();
    while (peek() == '+' || peek() == '-') {
      const Operation operation = text_[at_++] == '+' ? Operation::add : Operation::subtract;
      result = within_limit(Expression::apply(operation, {result, product()}));
    }
    return result;
  }

  Expression product() {
    Expression result = signed_power();
    while (peek() == '*' || peek() == '/') {
      const Operation operation = text_[at_++] == '*' ? Operation::multiply : Operation::divide;
      result = within_limit(Expression::apply(operation, {result, signed_power()}));
    }
    return result;
  }

  /// Every cycle of the recursion passes through here.
  Expression signed_power() {
    if (++nesting_ > max_formula_nesting) {
      fail(at_, fmt::format("nested more than {} deep", max_formula_nesting));
    }
    Expression result = accept("-") ? -signed_power() : accept("+") ? signed_power() : power();
    --nesting_;
    return within_limit(std::move(result));
  }

  Expression power() {
    const Expression base = operand();
    return accept("^") || accept("**") ? pow(base, signed_power()) : base;
  }

  void close_bracket(std::size_t opened_at) {
    if (accept(")")) return;
    if (at_ == text_.size()) fail(opened_at, "'(' is never closed");
    fail_after_operand();
  }

  Expression operand() {
    const char c = peek();
    const std::size_t start = at_;
    if (is_digit(c) || c == '.') return number();
    if (accept("(")) {
      Expression inner = comparison();
      close_bracket(start);
      return inner;
    }
    if (!is_name_character(c)) fail_at_character("a number, a name or '('");
    while (at_ < text_.size() && is_name_character(text_[at_])) ++at_;
    const std::string_view name = text_.substr(start, at_ - start);
    if (const auto known = scope_.find(name); known != scope_.end()) return known->second;
    if (name == "pi") return std::numbers::pi;
    if (peek() == '(') return call(name, start);
    if (formula_functions().contains(name)) fail(start, fmt::format("{} needs '('", name));
    std::vector<std::string> names = names_in(scope_);
    names.emplace_back("pi");
    fail(start, fmt::format("unknown name '{}'{}", name, suggestion(name, names)));
  }

  Expression number() {
    // A copy with Fortran's exponent letter replaced. Digits past it make "an operator missing".
    std::array<char, 128> digits{};
    const std::size_t size = text_.copy(digits.data(), digits.size(), at_);
    std::ranges::replace_if(digits, [](char c) { return c == 'd' || c == 'D'; }, 'e');
    double value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + size, value);
    if (error == std::errc::result_out_of_range) fail(at_, "this number is out of range");
    if (error != std::errc()) fail(at_, "this is not a number");
    at_ += end - digits.data();
    return value;
  }

  Expression call(std::string_view name, std::size_t start) {
    const auto entry = formula_functions().find(name);
    if (entry == formula_functions().end()) {
      fail(start, fmt::format("unknown function '{}'{}", name,
                              suggestion(name, names_in(formula_functions()))));
    }
    const FormulaFunction& function = entry->second;
    const std::size_t opened_at = at_++;
    std::vector<Expression> arguments{comparison()};
    while (accept(",") && arguments.size() < max_formula_depth) arguments.push_back(comparison());
    close_bracket(opened_at);
    if (arguments.size() < function.arity ||
        (arguments.size() > function.arity && !function.takes_more)) {
      fail(start, fmt::format("{} takes {} argument{}, not {}", name, function.arity,
                              function.arity == 1 ? "" : "s", arguments.size()));
    }
    if (name == "smoothstep" && arguments[1].constant().value_or(0) < 0) {
      fail(start, "the width of smoothstep is negative");
    }
    return function.build(arguments);
  }

  std::string_view text_;
  const Scope& scope_;
  std::size_t at_ = 0;
  int nesting_ = 0;
};

}  // namespace

Expression parse_formula(std::string_view text, const Scope& scope, std::size_t max_length) {
  if (text.size() > max_length) {
    throw InputError(
        fmt::format("the formula has {} characters; the limit is {}", text.size(), max_length));
  }
  return FormulaParser(text, scope).whole();
}

bool is_free_name(std::string_view name) {
  return !name.empty() && !is_digit(name[0]) && std::ranges::all_of(name, is_name_character) &&
         name != "pi" && !formula_functions().contains(name);
}

}  // namespace radverify
