#include "expression/print.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "expression/certain_steps.hpp"
#include "expression/operations.hpp"
#include "expression/parse.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

using Texts = std::vector<std::string>;

std::string joined(const Texts& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string variable_name(Variable variable) {
  constexpr std::array names{"x",  "t", "temperature",
                             "mu", "y", "z"};  // Fortran cannot tell T from t
  return names.at(static_cast<int>(variable));
}

/// The shortest text that reads back as the same double; in brackets if negative.
std::string literal(double value, std::string_view suffix = "") {
  if (!std::isfinite(value)) throw InputError(fmt::format("a part of the formula is {}", value));
  std::string text = fmt::format("{}", value);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  text += suffix;
  return std::signbit(value) ? "(" + text + ")" : text;
}

/// One operation in the formula language, on operands that need no more brackets.
std::string plain_operation(Operation operation, const Texts& in) {
  const OperationTraits& f = traits(operation);
  if (f.is_function()) return fmt::format("{}({})", f.name, joined(in, ", "));
  if (f.arity == 1) return fmt::format("({}{})", f.name, in[0]);
  return fmt::format("({} {} {})", in[0], f.name, in[1]);
}

std::string c_operation(Operation operation, const Texts& in) {
  using enum Operation;
  std::string plain = plain_operation(operation, in);
  if (operation == power) return fmt::format("pow({}, {})", in[0], in[1]);
  if (operation == abs || operation == min || operation == max) return "f" + plain;
  return traits(operation).is_comparison() ? fmt::format("({} ? 1.0 : 0.0)", plain) : plain;
}

std::string fortran_operation(const Expression& e, const Texts& in) {
  using enum Operation;
  const Operation operation = e.operation();
  std::string plain = plain_operation(operation, in);
  if (operation == power) {
    // Fortran raises a negative number to an integer only.
    const double p = e.operands()[1].constant().value_or(0.5);
    const bool whole = p == std::round(p) && std::abs(p) < 1e9;
    return fmt::format("({}**({}))", in[0], whole ? std::to_string(std::lround(p)) : in[1]);
  }
  if (operation == floor) return fmt::format("real(floor({}, int64), dp)", in[0]);
  if (operation == not_equal) plain = fmt::format("({} /= {})", in[0], in[1]);
  return traits(operation).is_comparison() ? fmt::format("merge(1.0_dp, 0.0_dp, {})", plain)
                                           : plain;
}

std::string python_operation(Operation operation, const Texts& in) {
  using enum Operation;
  const OperationTraits& f = traits(operation);
  std::string plain = plain_operation(operation, in);
  if (operation == power) return fmt::format("({} ** {})", in[0], in[1]);
  if (operation == erf || operation == erfc) {
    return fmt::format("np.vectorize(math.{}, otypes=[float])({})", f.name, in[0]);
  }
  if (operation == min || operation == max) return "np." + plain.insert(3, "imum");
  if (f.is_comparison()) return fmt::format("(1.0 * {})", plain);
  if (operation != abs && f.name.starts_with('a')) plain.insert(1, "rc");
  return f.is_function() ? "np." + plain : plain;
}

/// How a language writes statements. In each, {0} is a variable or a condition and {1} a value.
struct Syntax {
  std::string_view indent, define, declare, assign, open, otherwise, close;
};

const Syntax& syntax_of(Language language) {
  static constexpr std::array<Syntax, 3> all{{
      {"  ", "const double {0} = {1};", "double {0};", "{0} = {1};", "if ({0} != 0) {{",
       "}} else {{", "}}"},
      {"    ", "{0} = {1}", "", "{0} = {1}", "if (abs({0}) > 0) then", "else", "end if"},
      {"    ", "{0} = {1}"},
  }};
  return all.at(static_cast<std::size_t>(language));
}

/// The statements that compute a formula. Each subexpression that is used twice, or would make a
/// line too long for Fortran, gets a variable. In C and Fortran only the branch of a condition that
/// is taken is computed, since the other may trap.
class FunctionBody {
 public:
  FunctionBody(const Expression& formula, Language language)
      : language_(language),
        syntax_(syntax_of(language)),
        tape_(formula),
        needs_(tape_, language != Language::python),
        uses_(tape_.steps.size()),
        texts_(tape_.steps.size()) {
    for (const Tape::Step& step : tape_.steps) {
      for (const int operand : step.operands) ++uses_[operand];
    }
    result = compute(tape_.outputs[0]);
  }

  std::string statements;
  std::size_t variables = 0;  ///< v1, v2, ...
  std::string result;

 private:
  static constexpr std::size_t longest_inline = 28;
  static constexpr std::size_t deepest_indent = 8;
  static constexpr std::size_t longest_body = std::size_t{64} << 20;

  void write(std::string_view pattern, const std::string& name = "",
             const std::string& value = "") {
    if (pattern.empty()) return;
    statements +=
        fmt::format("{}{:{}}{}\n", syntax_.indent, "", 2 * std::min(depth_, deepest_indent),
                    fmt::format(fmt::runtime(pattern), name, value));
    if (statements.size() > longest_body) throw InputError("the formula is too long to print");
  }

  std::string new_variable() { return fmt::format("v{}", ++variables); }

  /// Writes a block that computes the step. What it names is forgotten at its end.
  std::string compute(int goal) {
    std::vector<int> steps = needs_.of(goal);
    std::erase_if(steps, [&](int step) { return !texts_[step].empty(); });
    for (const int step : steps) texts_[step] = text_of(step);
    std::string text = texts_[goal];
    for (const int step : steps) texts_[step].clear();
    return text;
  }

  std::string branches(const std::vector<int>& operands) {
    std::string name = new_variable();
    write(syntax_.declare, name);
    for (const int branch : {1, 2}) {
      write(branch == 1 ? syntax_.open : syntax_.otherwise, texts_[operands[0]]);
      ++depth_;
      write(syntax_.assign, name, compute(operands[branch]));
      --depth_;
    }
    write(syntax_.close);
    return name;
  }

  std::string text_of(int step) {
    const auto& [e, operands] = tape_.steps[step];
    if (e.constant()) return literal(*e.constant(), language_ == Language::fortran ? "_dp" : "");
    if (e.variable()) return variable_name(*e.variable());
    if (e.operation() == Operation::where && language_ != Language::python) {
      return branches(operands);
    }
    Texts in;
    for (const int operand : operands) in.push_back(texts_[operand]);
    std::string text = language_ == Language::c         ? c_operation(e.operation(), in)
                       : language_ == Language::fortran ? fortran_operation(e, in)
                                                        : python_operation(e.operation(), in);
    if (uses_[step] <= 1 && text.size() <= longest_inline) return text;
    std::string name = new_variable();
    write(syntax_.define, name, text);
    return name;
  }

  Language language_;
  const Syntax& syntax_;
  Tape tape_;
  CertainSteps needs_;
  std::vector<int> uses_;
  Texts texts_;  ///< of the steps that the open blocks have computed
  std::size_t depth_ = 0;
};

std::string fortran_declarations(std::size_t count) {
  constexpr std::size_t per_line = 12;
  std::string lines;
  for (std::size_t i = 0; i < count; ++i) {
    lines += fmt::format("{}v{}", i % per_line == 0 ? "\n    real(dp) :: " : ", ", i + 1);
  }
  return lines;
}

}  // namespace

