// Usage: rough_problems FIRST_SEED COUNT
// Solves seeded rough problems with M1 and PM1 at degrees 1 to 3. Fails unless, in every one, the
// differences shrink with refinement and the degrees share a limit. From 100 problems on it also
// holds the estimate of the mesh error to its promise.
#include <algorithm>
#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>

#include "convergence/orders/mesh_error.hpp"
#include "convergence/runs/parallel.hpp"
#include "tests/rough/solutions.hpp"

namespace radverify {
namespace {

constexpr std::array models{"m1", "pm1"};
/// A layer or a shock may first show on a finer mesh; then the meshes go on to the next of these.
constexpr std::array finest_meshes{160, 320, 640, 1280};
constexpr double negligible = 1e-5;

/// Fewer problems cannot show a share of 99%.
constexpr std::size_t problems_for_the_promise = 100;

/// The limit is the run of degree 2 on this many cells.
int limit_cells(int finest) {
  return std::max(2 * finest, 480);
}

/// The promise needs a finer limit. At first order, the distance of 80 cells from 480 is a sixth
/// less than their error, which would flatter the estimate.
constexpr int promise_cells = 1440;

constexpr std::array fields{Field::energy, Field::flux};

struct Finding {
  int cells = 0;  ///< on which every degree had settled; 0 if one never did
  /// For each field: of the estimated mesh error to the distance from the limit.
  std::array<std::vector<double>, fields.size()> ratios;
};

Finding study(const RoughProblem& rough, const char* model, bool for_the_promise) {
  RoughSolutions solutions(rough, model);
  Finding finding{finest_meshes.front()};
  for (int degree = 1; degree <= 3; ++degree) {
    const auto settled = std::ranges::find_if(finest_meshes, [&](int cells) {
      const auto [coarse, fine] = solutions.steps(degree, cells);
      const double rest = solutions.distance({degree, cells}, {2, limit_cells(cells)});
      return (differences_shrink(coarse, fine) || fine < negligible) &&
             rest <= estimate_mesh_error(coarse, fine) + negligible;
    });
    if (settled == finest_meshes.end()) return {};
    finding.cells = std::max(finding.cells, *settled);
  }
  const int limit = std::max(limit_cells(finding.cells), for_the_promise ? promise_cells : 0);
  for (int degree = 1; degree <= 3; ++degree) {
    for (const int cells : {40, 80}) {
      for (std::size_t i = 0; i < fields.size(); ++i) {
        finding.ratios.at(i).push_back(
            solutions.mesh_part(degree, cells, fields.at(i)) /
            solutions.distance({degree, cells}, {2, limit}, fields.at(i)));
      }
    }
  }
  return finding;
}

bool keeps_its_promise(std::size_t field, const std::vector<Finding>& findings) {
  std::vector<double> ratios;
  for (const Finding& finding : findings) {
    ratios.insert(ratios.end(), finding.ratios.at(field).begin(), finding.ratios.at(field).end());
  }
  if (ratios.empty()) return false;
  std::ranges::sort(ratios);
  const double bounded =
      static_cast<double>(std::ranges::count_if(ratios, [](double r) { return r >= 1; })) /
      static_cast<double>(ratios.size());
  const double median = ratios[ratios.size() / 2];
  fmt::print(
      "  Of {} estimates for {}, {:.2f}% bound the mesh error; the median is {:.2f} times it, and "
      "the least {:.2f}.\n",
      ratios.size(), name_of(fields.at(field)), 100 * bounded, median, ratios.front());
  return findings.size() < problems_for_the_promise || (bounded >= 0.99 && median <= 3);
}

bool summarise(const char* model, const std::vector<Finding>& findings) {
  const auto on = [&](int cells) { return std::ranges::count(findings, cells, &Finding::cells); };
  fmt::print(
      "{}: {} problems settle by 160 cells, {} by 320, {} by 640, {} by 1280, and {} do not.\n",
      model, on(160), on(320), on(640), on(1280), on(0));
  bool passed = on(0) == 0;
  for (std::size_t i = 0; i < fields.size(); ++i) passed &= keeps_its_promise(i, findings);
  return passed;
}

bool study_all(unsigned first, std::size_t count) {
  std::array<std::vector<Finding>, models.size()> findings;
  findings.fill(std::vector<Finding>(count));
  run_tasks(std::vector<double>(count * models.size(), 1), [&](std::size_t i, const ShareDone&) {
    const std::size_t index = i / models.size();
    const char* model = models.at(i % models.size());
    const RoughProblem rough(first + index);
    Finding& finding = findings.at(i % models.size())[index] =
        study(rough, model, count >= problems_for_the_promise);
    if (finding.cells == finest_meshes.front()) return;
    fmt::print(stderr, "seed {}, {}, {} flux: {}\n", first + index, model, name_of(rough.flux),
               finding.cells > 0 ? fmt::format("settles by {} cells", finding.cells)
                                 : "does not settle:\n" + rough.toml);
  });
  bool passed = true;
  for (std::size_t i = 0; i < models.size(); ++i) passed &= summarise(models.at(i), findings.at(i));
  return passed;
}

}  // namespace
}  // namespace radverify

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw std::invalid_argument("usage: rough_problems FIRST_SEED COUNT");
    return radverify::study_all(std::stoul(argv[1]), std::stoul(argv[2])) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 2;
  }
}
