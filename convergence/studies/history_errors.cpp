#include "convergence/studies/history_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <set>
#include <utility>

#include "convergence/errors/file_mesh.hpp"
#include "radverify/errors.hpp"

namespace radverify {

HistoryComparison::HistoryComparison(const Case& study_case, const std::string& model,
                                     const FieldData& file)
    : problem_(study_case.problem), file_(file), history_(*file.history) {
  if (study_case.exact) {
    sample_exact(study_case, model);
    return;
  }
  if (const std::string cause = why_not_uniform(problem_); !cause.empty()) refuse(cause);
  truth_ = solve_uniform(problem_, history_.times);
  double uncertainty = 0;
  for (std::size_t row = 0; row < history_.times.size(); ++row) {
    uncertainty =
        std::fmax(uncertainty, truth_.uncertainty[row].energy / truth_.values[row].energy);
  }
  reference_.info = {.name = "uniform",
                     .description =
                         "the ordinary differential equation of a uniform medium, "
                         "which every closure shares with transport"};
  reference_.uncertainty = {{{uncertainty, uncertainty}}};
}

void HistoryComparison::refuse(const std::string& cause) const {
  throw InputError(fmt::format(
      "{}: no column 'x', so this is a history in t; but {} is not uniform: {}. If the file has "
      "positions, name them with --columns x=TITLE",
      file_.source, problem_.name, cause));
}

void HistoryComparison::sample_exact(const Case& study_case, const std::string& model) {
  const ExactFormulas& exact = *study_case.exact;
  for (const auto* formula : {&exact.energy, &exact.flux, &exact.intensity, &exact.temperature}) {
    if (*formula && (*formula)->expression.depends_on(Variable::x)) {
      refuse("its exact solution varies with x");
    }
  }
  reference_ = plan_reference(study_case, {}, model).make(history_.times, {});
  for (const Profile& profile : reference_.solution.profiles) {
    truth_.values.push_back(profile.sample(std::array{problem_.x_left}).front());
  }
  truth_.uncertainty.assign(truth_.values.size(), {0, 0, 0});
  reference_.solution = {};
}

Residual HistoryComparison::residual(Field field) const {
  return {field,
          {history_.times, std::vector(history_.times.size(), 1.0)},
          values_of(history_.values, field),
          values_of(truth_.values, field)};
}

std::vector<FieldError> HistoryComparison::errors_in(Field field) const {
  const std::vector<double>& times = history_.times;
  const Residual all = residual(field);
  const std::vector<double> slopes = steepness(times, all.truth);
  const auto error_at = [&](std::size_t row) {
    const auto alike = [](double value) {
      return Norms{std::abs(value), std::abs(value), std::abs(value)};
    };
    const double of_value = history_.rounding.empty() ? 0 : value_of(history_.rounding[row], field);
    const double of_time =
        history_.time_rounding.empty() ? 0 : slopes[row] * history_.time_rounding[row];
    const std::string column = of_time > of_value ? "t" : name_of(field);
    return FieldError{
        .time = times[row],
        .field = field,
        .difference = {alike(all.values[row] - all.truth[row]), alike(all.truth[row])},
        .uncertainty = alike(value_of(truth_.uncertainty[row], field)),
        .vanishes = all.truth[row] == 0,
        .rounding = {alike(of_value + of_time), column, file_.precision.at(column)}};
  };
  // The largest error, and the largest relative error at its best and at its worst.
  std::array<std::pair<double, std::size_t>, 3> worst{};
  for (std::size_t row = 0; row < times.size(); ++row) {
    const FieldError e = error_at(row);
    const double relative = e.difference.relative(Norm::l1);
    const std::array measures{e.difference.error.l1, relative - e.relative_doubt(Norm::l1),
                              relative + e.relative_doubt(Norm::l1)};
    for (std::size_t i = 0; i < worst.size(); ++i) {
      if (!(measures[i] <= worst[i].first) && !std::isnan(worst[i].first))
        worst[i] = {measures[i], row};
    }
  }
  std::set<std::size_t> rows{worst[0].second, worst[1].second, worst[2].second};
  for (const double time : problem_.times) {
    const auto reached = std::ranges::lower_bound(times, time * (1 - printed_accuracy));
    rows.insert(std::min<std::size_t>(reached - times.begin(), times.size() - 1));
  }
  std::vector<FieldError> errors;
  for (const std::size_t row : rows) errors.emplace_back(error_at(row)).model = file_.source;
  return errors;
}

std::vector<FieldError> HistoryComparison::errors() const {
  std::vector<FieldError> errors;
  for (const Field field : file_.fields)
    std::ranges::move(errors_in(field), std::back_inserter(errors));
  return errors;
}

std::string check_duration(const FieldData& file, const Problem& problem, bool partial) {
  const double end = file.history->times.back();
  if (end == 0) throw InputError(file.source + " holds only t = 0");
  if (problem.times.back() == steady_time) {
    throw InputError(
        file.source +
        " is a history in t, but a steady state is asked for; name its last time with --times");
  }
  if (end >= problem.times.back() * (1 - printed_accuracy)) return "";
  const std::string text = fmt::format("{} ends at t = {}, before the last time of {}, {}",
                                       file.source, end, problem.name, problem.times.back());
  if (partial) return text + ".";
  throw InputError(text + "; --partial scores it all the same");
}

}  // namespace radverify
