#include "solver/closures/eddington_closure.hpp"

#include <fmt/format.h>

#include <vector>

#include "radverify/errors.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

/// By a central difference, moved just enough to stay in |f| <= 1. `batch.flux` holds chi at `f`,
/// and `shifted` is scratch.
void write_gradient(const decltype(EddingtonFactor::values)& values, std::span<const double> f,
                    std::span<double> shifted, const ClosureBatch& batch) {
  constexpr double step = 1e-3;
  double* of_energy = batch.gradient[0];
  double* of_flux = batch.gradient[1];
  for (double* out : {of_energy, of_flux}) {
    for_each_lane(batch.size, [=, shift = out == of_flux ? step : -step](int i) {
      shifted[i] = std::abs((1 - step) * f[i] + shift);
    });
    values(shifted, {out, f.size()});
  }
  for_each_lane(batch.size, [=, chi = batch.flux, flux = batch.moments[1]](int i) {
    const double slope = (of_flux[i] - of_energy[i]) * (0.5 / step);
    of_energy[i] = chi[i] - f[i] * slope;
    of_flux[i] = flux[i] < 0 ? -slope : slope;
  });
}

ClosureKernel eddington_kernel(const EddingtonFactor& factor) {
  return [values = factor.values,
          scratch = std::vector<double>()](const ClosureBatch& batch) mutable {
    scratch.resize(2 * static_cast<std::size_t>(batch.size));
    const std::span<double> f = std::span(scratch).first(batch.size);
    const double* energy = batch.moments[0];
    const double* flux = batch.moments[1];
    double* pressure = batch.flux;
    for_each_lane(batch.size, [=](int i) { f[i] = std::abs(reduced_flux(energy[i], flux[i])); });
    values(f, {pressure, f.size()});
    if (!batch.gradient.empty())
      write_gradient(values, f, std::span(scratch).last(batch.size), batch);
    for_each_lane(batch.size, [=](int i) { pressure[i] *= energy[i]; });
    return std::int64_t{0};
  };
}

}  // namespace

Closure eddington_closure(std::string name, std::string description, EddingtonFactor factor) {
  Closure closure{.name = std::move(name), .description = std::move(description)};
  closure.realizable = true;
  closure.at = [chi = factor.dual](std::span<const Dual> u) {
    return Closing<Dual>{.flux = chi(abs(u[1] / u[0])) * u[0]};
  };
  closure.formulas = [chi = factor.symbol](std::span<const Symbol> u) {
    return Closing<Symbol>{.flux = chi(abs(u[1] / u[0])) * u[0]};
  };
  closure.make_kernel = [factor = std::move(factor)] { return eddington_kernel(factor); };
  return closure;
}

HalfRange integrate_counterflow(const std::function<double(double mu)>& density) {
  static const Quadrature rule = gauss_legendre(12);
  HalfRange sum;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    const double cosine = (1 + rule.points[i]) / 2;
    const double carried = rule.weights[i] / 2 * cosine * density(-cosine);
    sum.flux += carried;
    sum.pressure += carried * cosine;
  }
  return sum;
}

WaveSpeeds wave_speeds(double f, Dual chi) {
  const double middle = chi.slope / 2;
  const double radical = (middle - f) * (middle - f) + (chi.value - f * f);
  // The speeds of some closures meet at |f| = 1, where round-off may leave the radical negative.
  const double half_gap = std::sqrt(radical > -1e-12 ? std::max(radical, 0.0) : radical);
  return {middle - half_gap, middle + half_gap};
}

void require_admissible(const std::string& name, const EddingtonFactor& factor) {
  constexpr int samples = 4096;
  constexpr double slack = 1e-9;
  for (int i = 0; i <= samples; ++i) {
    const double f = static_cast<double>(i) / samples;
    double chi = 0;
    factor.values({&f, 1}, {&chi, 1});
    if (!(chi >= f * f - slack && chi <= 1 + slack)) {
      throw InputError(fmt::format(
          "closure {} is not realizable: chi({:g}) = {:.10g}, but every distribution has "
          "f^2 <= chi <= 1",
          name, f, chi));
    }
  }
  for (int i = 0; i < samples; ++i) {
    const double f = (i + 0.5) / samples;
    const WaveSpeeds speeds = wave_speeds(f, factor.dual({f, 1}));
    if (!(speeds.slow < speeds.fast)) {
      throw InputError(fmt::format(
          "closure {} is not hyperbolic: at f = {:g} its wave speeds are not real and distinct",
          name, f));
    }
    if (speeds.slow < -1 - slack || speeds.fast > 1 + slack) {
      throw InputError(
          fmt::format("closure {} is faster than light: at f = {:g} its wave speeds are {:.6g} c "
                      "and {:.6g} c",
                      name, f, speeds.slow, speeds.fast));
    }
  }
}

}  // namespace radverify
