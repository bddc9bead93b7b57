#include "mms/equations.hpp"

#include <fmt/format.h>

#include <charconv>

#include "expression/compile.hpp"
#include "expression/parse.hpp"
#include "expression/suggest.hpp"
#include "mms/angular.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// `transport` takes the integral over mu, to round-off for a psi that is smooth on each half.
Quadrature ordinates_of(std::string_view model) {
  constexpr int most_ordinates = 512;
  if (model == "transport") return double_gauss(64);
  int count = 0;
  const char* end = model.data() + model.size();
  if (!model.starts_with('s') || model.size() == 1 ||
      std::from_chars(model.data() + 1, end, count).ptr != end) {
    std::vector<std::string> names{"sN", "transport"};
    for (const ClosureListing& listing : list_closures()) names.push_back(listing.name);
    throw InputError(fmt::format("unknown model '{}'{}", model, suggestion(model, names)));
  }
  if (count < 2 || count > most_ordinates || count % 2 != 0) {
    throw InputError(fmt::format("model {}: a manufactured solution takes an even N from 2 to {}",
                                 model, most_ordinates));
  }
  return double_gauss(count);
}

/// Of the domain. Nearer the centre a ratio to r is taken for its limit, and further out it has
/// lost at most half its digits.
constexpr double centre_share = 1e-8;

Expression in_x(const Expression& e) {
  return derivative(e, Variable::x);
}

Expression in_t(const Expression& e) {
  return derivative(e, Variable::t);
}

}  // namespace

Closing<Expression> closing_formulas(const Closure& closure, std::span<const Expression> moments) {
  // A closure writes out every use of a subexpression, so its text is long.
  constexpr std::size_t longest_text = 50'000'000;
  Scope scope;
  std::vector<Symbol> names;
  for (const Expression& moment : moments) {
    names.emplace_back(fmt::format("u{}", names.size()));
    scope[names.back().text] = moment;
  }
  const auto parsed = [&](const Symbol& s) { return parse_formula(s.text, scope, longest_text); };
  const Closing<Symbol> text = closure.formulas(names);
  Closing<Expression> closing{.flux = parsed(text.flux),
                              .convection = parsed(text.convection),
                              .lower = parsed(text.lower),
                              .upper = parsed(text.upper)};
  for (const Symbol& entry : text.diffusion) closing.diffusion.push_back(parsed(entry));
  return closing;
}

ExactEquations::ExactEquations(const Case& exact_case, std::string_view model_name)
    : solution(exact_case), model(model_name), closure(find_closure(model_name)) {
  if (!solution.exact) {
    throw InputError(solution.source + ": a manufactured solution needs an [exact] table");
  }
  if (!solution.box.empty()) {
    throw InputError(fmt::format(
        "{} has {} dimensions, and radverify solves in one. It is for your own code: `mms --emit` "
        "gives the forcing, and `score` judges the output",
        solution.source, solution.box.size()));
  }
  const ExactFormulas& exact = *solution.exact;
  const Problem& problem = solution.problem;
  distribution = exact_distribution(solution);
  if (closure) {
    moments = exact_moments(solution, closure->order);
  } else {
    ordinates = ordinates_of(model);
    for (const int l : {0, 1}) moments.push_back(angular_moment(distribution, l, ordinates));
  }
  if (exact.temperature) temperature = exact.temperature->expression;
  sigma_a = substitute(exact.sigma_a, Variable::temperature, temperature);
  sigma_s = substitute(exact.sigma_s, Variable::temperature, temperature);
  source = exact.source;
  surroundings.sigma_t = sigma_a + sigma_s;
  surroundings.gain =
      sigma_s * moments[0] + sigma_a * problem.a * pow(temperature, 4) + source / problem.c;
  for (const Expression& moment : moments) surroundings.gradients.push_back(in_x(moment));
  if (problem.geometry == Geometry::sphere) {
    surroundings.moments = moments;
    surroundings.over_radius = [width = domain_width()](const Expression& term) {
      return where(Variable::x < Expression(centre_share * width), in_x(term),
                   term / Expression(Variable::x));
    };
  }
  if (closure && closure->formulas) {
    closed_flux =
        last_flux(*closure, closing_formulas(*closure, moments), surroundings, domain_width())
            .total;
  }
}

