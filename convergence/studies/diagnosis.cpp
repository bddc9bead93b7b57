#include "convergence/studies/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace radverify {
namespace {

/// The spacing, as a share of t, of the times from which the reference's rates are taken.
constexpr double rate_spacing = 0.02;

std::size_t row_of_largest_error(const Residual& r) {
  std::size_t worst = 0;
  const auto error = [&](std::size_t i) { return std::abs(r.values[i] - r.truth[i]); };
  for (std::size_t i = 1; i < r.values.size(); ++i) worst = error(i) > error(worst) ? i : worst;
  return worst;
}

void locate(Diagnosis& diagnosis, const Residual& r) {
  const std::vector<double>& x = r.nodes.x;
  const auto error = [&](std::size_t i) {
    return r.nodes.weights[i] * std::abs(r.values[i] - r.truth[i]);
  };
  const double needed = most_of_the_error * r.distance_to(r.truth);
  diagnosis.from = x.front();
  diagnosis.to = x.back();
  double held = 0;
  for (std::size_t first = 0, last = 0; last < x.size(); ++last) {
    held += error(last);
    while (first < last && held - error(first) >= needed) held -= error(first++);
    if (held < needed || x[last] - x[first] >= diagnosis.to - diagnosis.from) continue;
    diagnosis.from = x[first];
    diagnosis.to = x[last];
  }
}

Diagnosis diagnose(const std::string& source, const Inquiry& inquiry) {
  const Residual& r = inquiry.residual;
  const std::size_t worst = row_of_largest_error(r);
  const bool history = inquiry.slice == nullptr;
  Diagnosis result{.field = r.field,
                   .time = history ? r.nodes.x[worst] : inquiry.time,
                   .x = history ? Sample::unknown : r.nodes.x[worst],
                   .suspicions = test_suspects(inquiry)};
  locate(result, r);
  const char* axis = history ? "t" : "x";
  const bool spread = result.to - result.from > (r.nodes.x.back() - r.nodes.x.front()) / 2;
  const std::string extent =
      spread ? fmt::format("its error is spread widely in {}", axis)
             : fmt::format("{:g}% of its error lies from {} = {:.4g} to {:.4g}",
                           100 * most_of_the_error, axis, result.from, result.to);
  result.text = fmt::format("In {}, {} is furthest off at t = {:g}{}, by {:+.2e} from {:.6g}; {}.",
                            source, name_of(r.field), result.time,
                            history ? "" : fmt::format(" and x = {:.4g}", result.x),
                            r.values[worst] - r.truth[worst], r.truth[worst], extent);
  for (const Suspicion& each : result.suspicions) {
    result.text += fmt::format(" {} {}. That explains {:.0f}% of the error.",
                               &each == result.suspicions.data() ? "A likely cause:" : "Or else",
                               each.text, std::floor(100 * each.share));
  }
  return result;
}

std::optional<TruthRates> rates_of_reference(const Inquiry& inquiry,
                                             const ReferenceAt& reference_at) {
  const Residual& r = inquiry.residual;
  const double step = rate_spacing * inquiry.time;
  const double error = r.distance_to(r.truth) / norms_of(r.nodes.weights, r.truth).l1;
  Reference near;
  try {
    // The rates only have to explain a part of the error, so a loose tolerance will do.
    near = reference_at({inquiry.time - step, inquiry.time, inquiry.time + step},
                        std::fmin(std::fmax(error / 20, 1e-4), 1e-2));
  } catch (const std::runtime_error&) {
    return std::nullopt;  // it may not hold at other times, and a diagnosis must not cost a verdict
  }
  const auto at = [&](std::size_t time) {
    return values_of(as_in_slice(near.solution.profiles.at(time), *inquiry.slice), r.field);
  };
  const std::array values{at(0), at(1), at(2)};
  TruthRates rates;
  for (std::size_t i = 0; i < r.truth.size(); ++i) {
    rates.first.push_back((values[2][i] - values[0][i]) / (2 * step));
    rates.second.push_back((values[2][i] - 2 * values[1][i] + values[0][i]) / (step * step));
  }
  return rates;
}

/// From the rows on either side.
TruthRates rates_of_history(const Residual& r) {
  const std::vector<double>& t = r.nodes.x;
  TruthRates rates{std::vector(t.size(), 0.0), std::vector(t.size(), 0.0)};
  for (std::size_t i = 0; i < t.size(); ++i) {
    const std::size_t low = i > 0 ? i - 1 : 0;
    const std::size_t high = std::min(i + 1, t.size() - 1);
    if (t[high] > t[low]) rates.first[i] = (r.truth[high] - r.truth[low]) / (t[high] - t[low]);
  }
  return rates;
}

}  // namespace

Diagnosis diagnose_profiles(const FieldData& file, Field field, const Problem& problem,
                            const Reference& reference, const ReferenceAt& reference_at) {
  Inquiry inquiry{problem};
  std::pair worst{-1.0, 0.0};
  for (std::size_t time = 0; time < file.slices.size(); ++time) {
    Residual residual = SliceComparison(file, time, problem, reference).residual(field);
    const Difference off = difference(residual.nodes.weights, residual.values, residual.truth);
    const std::pair rank{off.relative(Norm::l1), off.error.l1};
    if (rank <= worst) continue;
    worst = rank;
    inquiry.residual = std::move(residual);
    inquiry.slice = &file.slices[time];
    inquiry.time = inquiry.slice->time;
    if (reference.points.empty()) inquiry.truth = &reference.solution.profiles[time];
  }
  if (inquiry.truth != nullptr && inquiry.time > 0 && inquiry.time != steady_time && reference_at) {
    inquiry.rates = [&] { return rates_of_reference(inquiry, reference_at); };
  }
  return diagnose(file.source, inquiry);
}

Diagnosis diagnose_history(const std::string& source, Residual residual, const Problem& problem) {
  Inquiry inquiry{problem, std::move(residual)};
  inquiry.time = inquiry.residual.nodes.x.back();
  inquiry.rates = [&] { return rates_of_history(inquiry.residual); };
  return diagnose(source, inquiry);
}

}  // namespace radverify
