#include "convergence/errors/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

using Interval = std::pair<double, double>;

/// The parts of the domain that the rows say nothing of: its ends, and holes between them.
std::vector<Interval> uncovered(const TimeSlice& slice, const Problem& problem) {
  std::vector<Interval> gaps;
  if (slice.left > problem.x_left) gaps.emplace_back(problem.x_left, slice.left);
  std::vector<double> x = slice.nodes.x;
  x.erase(std::unique(x.begin(), x.end()), x.end());
  const double least_hole = std::max(0.02, std::min(0.3, 8.0 / static_cast<double>(x.size()))) *
                            (problem.x_right - problem.x_left);
  for (std::size_t i = 1; slice.edges.empty() && i < x.size(); ++i) {
    // A graded mesh has wide cells too, but beside others that are nearly as wide.
    const double before = i > 1 ? x[i - 1] - x[i - 2] : Sample::unknown;
    const double after = i + 1 < x.size() ? x[i + 1] - x[i] : Sample::unknown;
    const double graded = std::min(4 * std::fmax(before, after), 30 * std::fmin(before, after));
    if (x[i] - x[i - 1] > std::fmax(least_hole, graded)) gaps.emplace_back(x[i - 1], x[i]);
  }
  if (slice.right < problem.x_right) gaps.emplace_back(slice.right, problem.x_right);
  return gaps;
}

/// The share of the reference's radiation that lies in the gaps; of a table, of its points.
double share_missed(const std::vector<Interval>& gaps, const Reference& reference,
                    std::size_t time) {
  const Profile& truth = reference.solution.profiles[time];
  Profile cuts{.degree = 4};
  for (const auto& [from, to] : gaps) cuts.edges.insert(cuts.edges.end(), {from, to});
  const bool table = !reference.points.empty();
  const Nodes nodes =
      table ? Nodes{reference.points[time]} : nodes_for(std::array{&truth, &std::as_const(cuts)});
  const std::vector<Sample> samples = truth.sample(nodes.x);
  double missed = 0;
  double total = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double amount = table ? 1 : nodes.weights[i] * std::abs(samples[i].energy);
    const auto holds = [x = nodes.x[i]](const Interval& gap) {
      return x > gap.first && x < gap.second;
    };
    total += amount;
    if (std::ranges::any_of(gaps, holds)) missed += amount;
  }
  return missed / total;
}

}  // namespace

std::string check_coverage(const FieldData& file, std::size_t time, const Problem& problem,
                           const Reference& reference, bool partial) {
  constexpr std::size_t fewest_rows = 4;
  constexpr double most_missed = 0.02;
  const TimeSlice& slice = file.slices[time];
  const std::vector<Interval> gaps = uncovered(slice, problem);
  std::string text;
  bool acceptable = false;
  if (slice.values.size() < fewest_rows) {
    text =
        fmt::format("{} has only {} rows at t = {}", file.source, slice.values.size(), slice.time);
  } else if (!gaps.empty()) {
    const double missed = share_missed(gaps, reference, time);
    const auto [from, to] =
        std::ranges::max(gaps, {}, [](const Interval& g) { return g.second - g.first; });
    acceptable = missed <= most_missed;
    text = fmt::format(
        "{} has no data from x = {:g} to {:g} at t = {}, and so misses {:.3g}% of the "
        "reference",
        file.source, from, to, slice.time, missed < 1e-12 ? 0 : 100 * missed);
  }
  if (text.empty() || acceptable || partial) return text.empty() ? text : text + ".";
  throw InputError(text +
                   ". That covers too little of the domain; --partial scores it all the same");
}

}  // namespace radverify
