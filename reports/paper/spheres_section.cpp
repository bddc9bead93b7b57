#include <fmt/format.h>

#include <algorithm>

#include "reports/format.hpp"
#include "reports/paper/sections.hpp"
#include "reports/parts.hpp"
#include "reports/rankings.hpp"

namespace radverify {
namespace {

const Ranking& ranking_in_energy(const Comparison& sphere, double time) {
  return *std::ranges::find_if(sphere.rankings, [&](const Ranking& each) {
    return each.contest.time == time && each.contest.field == Field::energy;
  });
}

}  // namespace

std::string spheres_sentence(const PaperStudy& paper) {
  const auto wins = [&](const char* model) {
    return std::ranges::count_if(paper.spheres, [&](const Comparison& sphere) {
      const Ranking& ranking = ranking_in_energy(sphere, sphere.problem.times.back());
      return ranking.decided() && ranking.contest.better == model;
    });
  };
  return fmt::format(
      "Of {} spheres at their last times, M1 is closer to transport on {} and PM1 on {}.",
      paper.spheres.size(), wins("m1"), wins("pm1"));
}

void add_spheres(Document& page, const PaperStudy& paper) {
  page.add(Heading{"Spheres"});
  page.add(Paragraph{"The paper derives PM1 in three dimensions, and runs it in slabs. " +
                     spheres_sentence(paper) +
                     " Errors are relative L1 in E over the volume. In a void PM1 has no "
                     "corrections, and is M1."});
  TextTable grid{{"case", "t", "winner", "M1 error", "PM1 error", "due to mesh", "due to boundary",
                  "cells", "reference"}};
  for (const Comparison& sphere : paper.spheres) {
    for (const double time : sphere.problem.times) {
      const FieldError& m1 = *sphere.error("m1", time);
      const FieldError& pm1 = *sphere.error("pm1", time);
      grid.rows.push_back({sphere.problem.name, time == steady_time ? "steady" : significant(time),
                           decision_cell(ranking_in_energy(sphere, time)), percent(m1.relative()),
                           percent(pm1.relative()),
                           percent(std::max(m1.discretisation_error, pm1.discretisation_error)),
                           percent(std::max(m1.boundary_spread, pm1.boundary_spread)),
                           std::to_string(sphere.runs.front().solution.diagnostics.cells),
                           sphere.reference.info.name});
    }
  }
  page.add(std::move(grid));
  for (const Comparison& sphere : paper.spheres) {
    Plot plot = profile_plot(sphere.problem, sphere.runs, &sphere.reference,
                             sphere.problem.times.size() - 1, Field::energy);
    plot.x.label = "r";
    plot.file = "plots/" + sphere.problem.name;
    page.add(std::move(plot));
  }
  for (const Comparison& sphere : paper.spheres) add_caveats(page, sphere.runs);
}

}  // namespace radverify
