// Emitted source is compiled and run, and must give the values that the solver is given.
#include "mms/emit.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "mms/functions.hpp"
#include "mms/manufactured.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

testing::AssertionResult succeeds(const std::string& command) {
  // NOLINTNEXTLINE(bugprone-command-processor): the emitted code is compiled and run in a shell
  return testing::AssertionResult(std::system(command.c_str()) == 0) << command;
}

/// Every operation of the formula language, a negative base and an unruly name.
Case solution_with_every_operation() {
  return parse_case(R"toml(name = "a\nb */ \\"
times = [0.1]
constants = { c = 2, a = 0.5 }
domain.x = [0, 1]
material = { heat_capacity = 2, exponent = 0.5 }
[medium]
sigma_a = "30 / (1 + T)"
sigma_s = "2 + floor(x / 5) + (x != 7) - (x == 7) + (x <= 3) + min(x, 2) + max(t, -1)"
source = "1 + atan2(x, 2) + erf(x) + erfc(t) + (x - 2)^2 + 2^x + 1e-30"
[exact]
E = "3 + 0.1 * (sin(x - t) + tan(x) + asin(x / 2) + acos(t) + atan(x) + log(1 + x) + abs(x - 2))"
F = "1 + 0.2 * (sinh(x) - cosh(t) + tanh(x) + asinh(x) + acosh(2 + t) + atanh(x / 2))"
T = "where(x < 5, exp(-t) * sqrt(1 + x), 0)")toml",
                    "every.toml");
}

struct Call {
  std::string text;  ///< in x, t and third
  double expected;
};

constexpr double emitted_x = 0.25;
constexpr double emitted_t = 0.0625;
constexpr double emitted_third = 0.5;

std::vector<Call> expected_calls(const Case& solution, const std::string& model) {
  const ManufacturedProblem result = manufacture(solution, model);
  const Problem& p = result.problem;
  const Manufactured& exact = *p.manufactured;
  const auto at = [](const Coefficient& f) { return f(emitted_x, emitted_t, emitted_third); };
  std::vector<Call> calls{{"exact_E(x, t)", at(result.energy)},
                          {"exact_F(x, t)", at(result.flux)},
                          {"exact_T(x, t)", at(exact.temperature)},
                          {"sigma_a(x, t, third)", at(p.sigma_a)},
                          {"sigma_s(x, t, third)", at(p.sigma_s)},
                          {"source(x, t)", at(p.source)},
                          {"forcing_material(x, t)", at(exact.material_forcing)}};
  if (exact.intensity) {
    calls.push_back({"exact_psi(x, t, third)", p.c * at(exact.intensity(emitted_third))});
    calls.push_back({"forcing_psi(x, t, third)", at(exact.intensity_forcing(emitted_third))});
  } else {
    calls.push_back({"forcing_E(x, t)", at(exact.moment_forcing[0])});
    calls.push_back({"forcing_F(x, t)", p.c * at(exact.moment_forcing[1])});
    if (exact.moments.size() == 2) calls.push_back({"exact_P(x, t)", at(exact.last_flux)});
    if (exact.moments.size() > 2)
      calls.push_back({"forcing_u2(x, t)", at(exact.moment_forcing[2])});
  }
  return calls;
}

struct Toolchain {
  std::string language;
  std::string file;
  std::string head;   ///< of the driver, which follows the emitted source; takes x, t and third
  std::string print;  ///< takes a call
  std::string tail;
  std::string command;
};

/// With y = t and z = third.
std::vector<Call> expected_calls_in_a_box(const Case& solution, const std::string& model) {
  const std::map<Variable, std::pair<const char*, double>> given{
      {Variable::x, {"x", emitted_x}},
      {Variable::y, {"t", emitted_t}},
      {Variable::z, {"third", emitted_third}},
      {Variable::t, {"t", emitted_t}},
      {Variable::temperature, {"third", emitted_third}}};
  Points points;
  for (const auto& [variable, value] : given) points[variable] = {&value.second, 1};
  std::vector<Call> calls;
  for (const ExactFunction& function : exact_functions(solution, model).functions) {
    std::string text = function.name + "(";
    for (const Variable each : function.arguments) text += given.at(each).first + std::string(",");
    text.back() = ')';
    calls.push_back({text, function.evaluate(points, 1)[0]});
  }
  return calls;
}

