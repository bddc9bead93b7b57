// A photon that has flown for a time u and collided n times is at x = u X, where X is the mean of
// n + 1 independent direction cosines with flat Dirichlet weights. So every field is
//
//   sum over n of  integral of  Poisson(n; sigma_t u) D_n(t - u) Q_n(d / u)  du,
//
// with Q_n(eta) the probability that X > eta, and D_n(r) the probability that the photon survives
// n collisions and spends less than r inside the material. All terms are positive.
#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <complex>
#include <numbers>

#include "references/analytic/tails.hpp"

namespace radverify {
namespace {

/// E, F and the pressure: the means of 1, mu and mu^2 over the last flight.
constexpr int flight_moments = 3;

/// The terms of the series that matter after this many mean free times.
int collision_orders(double mean) {
  return static_cast<int>(mean + 8 * std::sqrt(mean)) + 14;
}

/// The means of mu^m / (z - mu) over mu in [-1, 1].
std::array<std::complex<double>, flight_moments> cauchy_means(std::complex<double> z) {
  const std::complex<double> inverse = 1.0 / z;
  if (std::norm(z) < 16) {
    const std::complex<double> zeroth = 0.5 * std::log((z + 1.0) / (z - 1.0));
    return {zeroth, z * zeroth - 1.0, z * (z * zeroth - 1.0)};
  }
  std::complex<double> first = 0;
  for (int j = 14; j > 0; --j) first = (first + 1.0 / (2 * j + 1)) * inverse * inverse;
  return {(1.0 + first) * inverse, first, first * z};
}

/// Q_n(eta), weighted with mu^m of the last flight, as [n][m]. X > eta where a sum of n + 1
/// independent terms Exp(1) (mu - eta) is positive, so the Gil-Pelaez formula gives it from their
/// characteristic function. The trapezoidal rule in log k converges geometrically.
void flight_tails(double eta, std::span<double> tails) {
  const int orders = static_cast<int>(tails.size()) / flight_moments;
  constexpr std::array<double, flight_moments> half_means{0.5, 0, 1.0 / 6};
  for (std::size_t i = 0; i < tails.size(); ++i) tails[i] = half_means[i % flight_moments];
  const double step = 0.8 / std::sqrt(orders + 8.0);
  for (int node = 0; node * step < 46; ++node) {
    const double s = node * step - 10.5;
    const double squeeze = std::exp(-s - 7);  // reaches k = 1e-19 in few nodes
    const double inverse_k = std::exp(squeeze - s);
    auto means = cauchy_means({eta, -inverse_k});
    for (auto& mean : means) mean *= std::complex<double>(0, -inverse_k);
    std::complex<double> power = step * (1 + squeeze) / std::numbers::pi;
    for (int n = 0; n < orders && std::norm(power) > 1e-36; ++n) {
      for (int m = 0; m < flight_moments; ++m) {
        tails[n * flight_moments + m] +=
            power.real() * means[m].imag() + power.imag() * means[m].real();
      }
      power *= means[0];
    }
  }
}

/// The probability of at least m releases in a time, for m = 0, 1, ...; none for a negative time.
std::vector<double> releases(double rate, double time, int count) {
  std::vector<double> at_least(count);
  if (time < 0) return at_least;
  at_least[0] = 1;
  for (int m = 1; m < count && at_least[m - 1] > 1e-18; ++m) {
    at_least[m] = boost::math::gamma_p(static_cast<double>(m), rate * time);
  }
  return at_least;
}

/// Adds `scale` times the sum over n of weights [n][radiation, material] and tails [n][m].
void add_series(std::span<const double> weights, std::span<const double> tails, double scale,
                std::span<double> fields) {
  std::array<double, field_count> sum{};
  for (std::size_t n = 0; 2 * n < weights.size(); ++n) {
    for (int m = 0; m < flight_moments; ++m)
      sum[m] += weights[2 * n] * tails[n * flight_moments + m];
    sum[emission_field] += weights[2 * n + 1] * tails[n * flight_moments];
  }
  for (int i = 0; i < field_count; ++i) fields[i] += scale * sum[i];
}

}  // namespace

CollisionSeries::CollisionSeries(const UniformMedium& medium, double last_time)
    : medium_(medium), orders_(collision_orders(medium.sigma_t() * last_time)) {
  std::vector<double> seeds;
  grade_towards(seeds, 1, -0.5, 9);
  flights_ = Panels(edges_between(0, 1, seeds), orders_ * flight_moments, flight_tails,
                    0.05 * tail_tolerance);
}

/// For each n, the weights in the radiation and in a T^4 of photons that flew this long.
void CollisionSeries::weigh(double flight, double time, std::span<double> weights) const {
  const int orders = static_cast<int>(weights.size()) / 2;
  const double rate = medium_.release_rate();
  std::vector<double> chance = releases(rate, time - flight, orders + 1);
  if (medium_.source_until) {
    const auto too_late = releases(rate, time - *medium_.source_until - flight, orders + 1);
    for (int m = 0; m <= orders; ++m) chance[m] -= too_late[m];
  }
  // chance[m]: there is time for the releases that n collisions need, and for m more.
  const double absorbed = medium_.sigma_a > 0 ? medium_.sigma_a / medium_.sigma_t() : 0;
  const double mean = medium_.sigma_t() * flight;
  double poisson = std::exp(-mean);
  for (int n = 0; n < orders; ++n) {
    weights[2 * n] = poisson * chance[0];
    weights[2 * n + 1] = poisson * chance[1];
    poisson *= mean / (n + 1);
    for (int m = 0; m < orders - n; ++m) chance[m] += absorbed * (chance[m + 1] - chance[m]);
  }
}

Panels CollisionSeries::tail(double time) const {
  if (medium_.source_until) return source_tail(time);
  std::vector<double> weights(2L * orders_);
  std::vector<double> tails(static_cast<std::size_t>(orders_) * flight_moments);
  weigh(time, time, weights);
  std::vector<double> seeds = flights_.edges();
  for (double& seed : seeds) seed *= time;
  const auto fields_at = [&](double distance, std::span<double> fields) {
    std::ranges::fill(fields, 0);
    flights_.evaluate(distance / time, tails);
    add_series(weights, tails, 1, fields);
  };
  return {seeds, field_count, fields_at, tail_tolerance};
}

Panels CollisionSeries::source_tail(double time) const {
  const int orders = collision_orders(medium_.sigma_t() * time);
  const double since_off = time - *medium_.source_until;
  std::vector<double> seeds{since_off};
  const int layers = static_cast<int>(0.5 * std::log2(1 + medium_.release_rate() * time));
  for (const double end : {since_off, time}) grade_towards(seeds, end, -0.25 * time, layers);
  const Panels weight_table(
      edges_between(0, time, seeds), 2 * orders,
      [&](double flight, std::span<double> weights) { weigh(flight, time, weights); },
      0.05 * tail_tolerance);

  std::vector<double> weights(2L * orders);
  std::vector<double> tails(static_cast<std::size_t>(orders) * flight_moments);
  const auto fields_at = [&](double distance, std::span<double> fields) {
    std::vector<double> pieces = weight_table.edges();
    for (const double eta : flights_.edges()) pieces.push_back(distance / eta);
    for (int i = 1; std::ldexp(distance, i) < time; ++i) pieces.push_back(std::ldexp(distance, i));
    std::ranges::fill(fields, 0);
    integrate(edges_between(distance, time, pieces), [&](double flight, double weight) {
      const std::size_t needed = std::min(orders, collision_orders(medium_.sigma_t() * flight));
      weight_table.evaluate(flight, std::span(weights).first(2 * needed));
      flights_.evaluate(distance / flight, std::span(tails).first(flight_moments * needed));
      add_series(std::span(weights).first(2 * needed), tails, weight, fields);
    });
  };
  seeds = {since_off};
  grade_towards(seeds, 0, 0.25 * time, 13);
  return {edges_between(0, time, seeds), field_count, fields_at, tail_tolerance};
}

}  // namespace radverify
