#include "convergence/studies/study.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "convergence/orders/rounding.hpp"
#include "convergence/orders/verdict.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

template <class Value>
double largest_over_times(const MeasuredLevel& level, Field field, Value value) {
  double largest = 0;
  for (const FieldError& error : level.errors) {
    if (error.field != field) continue;
    if (std::isnan(value(error))) return Sample::unknown;
    largest = std::max(largest, value(error));
  }
  return largest;
}

double round_off_of(const Problem& problem, const MeasuredLevel& finest, Field field, Norm norm) {
  const double floor = round_off_in(field, problem.c, finest.size(Field::energy, norm),
                                    finest.size(Field::temperature, norm), finest.steps);
  return std::isfinite(floor) ? floor : 0;
}

void allow_for_reference(Study& study, const MeasuredLevel& finest) {
  const double uncertainty = largest_over_times(finest, *study.field, [&](const FieldError& error) {
    return error.uncertainty[*study.norm];
  });
  const double error = study.orders.levels.back().error;
  if (passed(study.orders.verdict) || !(error < 3 * uncertainty)) return;
  study.orders.verdict = Verdict::inconclusive;
  study.orders.reason +=
      fmt::format(" The reference is itself uncertain by {:.1e}, too much for an error of {:.1e}.",
                  uncertainty, error);
}

/// That of the time at which it is largest.
const Rounding& rounding_of(const MeasuredLevel& level, Field field, Norm norm) {
  return std::ranges::max_element(level.errors, {},
                                  [=](const FieldError& error) {
                                    return error.field == field ? error.rounding.size[norm] : -1;
                                  })
      ->rounding;
}

RoundedOrders judge_series(const std::vector<Level>& series, const std::vector<double>& rounding,
                           const Rounding& of_finest, const OrderCriteria& criteria) {
  RoundedOrders judged = judge_rounded(series, rounding, criteria);
  if (judged.missing_digits > 0)
    judged.orders.reason += " " + of_finest.advice(judged.missing_digits);
  const double largest = std::ranges::max(rounding);
  if (judged.orders.verdict == Verdict::exact && largest > criteria.round_off) {
    judged.orders.reason += fmt::format(" Rounding in the data would hide up to {:.1e}.", largest);
  }
  return judged;
}

/// A limiter flattens each extremum over a few cells. That costs a second-order scheme nothing in
/// L1, and up to one order in the maximum norm.
void explain_limiter_loss(Study& study, const Study& in_l1) {
  const Orders& orders = study.orders;
  if (in_l1.norm != Norm::l1 || in_l1.orders.verdict != Verdict::pass || passed(orders.verdict))
    return;
  if (orders.behaviour == Behaviour::round_off) return;
  constexpr double least_limited_order = 0.75;
  if (!(orders.observed >= least_limited_order && orders.observed < in_l1.orders.observed)) return;
  study.orders.reason += fmt::format(
      " {} passes in l1. A limiter that clips extrema costs order in this norm, as does a fault in "
      "a few cells; if the scheme has a limiter, judge it by l1 alone.",
      name_of(*study.field));
}

/// "Not judged: F, the norm linf."; empty if the criteria leave nothing out.
std::string unjudged_by(const StudyCriteria& criteria, const MeasuredLevel& finest) {
  std::vector<std::string> parts;
  const auto add_missing = [&](const auto& all, const auto& asked, const char* prefix) {
    for (const auto each : all) {
      if (!asked.empty() && std::ranges::count(asked, each) == 0)
        parts.push_back(prefix + name_of(each));
    }
  };
  add_missing(chosen_fields({}, finest.errors), chosen_fields(criteria.fields, finest.errors), "");
  if (!criteria.norms_alike) add_missing(all_norms, criteria.norms, "the norm ");
  return parts.empty() ? "" : fmt::format("Not judged: {}.", fmt::join(parts, ", "));
}

}  // namespace

std::string Study::label() const {
  if (!column.empty()) return column;
  return field && norm ? name_of(*field) + ", " + name_of(*norm) : "error";
}

Verdict Refinement::verdict() const {
  std::vector<Verdict> verdicts(studies.size());
  std::ranges::transform(studies, verdicts.begin(),
                         [](const Study& s) { return s.orders.verdict; });
  return worst(verdicts);
}

