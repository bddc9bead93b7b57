#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mms/sampled_solution.hpp"

namespace radverify {
namespace {

std::string moment_name(std::size_t l) {
  return l == 0 ? "E" : l == 1 ? "F" : fmt::format("moment {}", l);
}

/// Collects the terms that change E by less than round-off while light crosses the domain.
class TermList {
 public:
  TermList(const ExactEquations& equations, const SampledSolution& sampled)
      : e_(equations),
        sampled_(sampled),
        negligible_(1e-12 * sampled.grid.size_of(e_.moments[0]) / e_.domain_width()) {}

  std::vector<std::string> collect() {
    const double c = e_.solution.problem.c;
    const Expression& energy = e_.moments[0];
    for (int l = 0; l <= std::min(e_.order(), 1); ++l) {
      note(derivative(e_.moments[l], Variable::t) / c, "the time derivative of " + moment_name(l));
    }
    note(derivative(e_.flux(0), Variable::x), "the divergence of F");
    note(e_.sigma_a * energy, "absorption");
    // Scattering conserves energy, so it shows only in what is not isotropic.
    Expression anisotropy = abs(e_.flux(0));
    for (int l = 2; l <= std::min(e_.order(), 8); ++l) anisotropy = anisotropy + abs(e_.moments[l]);
    note(e_.sigma_s * anisotropy, "scattering");
    note(e_.source / c, "the source");
    note_material();
    if (e_.closure) note_closure();
    return std::move(terms_);
  }

 private:
  void note(const Expression& term, std::string name) {
    if (sampled_.grid.size_of(term) <= negligible_) terms_.push_back(std::move(name));
  }

  template <class Part>
  [[nodiscard]] double largest(Part part) const {
    double size = 0;
    for (const LastFlux<Dual>& flux : sampled_.fluxes) size = std::max(size, std::abs(part(flux)));
    return size;
  }

  void note_material() {
    const Problem& p = e_.solution.problem;
    if (!p.material) {
      terms_.emplace_back("emission and the material equation");
      return;
    }
    note(e_.sigma_a * p.a * pow(e_.temperature, 4), "emission");
    note(derivative(e_.temperature, Variable::t) * p.material->heat_capacity *
             pow(e_.temperature, p.material->exponent) / p.c,
         "the time derivative of T");
    if (!p.sigma_a.varies_with_temperature && !p.sigma_s.varies_with_temperature) {
      terms_.emplace_back("opacity that depends on T");
    }
  }

  void note_closure() {
    using Flux = const LastFlux<Dual>&;
    if (e_.order() > 0 && largest([](Flux f) { return f.closing.flux.slope; }) <= negligible_) {
      terms_.emplace_back("the divergence of the closure's flux");
    }
    if (e_.order() > 0 && !e_.closure->linear) {
      const Expression f = e_.moments[1] / e_.moments[0];
      note(e_.moments[0] * derivative(f, Variable::x), "the closure's dependence on F/(cE)");
    }
    if (!e_.closure->perturbed) return;
    // A linear closure's coefficients that are zero are no terms of its equations. Those of fld
    // are linear too: only its control is not.
    const bool is_constant = e_.closure->linear || e_.order() == 0;
    const Closing<Dual>& closing = sampled_.fluxes[0].closing;
    if (!(is_constant && closing.convection.value == 0) &&
        largest([](Flux f) { return f.convective.slope; }) <= negligible_) {
      terms_.emplace_back("the convective correction");
    }
    for (std::size_t m = 0; m < closing.diffusion.size(); ++m) {
      if (!(is_constant && closing.diffusion[m].value == 0) &&
          largest([&](Flux f) { return f.diffusive[m].slope; }) <= negligible_) {
        terms_.push_back("the diffusive correction from the gradient of " + moment_name(m));
      }
    }
  }

  const ExactEquations& e_;
  const SampledSolution& sampled_;
  double negligible_;
  std::vector<std::string> terms_;
};

}  // namespace

std::vector<std::string> unexercised_terms(const ExactEquations& equations,
                                           const SampledSolution& sampled) {
  return TermList(equations, sampled).collect();
}

}  // namespace radverify