double ExactEquations::domain_width() const {
  return solution.problem.x_right - solution.problem.x_left;
}

Expression ExactEquations::over_radius(const Expression& term) const {
  return surroundings.over_radius ? surroundings.over_radius(term) : 0;
}

Expression ExactEquations::energy_flux() const {
  return solution.problem.c * flux(0);
}

Expression ExactEquations::flux(int l) const {
  if (l == order()) return closed_flux.value_or(0);
  if (l == 0) return moments[1];
  return (l * moments[l - 1] + (l + 1) * moments[l + 1]) * (1.0 / (2 * l + 1));
}

Expression ExactEquations::moment_forcing(int l) const {
  const Problem& p = solution.problem;
  // Scattering cancels from the energy equation; leaving it out keeps the digits in thick media.
  const Expression collisions =
      l == 0 ? sigma_a * (moments[0] - p.a * pow(temperature, 4)) - source / p.c
             : surroundings.sigma_t * moments[l];
  const Expression turning = over_radius((l + 2) * flux(l) - l * moments[std::max(l - 1, 0)]);
  return in_t(moments[l]) + p.c * (in_x(flux(l)) + turning + collisions);
}

Expression ExactEquations::distribution_forcing() const {
  const Expression mu = Variable::mu;
  const Expression turning = (1 - mu * mu) * over_radius(derivative(distribution, Variable::mu));
  return in_t(distribution) +
         solution.problem.c * (mu * in_x(distribution) + turning +
                               surroundings.sigma_t * distribution - 0.5 * surroundings.gain);
}

Expression ExactEquations::material_forcing() const {
  const Problem& p = solution.problem;
  if (!p.material) return 0;
  return p.material->heat_capacity * pow(temperature, p.material->exponent) * in_t(temperature) -
         p.c * sigma_a * (moments[0] - p.a * pow(temperature, 4));
}

const std::string& ExactEquations::origin() const {
  const ExactFormulas& exact = *solution.exact;
  return exact.intensity ? exact.intensity->origin : exact.energy->origin;
}

Dual over_radius(const Dual& term, double r, double domain_width) {
  return r < centre_share * domain_width ? Dual(term.slope) : term / Dual(r, 1);
}

LastFluxSampler::LastFluxSampler(const ExactEquations& equations)
    : closure_(equations.closure),
      domain_width_(equations.domain_width()),
      sphere_(equations.solution.problem.geometry == Geometry::sphere) {
  std::vector<Expression> values = equations.moments;
  if (closure_->perturbed) {
    const Surroundings<Expression>& around = equations.surroundings;
    values.insert(values.end(), around.gradients.begin(), around.gradients.end());
    values.push_back(around.gain);
    values.push_back(around.sigma_t);
  }
  for (const Expression& value : values) {
    inputs_.push_back(compile(value));
    inputs_.push_back(compile(with_waves_split(in_x(value))));
  }
}

std::vector<LastFlux<Dual>> LastFluxSampler::operator()(std::span<const double> x, double t) const {
  std::vector<std::vector<double>> rows(inputs_.size(), std::vector<double>(x.size()));
  for (std::size_t k = 0; k < rows.size(); ++k) inputs_[k].evaluate(x, t, {}, rows[k]);
  const int count = closure_->order + 1;
  std::vector<LastFlux<Dual>> fluxes;
  std::vector<Dual> in(rows.size() / 2);
  Surroundings<Dual> around;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t k = 0; k < in.size(); ++k) in[k] = {rows[2 * k][i], rows[2 * k + 1][i]};
    if (closure_->perturbed) {
      around = {in[2 * count], in[2 * count + 1], {in.begin() + count, in.end() - 2}};
    }
    if (sphere_) {
      around.moments.assign(in.begin(), in.begin() + count);
      around.over_radius = [&](const Dual& term) { return over_radius(term, x[i], domain_width_); };
    }
    const Closing<Dual> closing = closure_->at(std::span(in).first(count));
    fluxes.push_back(last_flux(*closure_, closing, around, domain_width_));
  }
  return fluxes;
}

}  // namespace radverify