std::string Refinement::reason() const {
  const Verdict overall = verdict();
  const Study* shown = nullptr;
  for (const Study& study : studies) {
    if (study.orders.verdict != overall) continue;
    if (shown == nullptr ||
        (overall == Verdict::pass && study.orders.observed < shown->orders.observed)) {
      shown = &study;
    }
  }
  if (shown == nullptr) return "Nothing was measured.";
  std::string text = shown->orders.reason +
                     (passed(overall) && !shown->unjudged.empty() ? " " + shown->unjudged : "");
  if ((!shown->field && shown->column.empty()) || overall == Verdict::exact) return text;
  const bool lowest = overall == Verdict::pass && studies.size() > 1;
  return fmt::format("{}{}: {}", shown->label(), lowest ? " (the lowest)" : "", text);
}

std::string Refinement::label() const {
  std::string text = subject.empty() ? model : subject + ", " + model;
  if (!settings) return text;
  text += fmt::format(", degree {}", settings->degree);
  if (settings->scheme != Scheme::imex) text += ", scheme " + name_of(settings->scheme);
  if (settings->stepper != Stepper::automatic) text += ", " + name_of(settings->stepper);
  if (settings->limiter != Limiter::automatic) text += ", limiter " + name_of(settings->limiter);
  if (settings->boundary_flux != BoundaryFlux::automatic) {
    text += ", " + name_of(settings->boundary_flux) + " flux";
  }
  return in_time ? text + ", in time" : text;
}

double MeasuredLevel::error(Field field, Norm norm) const {
  return largest_over_times(*this, field,
                            [=](const FieldError& e) { return e.difference.error[norm]; });
}

double MeasuredLevel::size(Field field, Norm norm) const {
  return largest_over_times(*this, field,
                            [=](const FieldError& e) { return e.difference.size[norm]; });
}

std::vector<Field> chosen_fields(const std::vector<Field>& asked,
                                 const std::vector<FieldError>& errors) {
  const auto present = [&](Field field) {
    return std::ranges::find(errors, field, &FieldError::field) != errors.end();
  };
  std::vector<Field> fields;
  const bool in_components = std::ranges::any_of(flux_components, present);
  for (const Field field : fields_in_any_space) {
    // Where the flux has components, F stands for those.
    if (in_components && field == Field::flux) continue;
    const bool wanted =
        std::ranges::count(asked, field) > 0 ||
        (is_flux(field) && present(field) && std::ranges::count(asked, Field::flux) > 0);
    if (wanted && !present(field)) {
      throw InputError(
          fmt::format("there is no field {} to judge: the case, the data and the "
                      "reference must all have it",
                      name_of(field)));
    }
    if (wanted || (asked.empty() && present(field))) fields.push_back(field);
  }
  return fields;
}

std::vector<Study> judge_levels(const Problem& problem, const std::vector<MeasuredLevel>& levels,
                                const StudyCriteria& criteria, const LevelFactors& factors) {
  const MeasuredLevel& finest = *std::ranges::min_element(levels, {}, &MeasuredLevel::h);
  const std::vector<Field> fields = chosen_fields(criteria.fields, finest.errors);
  for (const MeasuredLevel& level : levels) chosen_fields(fields, level.errors);
  std::vector<Study> studies;
  std::set<std::string> blurred;
  for (const Field field : fields) {
    const std::size_t first = studies.size();
    for (const Norm norm : all_norms) {
      if (!criteria.norms.empty() && std::ranges::count(criteria.norms, norm) == 0) continue;
      const std::vector<double> factor =
          factors ? factors(field, norm) : std::vector(levels.size(), 1.0);
      std::vector<Level> series;
      std::vector<double> rounding;
      for (std::size_t i = 0; i < levels.size(); ++i) {
        series.push_back({levels[i].h, factor[i] * levels[i].error(field, norm), levels[i].cells});
        rounding.push_back(rounding_of(levels[i], field, norm).size[norm]);
      }
      OrderCriteria order = criteria.order;
      if (field == Field::flux && criteria.expected_for_flux)
        order.expected = criteria.expected_for_flux;
      if (norm == Norm::linf && criteria.expected_at_worst)
        order.expected = criteria.expected_at_worst;
      order.round_off = round_off_of(problem, finest, field, norm);
      RoundedOrders judged =
          judge_series(series, rounding, rounding_of(finest, field, norm), order);
      if (judged.passes_by_rounding) blurred.insert(name_of(field));
      studies.push_back({field, norm, order.expected, std::move(judged.orders), order.round_off});
      allow_for_reference(studies.back(), finest);
      explain_limiter_loss(studies.back(), studies[first]);
    }
  }
  std::string unjudged = unjudged_by(criteria, finest);
  if (!blurred.empty()) {
    unjudged += fmt::format("{}In {}, a fault as small as the data's rounding would not show.",
                            unjudged.empty() ? "" : " ", fmt::join(blurred, " and "));
  }
  for (Study& study : studies) study.unjudged = unjudged;
  return studies;
}

}  // namespace radverify
