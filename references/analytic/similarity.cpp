// The nonlinear Marshak wave in equilibrium diffusion. With theta = T / T_wall, an opacity that
// goes as theta^-n, and W(theta) the energy of material and radiation over the wall's material
// energy,
//
//   (theta^(n+4))'' = -xi W',   xi = x / sqrt(K t),   K = 8 a c T^4 / (3 (n + 4) sigma e) at the
//   wall.
//
// It is integrated in theta from the front, where the flux q = -(theta^(n+4))' vanishes. The front
// is moved until theta = 1 falls on xi = 0.
#include <fmt/format.h>

#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <cmath>

#include "references/analytic/analytic.hpp"
#include "references/sampling.hpp"
#include "references/uncertainty.hpp"

namespace radverify {
namespace {

constexpr double wave_tolerance = 1e-10;
/// Of the front's distance. If what the solution neglects moves the front further, it does not
/// hold.
constexpr double largest_shift = 0.05;

double root_between(double low, double high, const std::function<double(double)>& function) {
  std::uintmax_t iterations = 200;
  const auto [below, above] = boost::math::tools::toms748_solve(
      function, low, high, boost::math::tools::eps_tolerance<double>(48), iterations);
  return (below + above) / 2;
}

class SimilarityWave {
 public:
  /// `radiation` is a T^4 over e at the wall, and e goes as theta^material_power.
  SimilarityWave(double opacity_power, double material_power, double radiation)
      : power_(opacity_power + 4), material_power_(material_power), radiation_(radiation) {
    // The distance from the front goes as theta to this power.
    const double steepness = power_ - std::min(material_power_, 4.0);
    needs(steepness >= 0.5, "an opacity that falls steeply enough with T for a sharp front");
    coldest_ = std::pow(1e-15, 1 / steepness);
    const double guess = std::sqrt(2 / (1 + radiation_));
    front_ = root_between(guess / 2, 10 * guess, [&](double front) { return at(front, 1)[0]; });
    shape_ = Panels(
        {coldest_, 1}, 2,
        [&](double theta, std::span<double> values) {
          std::ranges::copy(at(front_, theta), values.begin());
        },
        1e-12);
  }

  [[nodiscard]] double front() const { return front_; }

  /// theta and q.
  [[nodiscard]] std::array<double, 2> operator()(double xi) const {
    if (xi >= std::min(shape_(coldest_), front_)) return {};
    const double theta =
        xi <= shape_(1) ? 1
                        : root_between(coldest_, 1, [&](double each) { return shape_(each) - xi; });
    std::array<double, 2> values{};
    shape_.evaluate(theta, values);
    return {theta, values[1]};
  }

 private:
  /// xi and q. The state holds q / W, which is smooth in log theta.
  [[nodiscard]] std::array<double, 2> at(double front, double theta) const {
    namespace odeint = boost::numeric::odeint;
    using State = std::array<double, 2>;
    const auto energy = [this](double each, double material, double radiation) {
      return material * std::pow(each, material_power_) +
             radiation * radiation_ * std::pow(each, 4);
    };
    const auto slope = [&](const State& state, State& rate, double logarithm) {
      const double each = std::exp(logarithm);
      const double held = energy(each, 1, 1);
      // A front that is too near takes xi below 0, and q after it.
      rate = {-power_ * std::pow(each, power_) / (std::max(state[1], 0.01 * front) * held),
              (state[0] - state[1]) * energy(each, material_power_, 4) / held};
    };
    State state{front, front};
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-14, 1e-14), slope, state,
        std::log(coldest_), std::log(theta), 0.01);
    return {state[0], state[1] * energy(theta, 1, 1)};
  }

  double power_;
  double material_power_;
  double radiation_;
  double coldest_ = 0;
  double front_ = 0;
  Panels shape_;
};

