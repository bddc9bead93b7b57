// The documents of `list` and `run`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/format.hpp"
#include "reports/parts.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

/// Of the points that were asked for.
constexpr std::size_t most_shown = 10'000;

TextTable sample_grid(const SampledRun& sampled) {
  constexpr std::size_t shown_points = 9;
  const std::size_t all = sampled.points.size();
  const std::size_t count = std::min(all, sampled.points_chosen ? most_shown : shown_points);
  TextTable grid{{"t", "x"}};
  for (const Field field : fields_of(sampled.problem)) grid.columns.push_back(name_of(field));
  for (std::size_t time = 0; time < sampled.samples.size(); ++time) {
    for (std::size_t shown = 0; shown < count; ++shown) {
      const std::size_t i = count == all ? shown : shown * (all - 1) / (count - 1);
      auto& row = grid.rows.emplace_back(std::vector<Cell>{significant(sampled.problem.times[time]),
                                                           significant(sampled.points[i])});
      for (const Field field : fields_of(sampled.problem)) {
        row.emplace_back(fmt::format("{:.6e}", value_of(sampled.samples[time][i], field)));
      }
    }
  }
  return grid;
}

Paragraph accuracy_of(const TransportAccuracy& accuracy) {
  return {fmt::format(
              "{} the tolerance {:g}: with S{}, the estimated error is {:.1e} of the largest E.",
              accuracy.tolerance_met ? "Transport meets" : "Transport could not meet",
              accuracy.tolerance, accuracy.ordinates, accuracy.estimated_error),
          accuracy.tolerance_met ? Tone::good : Tone::bad};
}

}  // namespace

std::string version() {
  return RADVERIFY_VERSION;
}

Document to_document(const Failure& failure) {
  return {"radverify stopped", {Verbatim{failure.message}}};
}

Document to_document(const Catalogue& catalogue) {
  Document document;
  for (const Catalogue::Section& section : catalogue.sections) {
    TextTable grid{{"name", "what it is"}};
    for (const auto& [name, description] : section.entries)
      grid.rows.push_back({name, description});
    document.add(Heading{section.title});
    document.add(std::move(grid));
  }
  return document;
}

Document to_document(const SampledRun& sampled) {
  Document document{fmt::format("{} with {}", sampled.problem.name, sampled.run.model)};
  const std::span runs(&sampled.run, 1);
  document.add(sample_grid(sampled));
  if (!sampled.points_chosen || sampled.points.size() > most_shown) {
    document.add(Paragraph{fmt::format(
        "--csv writes all {} points of each time; --at picks others.", sampled.points.size())});
  }
  for (std::size_t time = 0; time < sampled.samples.size(); ++time) {
    for (const Field field : fields_of(sampled.problem)) {
      document.add(profile_plot(sampled.problem, runs, nullptr, time, field));
    }
  }
  add_diagnostics(document, runs);
  if (sampled.run.transport) document.add(accuracy_of(*sampled.run.transport));
  return document;
}

}  // namespace radverify