std::string print_function(const Expression& formula, std::string_view name,
                           std::span<const Variable> arguments, Language language) {
  const FunctionBody body(formula, language);
  Texts names;
  std::string unused;
  for (const Variable argument : arguments) {
    names.push_back(variable_name(argument));
    if (!formula.depends_on(argument)) unused += fmt::format("  (void){};\n", names.back());
  }
  const std::string list = joined(names, ", ");
  if (language == Language::c) {
    return fmt::format("static inline double {}(double {}) {{\n{}{}  return {};\n}}\n", name,
                       joined(names, ", double "), unused, body.statements, body.result);
  }
  if (language == Language::fortran) {
    return fmt::format(
        "  elemental real(dp) function {0}({1})\n    real(dp), intent(in) :: {1}{2}\n"
        "{3}    {0} = {4}\n  end function {0}\n",
        name, list, fortran_declarations(body.variables), body.statements, body.result);
  }
  return fmt::format(
      "\n@np.errstate(all=\"ignore\")  # np.where also evaluates the branch that it drops\n"
      "def {0}({1}: Any) -> Any:\n    {2}, = np.broadcast_arrays(1.0 * np.asarray({3}))\n"
      "{4}    return {5} + np.zeros_like({6})\n",
      name, joined(names, ": Any, "), list, joined(names, "), 1.0 * np.asarray("), body.statements,
      body.result, names[0]);
}

std::string print_file(std::string_view module, const std::vector<std::string>& comments,
                       const std::vector<std::string>& functions, Language language) {
  const char* mark = language == Language::c ? "//" : language == Language::fortran ? "!" : "#";
  std::string head;
  for (std::string line : comments) {
    // Users' text must stay inside its comment.
    for (char& c : line) {
      if (c < ' ' || c > '~' || c == '\\' || c == '?') c = ' ';
    }
    head += fmt::format("{}{}{}\n", mark, line.empty() ? "" : " ", line);
  }
  const std::string code = joined(functions, "\n");
  if (language == Language::c) return fmt::format("{}\n#include <math.h>\n\n{}", head, code);
  if (language == Language::python) {
    return fmt::format("{}\nimport math\nfrom typing import Any\n\nimport numpy as np\n\n{}", head,
                       code);
  }
  return fmt::format(
      "{0}\nmodule {1}\n  use, intrinsic :: iso_fortran_env, only: real64, int64\n  implicit none\n"
      "  integer, parameter, private :: dp = real64\n\ncontains\n\n{2}\nend module {1}\n",
      head, module, code);
}

std::string print_formula(const Expression& formula, std::string_view x_text) {
  const Tape tape(formula);
  constexpr std::string_view mark = "@";
  Texts texts;
  for (const auto& [e, operands] : tape.steps) {
    Texts in;
    for (const int operand : operands) in.push_back(texts[operand]);
    texts.push_back(e.constant()   ? literal(*e.constant())
                    : e.variable() ? std::string(mark)
                                   : plain_operation(e.operation(), in));
    if (texts.back().size() > max_formula_length) throw InputError("the formula is too long");
  }
  std::string text;
  for (const char c : texts[tape.outputs[0]]) {
    text += c == mark[0] ? fmt::format("({})", x_text) : std::string(1, c);
  }
  return text;
}

}  // namespace radverify
