#include "convergence/paper/paper_study.hpp"

#include <algorithm>
#include <numeric>

#include "convergence/runs/parallel.hpp"
#include "radverify/errors.hpp"

namespace radverify {

PaperStudySettings paper_study_settings(bool full) {
  PaperStudySettings settings;
  settings.scoreboard.models = {"diffusion",  "fld",     "p1",      "p2",
                                "p3",         "p7",      "d1",      "d2",
                                "d3",         "m1",      "m2",      "m3",
                                "m4",         "pm1",     "pm2",     "pm3",
                                "pm1-smooth", "minerbo", "kershaw", "levermore-pomraning"};
  std::vector<std::string>& cases = settings.scoreboard.cases;
  cases.assign(paper_case_names.begin(), paper_case_names.end());
  if (!full) return settings;
  // Closures without an implicit way through slow phases would take hours on the longer cases.
  constexpr double most_crossings = 100;
  for (const CaseListing& listed : list_cases()) {
    const Problem problem = load_case(listed.name).problem;
    const double crossings = problem.c * problem.times.back() / (problem.x_right - problem.x_left);
    if (crossings <= most_crossings && problem.geometry == Geometry::slab &&
        std::ranges::count(cases, listed.name) == 0) {
      cases.push_back(listed.name);
    }
  }
  settings.scoreboard.effort *= 12;
  settings.harmonics_cells = 800;
  return settings;
}

bool PaperStudy::references_agree() const {
  return digits.computations_agree() && std::ranges::all_of(harmonics, &HarmonicsCheck::agrees);
}

Verdict PaperStudy::verdict() const {
  return references_agree() ? gate.verdict() : Verdict::fail;
}

PaperStudy study_paper(const PaperStudySettings& settings, const ShareDone& progress) {
  PaperStudy paper{.settings = settings, .closure = closure_curves()};
  paper.cases.resize(paper_case_names.size());
  paper.steady.resize(steady_cases.size());
  paper.harmonics.resize(2);
  // Weights are rough processor seconds.
  std::vector<double> weights;
  std::vector<std::function<void(const ShareDone&)>> parts;
  const auto add = [&](double weight, std::function<void(const ShareDone&)> part) {
    weights.push_back(weight);
    parts.push_back(std::move(part));
  };
  for (std::size_t i = 0; i < paper.cases.size(); ++i) {
    add(i == gaussian_case ? 8 : 1, [&, i](const ShareDone& share) {
      paper.cases[i] = study_paper_case(static_cast<PaperCaseName>(i), settings.mesh_share, share);
    });
  }
  for (std::size_t i = 0; i < paper.steady.size(); ++i) {
    // No front travels in these, so fewer cells will do.
    add(2, [&, i](const ShareDone& share) {
      paper.steady[i] = study_steady_case(steady_cases.at(i), 0.6 * settings.mesh_share, share);
    });
  }
  for (const CaseListing& listed : list_cases()) {
    const Case sphere = load_case(listed.name);
    if (sphere.problem.geometry != Geometry::sphere) continue;
    add(1, [&, sphere, i = paper.spheres.size()](const ShareDone& share) {
      CompareSettings compared;
      // At full size, compare refines until the winner is clear. A multiple of 4 halves exactly.
      if (settings.mesh_share < 1) {
        compared.run.solver.cells =
            4 * std::max(static_cast<int>(settings.mesh_share * sphere.problem.cells / 4), 6);
      }
      paper.spheres[i] = compare(sphere, find_models({"m1", "pm1"}), compared, share);
      for (const FailedRun& failure : paper.spheres[i].failures) throw SolverError(failure.message);
    });
    paper.spheres.emplace_back();
  }
  for (std::size_t i = 0; i < paper.harmonics.size(); ++i) {
    add(2.5e-5 * settings.harmonics_cells * settings.harmonics_cells,
        [&, i](const ShareDone& share) {
          paper.harmonics[i] = check_by_harmonics(paper_case_names.at(marshak_case + i),
                                                  settings.harmonics_cells, share);
        });
  }
  add(9, [&](const ShareDone& share) {
    paper.digits = recompute_tables(settings.digits_tolerance, share);
  });
  // The last two parts fill all cores by themselves.
  const double scoreboard =
      6e-4 * settings.scoreboard.effort * static_cast<double>(settings.scoreboard.cases.size());
  const double first = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double total = first + scoreboard + 25;
  run_tasks(
      weights, [&](std::size_t i, const ShareDone& share) { parts[i](share); },
      part_of(progress, 0, first / total));
  paper.scoreboard = run_scoreboard(settings.scoreboard,
                                    part_of(progress, first / total, (first + scoreboard) / total));
  paper.gate = run_gate(load_suite("default"), settings.checks,
                        part_of(progress, (first + scoreboard) / total, 1));
  paper.claims = judge_claims(paper.cases, paper.closure, paper.digits);
  return paper;
}

}  // namespace radverify
