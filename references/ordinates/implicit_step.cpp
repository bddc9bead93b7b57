#include "references/ordinates/implicit_step.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "references/sampling.hpp"
#include "solver/common/interrupt.hpp"
#include "solver/common/steady.hpp"
#include "solver/common/validate.hpp"

namespace radverify {
namespace {

/// In the cost of a linear problem's sweep: the sums of a stage, and a sweep with a material law.
constexpr double stage_effort = 1;
constexpr double nonlinear_effort = 1.7;

/// u^(p - 1), quickly for a constant heat capacity.
double power_less_one(double u, double p) {
  return p == 4 ? u * u * u : std::pow(u, p - 1);
}

/// The root of u + k u^p = r for p > 1 and r > 0. Newton's method falls to it from above.
double convex_root(double k, double p, double r) {
  double u = k * power_less_one(r, p) < 1 ? r
             : p == 4                     ? std::sqrt(std::sqrt(r / k))
                                          : std::pow(r / k, 1 / p);
  for (double change = u; change > 1e-9 * u;) {
    const double ratio = k * power_less_one(u, p);
    change = (u * (1 + ratio) - r) / (1 + p * ratio);
    u -= change;
  }
  return u;
}

struct Exchange {
  double material = 0;  ///< e
  double emission = 0;  ///< B = a T^4
  double kept = 1;      ///< the share of further absorbed energy that stays in the material
};

/// Solves e + g B(e) = r. B = k e^p is extended as an odd function, so that small undershoots do
/// no harm and a linear material stays linear.
class EmissionLaw {
 public:
  EmissionLaw(const Material& material, double a)
      : p_(4 / (material.exponent + 1)), k_(a * std::pow(material.temperature(1), 4)) {}

  [[nodiscard]] Exchange solve(double g, double r) const {
    if (p_ == 1) {
      const double kept = 1 / (1 + g * k_);
      return {r * kept, k_ * r * kept, kept};
    }
    if (g == 0 || r == 0) return {r, 0, 1};
    const double size = std::abs(r);
    // For p < 1 the equation is convex in g B instead.
    const double e =
        p_ > 1 ? convex_root(g * k_, p_, size)
               : std::pow(convex_root(std::pow(g * k_, -1 / p_), 1 / p_, size) / (g * k_), 1 / p_);
    if (e == 0) return {0, r / g, 0};
    const double ratio = k_ * power_less_one(e, p_);
    return {std::copysign(e, r), std::copysign(ratio * e, r), 1 / (1 + g * p_ * ratio)};
  }

  /// The same to first order about another e.
  [[nodiscard]] Exchange about(double g, double r, double anchor) const {
    const double ratio = anchor == 0 ? 0 : k_ * power_less_one(std::abs(anchor), p_);
    const double kept = 1 / (1 + g * p_ * ratio);
    const double change = (r - anchor - g * ratio * anchor) * kept;
    return {anchor + change, ratio * (anchor + p_ * change), kept};
  }

  [[nodiscard]] bool is_convex() const { return p_ > 1; }