void expect_emitted_values(const Toolchain& tool) {
  const Case slab = solution_with_every_operation();
  for (const auto& [solution, model] : {std::pair(slab, "pm1"),
                                        {slab, "d2"},
                                        {slab, "s4"},
                                        {load_case("wave-2d"), "minerbo"},
                                        {load_case("wave-3d"), "pm1"}}) {
    const std::vector<Call> calls = solution.box.empty() ? expected_calls(solution, model)
                                                         : expected_calls_in_a_box(solution, model);
    std::string code = emit_source(solution, model, tool.language) +
                       fmt::format(fmt::runtime(tool.head), emitted_x, emitted_t, emitted_third);
    for (const Call& call : calls) code += fmt::format(fmt::runtime(tool.print), call.text);
    const ScratchFolder folder;
    folder.write(tool.file, code + tool.tail);
    const std::string command = fmt::format("cd '{}' && {} > values", folder.path(), tool.command);
    ASSERT_TRUE(succeeds(command));
    std::ifstream values(folder.path() + "/values");
    for (const Call& call : calls) {
      double value = 0;
      ASSERT_TRUE(values >> value);
      EXPECT_NEAR(value, call.expected, 1e-13 * std::abs(call.expected))
          << model << " " << call.text;
    }
  }
}

TEST(Emit, CCompilesAndRuns) {
  expect_emitted_values(
      {"c", "main.c", "#include <stdio.h>\nint main(void) {{ double x = {}, t = {}, third = {};\n",
       "printf(\"%.17g\\n\", {});\n", "}\n",
       "cc -std=c99 -Wall -Wextra -Wpedantic -Werror main.c -lm && ./a.out"});
}

TEST(Emit, FortranCompilesAndRuns) {
  expect_emitted_values(
      {"fortran", "main.f90", "use manufactured\nreal(real64) :: x = {}, t = {}, third = {}\n",
       "print *, {}\n", "end\n", "gfortran -std=f2008 -Werror main.f90 && ./a.out"});
}

TEST(Emit, ABranchThatIsNotTakenCannotTrap) {
  const Case solution = parse_case(R"toml(times = [0.1]
domain.x = [0, 1]
[exact]
E = """3 + where(x > 0.5, (x - 0.5)^4 * log(x - 0.5) * (1 + sin(log(x - 0.5))), 0)
       + where(x > 0.75, (x - 0.75)^4 * log(x - 0.5), 0) + where(x < 0.3, 0, sqrt(x - 0.3)^9)"""
F = 0)toml",
                                   "guarded.toml");
  const ScratchFolder folder;
  folder.write("main.f90", emit_source(solution, "m1", "fortran") +
                               "use manufactured\nprint *, forcing_F(0.25d0, 0d0), "
                               "exact_E([0.25d0, 0.5d0], 0d0)\nend\n");
  folder.write("main.c", "#define _GNU_SOURCE\n#include <fenv.h>\n" +
                             emit_source(solution, "m1", "c") +
                             "int main(void) { volatile double x = 0.25, f = forcing_F(x, 0);\n"
                             "return f != 0 || fetestexcept(FE_INVALID | FE_DIVBYZERO); }\n");
  const std::string command = fmt::format(
      "cd '{}' && gfortran -ffpe-trap=invalid,zero main.f90 && ./a.out > values && "
      "cc main.c -lm && ./a.out",
      folder.path());
  ASSERT_TRUE(succeeds(command));
  std::vector<double> values(3, -1);
  std::ifstream(folder.path() + "/values") >> values[0] >> values[1] >> values[2];
  EXPECT_THAT(values,
              testing::ElementsAre(0, 3, testing::DoubleNear(3 + std::pow(0.2, 4.5), 1e-14)));
}

TEST(Emit, PythonRunsOnNumbersAndArrays) {
  expect_emitted_values({"python", "main.py",
                         "x, t, third = np.array([0, {}]), {}, {}\nassert np.ndim(exact_E(*[0] * "
                         "exact_E.__wrapped__.__code__.co_argcount)) == 0\n",
                         "print(float({}[1]))\n", "", RADVERIFY_PYTHON " -W error main.py"});
}

TEST(Emit, RefusesWhatItCannotWrite) {
  EXPECT_REFUSED(emit_source(load_case("wave"), "m2", "c"), "no closed form");
  EXPECT_REFUSED(emit_source(load_case("wave"), "m1", "fortram"), "did you mean 'fortran'?");
  EXPECT_REFUSED(emit_source(load_case("wave", {"amplitude=0"}), "m1", "c"), "needs E > 0");
}

}  // namespace
}  // namespace radverify
