#include "convergence/studies/box_score.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// In the logarithm of the ratio of refinement. Refined patches seldom give just one.
constexpr double unlike_refinement = 0.1;

}  // namespace

BoxScorer::BoxScorer(const Case& study_case, const std::string& model) {
  if (study_case.box.empty()) return;
  equations_.emplace(study_case, model.empty()
                                     ? find_model(study_case.exact->suited_models().front()).name
                                     : model);
  unexercised_ = examine(*equations_);
  const std::array fields{equations_->energy, equations_->flux[0], equations_->flux[1],
                          equations_->flux[2], equations_->temperature};
  if (study_case.problem.times.back() == steady_time &&
      std::ranges::any_of(fields,
                          [](const Expression& each) { return each.depends_on(Variable::t); })) {
    throw InputError(study_case.source + " has no steady state: its exact solution depends on t");
  }
}

Reference BoxScorer::exact_reference(std::size_t times) {
  return {.info = {.name = "exact", .description = "the manufactured solution"},
          .uncertainty = std::vector(times, Uncertainty{{0, 0}, {0, 0}, {0, 0}})};
}

BoxErrors BoxScorer::errors(const FieldData& file, std::size_t time, const Problem& problem,
                            const Reference& reference) const {
  if (!reference.points.empty()) {
    throw InputError(reference.info.name +
                     " is a table, and has no values between its points to lay into a box");
  }
  const TimeSlice& slice = file.slices[time];
  const BoxTruth truth = equations_
                             ? BoxTruth(*equations_, slice.time)
                             : BoxTruth(problem, reference.solution.profiles[time], *slice.box);
  return box_errors(file, time, problem, truth, reference.uncertainty[time]);
}

void require_whole_flux(const FieldData& file) {
  const BoxCells& cells = *file.slices.front().box;
  for (const Field component : std::span(flux_components).first(cells.axes.size())) {
    if (cells.values.contains(component)) continue;
    throw InputError(
        fmt::format("{}: in {} dimensions F is judged by its components, and there is no column {}",
                    file.source, cells.axes.size(), name_of(component)));
  }
}

double mesh_width(const std::vector<MeanWidth>& widths) {
  double product = 1;
  for (const MeanWidth& width : widths) product *= width.cell;
  return std::pow(product, 1 / static_cast<double>(widths.size()));
}

void require_refined_alike(const std::vector<MeanWidth>& first,
                           const std::vector<MeanWidth>& second, const std::string& source) {
  std::vector<double> ratios;
  double by_rounding = 0;  // of the numbers of cells
  for (std::size_t axis = 0; axis < first.size(); ++axis) {
    ratios.push_back(std::log(first[axis].cell / second[axis].cell));
    by_rounding =
        std::max(by_rounding, (first[axis].cell + second[axis].cell) / (2 * first[axis].box));
  }
  const auto [least, most] = std::ranges::minmax(ratios);
  const double larger = std::max(std::abs(least), std::abs(most));
  if (most - least <= std::min(unlike_refinement * larger + by_rounding, larger / 2) + 1e-9) return;
  throw InputError(
      fmt::format("{} is refined by {:.3g} along one axis and by {:.3g} along another, so no one h "
                  "gives an order",
                  source, std::exp(least), std::exp(most)));
}

Diagnosis diagnose_box(const std::vector<BoxErrors>& by_time, Field field, std::size_t dimensions) {
  const std::vector<FieldError>& first = by_time.front().errors;
  const std::size_t index = std::ranges::find(first, field, &FieldError::field) - first.begin();
  const BoxErrors& measured = *std::ranges::max_element(
      by_time, {}, [&](const BoxErrors& each) { return each.errors[index].difference.error.l1; });
  const WorstCell& worst = measured.worst[index];
  const FieldError& error = measured.errors[index];
  Diagnosis result{field, error.time, worst.point[0], Sample::unknown, Sample::unknown};
  result.across.assign(worst.point.begin() + 1, worst.point.begin() + dimensions);
  std::string place;
  for (std::size_t axis = 0; axis < dimensions; ++axis)
    place += fmt::format(", {} = {:.4g}", axis_names.at(axis), worst.point.at(axis));
  result.text =
      fmt::format("In {}, {} is furthest off at t = {:g}{}, by {:+.2e} from {:.6g}.", error.model,
                  name_of(field), error.time, place, worst.error, worst.truth);
  if (worst.share >= most_of_the_error && std::abs(worst.factor) > 1 - most_of_the_error) {
    const Suspicion& factor = result.suspicions.emplace_back(Suspicion{
        "factor", fmt::format("{} is the reference times {:.6g}", name_of(field), worst.factor),
        worst.share});
    result.text += fmt::format(" A likely cause: {}. That explains {:.0f}% of the error.",
                               factor.text, std::floor(100 * factor.share));
  }
  return result;
}

}  // namespace radverify