 private:
  double p_;
  double k_;
};

}  // namespace

double FieldNorm::operator()(std::span<const double> field) const {
  double largest = 0;
  double sum = 0;
  for (std::size_t i = 0; i < field.size(); ++i) {
    largest = std::max(largest, std::abs(field[i]));
    sum += grid.dx[i] * std::abs(field[i]);
  }
  return integral || std::isnan(sum) ? sum : largest;
}

ImplicitStep::ImplicitStep(const Problem& problem, const KineticData& data, const FieldNorm& norm,
                           Followed followed)
    : problem_(problem),
      data_(data),
      grid_(norm.grid),
      norm_(norm),
      followed_(followed),
      ends_(problem),
      two_stream_(grid_, ends_, std::sqrt(data.directions().mean_square)),
      coefficients_{{{problem.sigma_a, "medium.sigma_a", grid_},
                     {problem.sigma_s, "medium.sigma_s", grid_},
                     {problem.source, "medium.source", grid_}}},
      depends_on_temperature_(problem.sigma_a.varies_with_temperature ||
                              problem.sigma_s.varies_with_temperature ||
                              problem.source.varies_with_temperature),
      linear_(!problem.material || (problem.material->exponent == 3 && !depends_on_temperature_)) {
  for (auto* field : {&beam_energy_, &uncollided_, &temperature_, &total_, &emission_, &scattering_,
                      &heated_, &gain_, &swept_, &residual_, &extra_energy_, &extra_flux_,
                      &energy_change_, &material_change_}) {
    field->resize(grid_.size());
  }
  if (problem.geometry == Geometry::sphere) sphere_.emplace(grid_, data.directions(), ends_);
  if (followed.beams) beams_.emplace(problem, grid_);
  if (problem.material) least_initial_material_ = std::ranges::min(initial_state().material);
}

KineticState ImplicitStep::initial_state() const {
  KineticState state{data_.initial_intensity()};
  if (followed_.on_ordinates()) {
    state.uncollided.resize(state.intensity.size());
    if (followed_.initial) std::swap(state.uncollided, state.intensity);
    state.uncollided_energy = data_.moment(state.uncollided, 0);
  }
  state.energy = data_.moment(state.intensity, 0);
  if (!problem_.material) return state;
  const Coefficient& temperature =
      problem_.manufactured ? problem_.manufactured->temperature : problem_.initial_temperature;
  state.material = values_at(temperature, grid_.x, 0);
  require_non_negative(temperature, "initial.T", grid_.x, 0, state.material);
  for (double& value : state.material) value = problem_.material->energy(value);
  return state;
}

const KineticState& ImplicitStep::with_forcing(double t, double dt, const KineticState& start) {
  forced_ = start;
  const std::vector<Pack> forcing = data_.forcing(t);
  for (std::size_t i = 0; i < forcing.size(); ++i) forced_.intensity[i] += dt * forcing[i];
  forced_.tallies[emitted_tally] += dt * grid_.integral(data_.moment(forcing, 0));
  if (problem_.material) {
    const auto heating = values_at(problem_.manufactured->material_forcing, grid_.x, t);
    for (int i = 0; i < grid_.size(); ++i) forced_.material[i] += dt * heating[i];
    forced_.tallies[emitted_tally] += dt * grid_.integral(heating);
  }
  return forced_;
}

/// An undershoot at a cold front must not send an opacity such as T^-3 to infinity. The floor lies
/// below every initial temperature and far below the largest.
void ImplicitStep::find_temperature(std::span<const double> energies) {
  const Material& material = *problem_.material;
  const double floor = std::min(0.5 * material.temperature(least_initial_material_),
                                0.005 * material.temperature(std::ranges::max(energies)));
  for (int i = 0; i < grid_.size(); ++i) {
    temperature_[i] = std::max(floor, material.temperature(std::abs(energies[i])));
  }
}

/// `way` is c dt.
void ImplicitStep::update_medium(double t, double way) {
  sigma_a_ = coefficients_[0].at(t, temperature_);
  sigma_s_ = coefficients_[1].at(t, temperature_);
  source_ = coefficients_[2].at(t, temperature_);
  const double rate = 1 / way;
  for (int i = 0; i < grid_.size(); ++i) total_[i] = rate + sigma_a_[i] + sigma_s_[i];
}

/// Takes the followed inflow out of `swept`.
double ImplicitStep::sweep_uncollided(SweepProblem& swept, const KineticState& start,
                                      KineticState& state) {
  const std::vector<Pack> none(data_.directions().packs());
  SweepProblem own{swept.rate, start.uncollided, total_, emission_, {none, none}};
  for (int heading = 0; heading < headings; ++heading) {
    if (followed_.inflow[heading]) std::swap(own.inflow[heading], swept.inflow[heading]);
  }
  const double slowness = followed_.source ? 1 / problem_.c : 0;
  for (int i = 0; i < grid_.size(); ++i) emission_[i] = slowness * source_[i];
  const double inflow = sweep(grid_, data_.directions(), ends_, own, state.uncollided, uncollided_);
  state.uncollided_energy = uncollided_;
  effort_ += 1;
  return inflow;
}

void ImplicitStep::linearise(double way, const KineticState& start, const KineticState& guess) {
  const double slowness = followed_.source ? 0 : 1 / problem_.c;
  for (int i = 0; i < grid_.size(); ++i) {
    scattering_[i] = sigma_s_[i];
    emission_[i] = sigma_s_[i] * (guess.energy[i] + uncollided_[i]) + slowness * source_[i];
  }
  if (!problem_.material) return;
  const EmissionLaw law(*problem_.material, problem_.a);
  for (int i = 0; i < grid_.size(); ++i) {
    const double g = way * sigma_a_[i];
    const double supply = start.material[i] + g * (guess.energy[i] + uncollided_[i]);
    // Newton's method in E cycles where a cold node's E changes sign, and that in e overshoots as
    // it heats. So each node takes the one that moves it less; the second, if that is little.
    const double last = anchor_[i];
    const double move = law.is_convex() ? std::abs(guess.material[i] - last) : HUGE_VAL;
    const bool small = move < 0.05 * std::abs(last);
    Exchange exchange = small ? Exchange() : law.solve(g, supply);
    const bool in_material = small || move < std::abs(exchange.material - last);
    anchor_[i] = in_material ? guess.material[i] : exchange.material;
    if (in_material) exchange = law.about(g, supply, anchor_[i]);
    emission_[i] += sigma_a_[i] * exchange.emission;
    scattering_[i] += sigma_a_[i] * (1 - exchange.kept);
    heated_[i] = exchange.material;
    gain_[i] = g * exchange.kept;
  }
}

FieldSizes ImplicitStep::sizes(const KineticState& state, FieldSizes least) const {
  return {std::max(norm_(state.energy) + norm_(state.uncollided_energy) +
                       (beams_ ? norm_(beam_energy_) : 0),
                   least.energy),
          std::max(norm_(state.material), least.material)};
}

double ImplicitStep::least_opacity() const {
  double least = HUGE_VAL;
  for (int i = 0; i < grid_.size(); ++i) least = std::min(least, sigma_a_[i] + sigma_s_[i]);
  return least;
}

double ImplicitStep::round_off(double dt) const {
  // No photon stays for longer than the problem's last time, which for a steady state is about that
  // of its slowest mode.
  return 4e-15 *
         (1 + problem_.c * std::min(dt, problem_.times.back()) * std::ranges::max(scattering_));
}

void ImplicitStep::tally_sent(double way, const EndIntensities& inflow, KineticState& state) const {
  const Directions& directions = data_.directions();
  for (int heading = 0; heading < headings; ++heading) {
    const BoundaryType type = (heading == 0 ? problem_.left : problem_.right).type;
    const bool plain = type == BoundaryType::isotropic || type == BoundaryType::beam;
    for (int p = 0; p < directions.packs(); ++p) {
      state.tallies[plain ? sent_tally : other_sent_tally] +=
          way * grid_.area_of_edge(heading * grid_.mesh.cells()) *
          (directions.weight[p] * directions.mu[p] * inflow[heading][p]).sum();
    }
  }
}

bool ImplicitStep::solve(double t, double dt, const KineticState& start, KineticState& state,
                         double tolerance, FieldSizes least) {
  constexpr int max_iterations = 40;
  const double way = problem_.c * dt;
  const KineticState& origin = problem_.manufactured ? with_forcing(t, dt, start) : start;
  SweepProblem swept_problem{
      1 / way, origin.intensity, total_, emission_, {data_.inflow(0, t), data_.inflow(1, t)}};
  state.tallies = origin.tallies;
  tally_sent(way, swept_problem.inflow, state);
  bool follow_temperature = depends_on_temperature_ && problem_.material;
  if (!follow_temperature) update_medium(t, way);
  const double uncollided_inflow =
      followed_.on_ordinates() ? sweep_uncollided(swept_problem, origin, state) : 0;
  if (beams_) {
    beams_->project(t, beam_energy_);
    for (int i = 0; i < grid_.size(); ++i) {
      uncollided_[i] = beam_energy_[i] + (followed_.on_ordinates() ? uncollided_[i] : 0);
    }
  }
  effort_ += stage_effort;
  anchor_ = origin.material;
  double last_change = std::numeric_limits<double>::infinity();
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    stop_if_interrupted();
    if (follow_temperature) {
      find_temperature(state.material);
      update_medium(t, way);
    }
    linearise(way, origin, state);
    double inflow =
        uncollided_inflow +
        (sphere_ ? (*sphere_)(swept_problem, state.intensity, swept_)
                 : sweep(grid_, data_.directions(), ends_, swept_problem, state.intensity, swept_));
    effort_ += (linear_ ? 1 : nonlinear_effort) + (sphere_               ? sphere_->effort() - 1
                                                   : is_closed(problem_) ? 1
                                                                         : 0);
    for (int i = 0; i < grid_.size(); ++i)
      residual_[i] = scattering_[i] * (swept_[i] - state.energy[i]);
    inflow += two_stream_.solve(total_, scattering_, residual_, extra_energy_, extra_flux_);
    for (int i = 0; i < grid_.size(); ++i) {
      energy_change_[i] = swept_[i] + extra_energy_[i] - state.energy[i];
      state.energy[i] = swept_[i] + extra_energy_[i];
    }
    for (int i = 0; i < std::ssize(state.material); ++i) {
      const double material = heated_[i] + gain_[i] * energy_change_[i];
      material_change_[i] = material - std::exchange(state.material[i], material);
    }
    const FieldSizes size = sizes(state, least);
    if (!std::isfinite(size.energy + size.material)) return false;
    const double bound = tolerance + round_off(dt);
    const bool converged = linear_ ? norm_(extra_energy_) <= bound * size.energy
                                   : norm_(energy_change_) <= bound * size.energy &&
                                         norm_(material_change_) <= bound * size.material;
    if (converged) {
      finish(way, inflow, state);
      return true;
    }
    // At a front that the mesh does not resolve, a steep opacity makes the iteration cycle. It
    // then keeps the opacity that it has, which errs no more than the mesh does there.
    const double change = norm_(material_change_);
    if (iteration > 1 && change > 0.7 * last_change) follow_temperature = false;
    last_change = change;
  }
  return false;
}

