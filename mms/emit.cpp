#include "mms/emit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "expression/print.hpp"
#include "expression/suggest.hpp"
#include "input/choices.hpp"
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

std::string material_in_words(const Problem& problem) {
  return problem.material ? "  C_v dT/dt = c sigma_a (E - a T^4) + forcing_material"
                          : "  with T = 0: there is no material";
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
  lines.push_back(material_in_words(e.solution.problem));
  return lines;
}

std::vector<std::string> equations_in_words(const BoxEquations& e) {
  std::vector<std::string> lines{"  dE/dt + div F = c sigma_a (a T^4 - E) + source + forcing_E"};
  if (e.closure->order > 0) {
    lines.emplace_back(
        "  dFi/dt + c^2 sum over j of dPij/dj = -c (sigma_a + sigma_s) Fi + forcing_Fi");
  }
  if (e.closure->order > 0 && e.dimensions == 2) {
    lines.emplace_back(
        "  with directions on the whole sphere: isotropic radiation has Pxx = E / 3");
  }
  lines.push_back(material_in_words(e.solution.problem));
  return lines;
}

std::string domain_in_words(const BoxEquations& e) {
  const std::vector<int> periodic = periodic_axes(e);
  std::string text;
  for (int axis = 0; axis < e.dimensions; ++axis) {
    text += fmt::format("{}{} in [{}, {}]{}", axis > 0 ? "; " : "", axis_names.at(axis),
                        e.solution.box[axis].low, e.solution.box[axis].high,
                        std::ranges::count(periodic, axis) > 0 ? ", periodic" : "");
  }
  return text;
}

std::string domain_in_words(const ExactEquations& e) {
  const Problem& p = e.solution.problem;
  return fmt::format("x in [{}, {}]{}", p.x_left, p.x_right,
                     p.left.type == BoundaryType::periodic ? ", periodic" : "");
}

template <class Equations>
std::string source_file(const Equations& e, std::string_view model,
                        const std::vector<std::string>& unexercised, Language language) {
  const Problem& p = e.solution.problem;
  std::vector<std::string> lines{
      fmt::format("The manufactured solution {} for the model {}, from radverify.", p.name, model),
      ""};
  for (std::string& line : equations_in_words(e)) lines.push_back(std::move(line));
  lines.emplace_back();
  lines.push_back(
      fmt::format("c = {}, a = {}; {}; t in [0, {}].", p.c, p.a, domain_in_words(e), horizon(p)));
  if (p.material) {
    lines.push_back(fmt::format("C_v = {} T^{}.", p.material->heat_capacity, p.material->exponent));
  }
  for (const Parameter& parameter : e.solution.parameters) {
    lines.push_back(fmt::format("Parameter {} = {}.", parameter.name, parameter.value));
  }
  if (e.closure && e.closure->perturbed) {
    lines.emplace_back("The forcing is no part of the source in the closure's corrections.");
  }
  for (const std::string& term : unexercised)
    lines.push_back("This solution does not exercise " + term + ".");
  std::vector<std::string> functions;
  for (const auto& [name, formula, arguments] : named_formulas(e)) {
    functions.push_back(print_function(formula, name, arguments, language));
  }
  return print_file("manufactured", lines, functions, language);
}

}  // namespace

std::string emit_source(const Case& solution, std::string_view model, std::string_view language) {
  const Language target = language_named(language);
  if (!solution.box.empty()) {
    const BoxEquations equations(solution, model);
    return source_file(equations, model, examine(equations), target);
  }
  const ExactEquations equations(solution, model);
  if (equations.closure && !equations.closed_flux) {
    throw InputError(fmt::format(
        "the forcing of {} cannot be written as source code: the closure has no closed form",
        model));
  }
  return source_file(equations, model, unexercised_terms(equations, sample_solution(equations)),
                     target);
}

}  // namespace radverify