/// n, if the total opacity is everywhere and always that at the wall times theta^-n.
double opacity_power(const Problem& problem, double wall) {
  const auto total = [&](double x, double t, double theta) {
    return problem.sigma_a(x, t, theta * wall) + problem.sigma_s(x, t, theta * wall);
  };
  const double end = problem.times.back();
  const double at_wall = total(problem.x_left, end, 1);
  const double power = std::log2(total(problem.x_left, end, 0.5) / at_wall);
  bool holds = std::isfinite(power);
  for (const Coefficient* opacity : {&problem.sigma_a, &problem.sigma_s}) {
    holds = holds && is_steady(*opacity, problem, {0, end});
    const std::vector<double> x = probe_points(*opacity, problem, 512);
    for (std::size_t i = 0; holds && i < x.size(); ++i) {
      const double theta = std::pow(1e-3, std::fmod(0.618 * static_cast<double>(i), 1));
      holds = std::abs(total(x[i], end, theta) * std::pow(theta, power) / at_wall - 1) < 1e-10;
    }
  }
  needs(holds, "an opacity that is one power of T, everywhere and always");
  return power;
}

}  // namespace

Reference similarity_solution(const Problem& problem) {
  needs(problem.material && uniform_value(problem.source, problem) == 0.0,
        "a material, and no source");
  const bool prescribed = problem.left.type == BoundaryType::prescribed_energy;
  const std::optional<double> lit = uniform_value(problem.left.energy, problem);
  needs((prescribed || problem.left.type == BoundaryType::isotropic) && lit > 0.0,
        "a steady left boundary of type isotropic or energy");
  const Material& material = *problem.material;
  const double wall = std::sqrt(std::sqrt(*lit / problem.a));
  const double power = opacity_power(problem, wall);
  const double held = material.energy(wall);
  const SimilarityWave wave(power, material.exponent + 1, *lit / held);
  const double absorption = problem.sigma_a(problem.x_left, problem.times.back(), wall);
  const double opacity = absorption + problem.sigma_s(problem.x_left, problem.times.back(), wall);
  const double diffusivity = 8 * problem.c * *lit / (3 * (power + 4) * opacity * held);
  double floor = initial_floor(problem);
  if (problem.right.type != BoundaryType::vacuum &&
      problem.right.type != BoundaryType::reflecting) {
    const std::optional<double> far = uniform_value(problem.right.energy, problem);
    needs(far && (problem.right.type == BoundaryType::isotropic ||
                  problem.right.type == BoundaryType::prescribed_energy),
          "a dark right boundary");
    floor = std::max(floor, *far);
  }
  const double cold =
      (floor + material.energy(std::sqrt(std::sqrt(floor / problem.a)))) / (*lit + held);

  Reference reference{.detail = fmt::format("front at x = {:.6f} sqrt(K t), K = {:.6g}",
                                            wave.front(), diffusivity)};
  for (const double time : problem.times) {
    const double scale = std::sqrt(diffusivity * time);
    const double front = wave.front() * scale;
    // The warmth ahead, the drop of E across the wall's layer, and the material's lag behind E.
    const double shift = 2 * (cold + (prescribed ? 0 : 2 / (3 * opacity * front)) +
                              held / (*lit * problem.c * absorption * time)) +
                         10 * wave_tolerance;
    needs(shift <= largest_shift,
          fmt::format("a cold start and a thick wave in equilibrium, but what it "
                      "neglects may move the front by {:.2g} of its way",
                      shift));
    needs(problem.x_left + (1 + shift) * front < problem.x_right,
          "a domain that the wave does not cross");
    const auto table = [&](double offset) {
      const auto fields_at = [&](double x, std::span<double> fields) {
        const auto [theta, flux] = wave((x - problem.x_left + offset) / scale);
        fields[energy_field] = fields[emission_field] = std::max(*lit * std::pow(theta, 4), floor);
        fields[pressure_field] = fields[energy_field] / 3;
        fields[flux_field] = held * scale / (2 * time * problem.c) * flux;
      };
      return Panels({problem.x_left, problem.x_left + front - offset, problem.x_right}, field_count,
                    fields_at, wave_tolerance);
    };
    Reference shifted;
    add_profile(shifted, problem, time, table(shift * front), {});
    add_profile(reference, problem, time, table(0), {});
    reference.uncertainty.back() =
        difference(reference.solution.profiles.back(), shifted.solution.profiles.back());
  }
  return reference;
}

}  // namespace radverify