/// Adds the two-stream correction to the intensity, linear in mu, and keeps the accounts.
void ImplicitStep::finish(double way, double inflow, KineticState& state) const {
  const Directions& directions = data_.directions();
  const int nodes = grid_.nodes;
  vectorised([&] {
    Pack* intensity = state.intensity.data();
    for (const double sign : heading_sign) {
      for (int first = 0; first < grid_.size(); first += nodes) {
        for (int p = 0; p < directions.packs(); ++p) {
          const Pack even = directions.isotropic[p];
          const Pack odd = (sign / directions.mean_square) * even * directions.mu[p];
          for (int i = first; i < first + nodes; ++i) {
            *intensity++ += extra_energy_[i] * even + extra_flux_[i] * odd;
          }
        }
      }
    }
  });
  double emitted = 0;
  double absorbed = 0;
  for (int i = 0; i < grid_.size(); ++i) {
    inflow += grid_.dx[i] * (sigma_a_[i] + sigma_s_[i]) * beam_energy_[i];
    emitted += grid_.dx[i] * source_[i];
    absorbed += grid_.dx[i] * sigma_a_[i] * (state.energy[i] + uncollided_[i]);
  }
  state.tallies[inflow_tally] += way * inflow;
  state.tallies[emitted_tally] += way * emitted / problem_.c;
  if (!problem_.material) state.tallies[absorbed_tally] += way * absorbed;
}

}  // namespace radverify
