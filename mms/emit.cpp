#include "mms/emit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "expression/print.hpp"
#include "expression/suggest.hpp"
#include "mms/equations.hpp"
#include "mms/functions.hpp"
#include "mms/sampled_solution.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

Language language_named(std::string_view name) {
  const std::vector<std::string> names{"c", "fortran", "python"};  // in the order of Language
  const auto found = std::ranges::find(names, lower_case(name));
  if (found == names.end()) {
    throw InputError(fmt::format("unknown language '{}'{}", name, suggestion(name, names)));
  }
  return static_cast<Language>(found - names.begin());
}

std::vector<std::string> equations_in_words(const ExactEquations& e) {
  std::vector<std::string> lines;
  if (!e.closure) {
    lines = {"  (1/c) dpsi/dt + mu dpsi/dx = -(sigma_a + sigma_s) psi + forcing_psi",
             "                               + (c sigma_s E + c sigma_a a T^4 + source) / 2",
             e.model == "transport" ? "  with c E the integral of psi over mu in [-1, 1]"
                                    : "  with c E the double-Gauss sum of psi over mu in [-1, 1]"};
  } else {
    lines = {"  dE/dt + dF/dx = c sigma_a (a T^4 - E) + source + forcing_E"};
    if (e.order() > 0) {
      lines.emplace_back("  dF/dt + c^2 dP/dx = -c (sigma_a + sigma_s) F + forcing_F");
    }
    if (e.order() > 1) {
      lines.emplace_back("  dul/dt + c d(flux of ul)/dx = -c (sigma_a + sigma_s) ul + forcing_ul");
      lines.emplace_back("  for the Legendre moments u2, u3, ..., scaled as u0 = E and u1 = F/c");
    }
  }
  if (e.solution.problem.geometry == Geometry::sphere) {
    lines.emplace_back("  In this sphere x is the radius r, and the streaming terms are");
    lines.emplace_back(e.closure ? "  dF/dr + 2 F / r, dP/dr + (3 P - E) / r, and for moment l"
                                 : "  mu dpsi/dr + (1 - mu^2) / r dpsi/dmu");
    if (e.closure) lines.emplace_back("  d(flux of ul)/dr + ((l + 2) (flux of ul) - l u(l-1)) / r");
  }
  lines.emplace_back(e.solution.problem.material
                         ? "  C_v dT/dt = c sigma_a (E - a T^4) + forcing_material"
                         : "  with T = 0: there is no material");
  return lines;
}

std::vector<std::string> heading(const ExactEquations& e) {
  const Problem& p = e.solution.problem;
  std::vector<std::string> lines{
      fmt::format("The manufactured solution {} for the model {}, from radverify.", p.name,
                  e.model),
      ""};
  for (std::string& line : equations_in_words(e)) lines.push_back(std::move(line));
  lines.emplace_back();
  lines.push_back(fmt::format("c = {}, a = {}; x in [{}, {}]{}; t in [0, {}].", p.c, p.a, p.x_left,
                              p.x_right, p.left.type == BoundaryType::periodic ? ", periodic" : "",
                              horizon(p)));
  if (p.material) {
    lines.push_back(fmt::format("C_v = {} T^{}.", p.material->heat_capacity, p.material->exponent));
  }
  for (const Parameter& parameter : e.solution.parameters) {
    lines.push_back(fmt::format("Parameter {} = {}.", parameter.name, parameter.value));
  }
  if (e.closure && e.closure->perturbed) {
    lines.emplace_back("The forcing is no part of the source in the closure's corrections.");
  }
  return lines;
}

std::vector<std::string> printed_functions(const ExactEquations& e, Language language) {
  std::vector<std::string> functions;
  for (const auto& [name, formula, third] : named_formulas(e)) {
    const std::array arguments{Variable::x, Variable::t, third.value_or(Variable::x)};
    functions.push_back(
        print_function(formula, name, std::span(arguments).first(third ? 3 : 2), language));
  }
  return functions;
}

}  // namespace

std::string emit_source(const Case& solution, std::string_view model, std::string_view language) {
  const Language target = language_named(language);
  const ExactEquations equations(solution, model);
  if (equations.closure && !equations.closed_flux) {
    throw InputError(fmt::format(
        "the forcing of {} cannot be written as source code: the closure has no closed form",
        model));
  }
  sample_solution(equations);
  return print_file("manufactured", heading(equations), printed_functions(equations, target),
                    target);
}

}  // namespace radverify
