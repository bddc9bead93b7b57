// What can be read from a comparison.
#include <algorithm>
#include <cmath>

#include "convergence/studies/compare.hpp"

namespace radverify {
namespace {

const FieldError* find_error(const std::vector<FieldError>& errors, const std::string& model,
                             double time, Field field) {
  const auto found = std::ranges::find_if(errors, [&](const FieldError& each) {
    return each.model == model && each.time == time && each.field == field;
  });
  return found == errors.end() ? nullptr : &*found;
}

}  // namespace

const FieldError* FluxTrial::error(const std::string& model, double time, Field field) const {
  return find_error(errors, model, time, field);
}

const FieldError* Comparison::error(const std::string& model, double time, Field field) const {
  return find_error(errors, model, time, field);
}

Ranking Comparison::ranking(const std::vector<std::string>& models, double time,
                            Field field) const {
  const auto contest_among = [&](const std::vector<FieldError>& all, BoundaryFlux flux) {
    std::vector<FieldError> chosen;
    for (const std::string& model : models) {
      const FieldError* found = find_error(all, model, time, field);
      chosen.push_back(found != nullptr ? *found : *error(model, time, field));
      // A run that failed with this flux leaves its contest open.
      if (found == nullptr) chosen.back().discretisation_error = NAN;
    }
    Contest closest = closest_contest(chosen);
    closest.flux = flux;
    return closest;
  };
  std::vector<Contest> by_flux;
  by_flux.reserve(trials.size());
  for (const FluxTrial& trial : trials) by_flux.push_back(contest_among(trial.errors, trial.flux));

  const bool like_for_like = stated_flux != BoundaryFlux::automatic || !open_end_matters;
  const Contest as_asked = contest_among(errors, stated_flux);
  if (!like_for_like && by_flux.empty()) return {Decision::depends_on_boundary, as_asked};
  Ranking result = like_for_like ? rank({&as_asked, 1}) : rank(by_flux);
  result.by_flux = std::move(by_flux);
  return result;
}

}  // namespace radverify
