#include "convergence/paper/printed_digits.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "convergence/runs/models.hpp"
#include "convergence/runs/parallel.hpp"
#include "references/tables/tables.hpp"

namespace radverify {
namespace {

/// The rows of one table that share a parameter, and how to recompute them.
struct TablePart {
  PublishedTable table;
  double parameter;
  const char* case_name;
  const char* reference;
  std::vector<std::string> overrides;  ///< wide enough to stand for an infinite medium at t = 100
};

std::vector<PrintedValue> recompute_part(const TablePart& part, double tolerance,
                                         const ShareDone& progress) {
  std::vector<PublishedRow> rows = published_rows(part.table);
  std::erase_if(rows, [&](const PublishedRow& row) { return row.parameter != part.parameter; });
  std::set<double> times;
  std::set<double> points;
  for (const PublishedRow& row : rows) {
    times.insert(row.t);
    points.insert(row.x);
  }
  const Problem problem =
      load_case_at(part.case_name, part.overrides, {times.begin(), times.end()}).problem;
  const Solution analytic = make_reference(part.reference, problem).solution;
  Solution ordinates;
  if (part.table == PublishedTable::su_olson_transport) {
    ordinates = solve_transport(problem, {.tolerance = tolerance,
                                          .points = {points.begin(), points.end()},
                                          .progress = progress})
                    .solution;
  }
  std::vector<PrintedValue> values;
  for (const PublishedRow& row : rows) {
    const auto time = std::distance(times.begin(), times.find(row.t));
    for (const bool material : {false, true}) {
      const auto value_in = [&](const Solution& solution) {
        if (solution.profiles.empty()) return Sample::unknown;
        const Sample sample = solution.profiles[time].sample({&row.x, 1}).front();
        return material ? std::pow(sample.temperature, 4) : sample.energy;
      };
      const double printed = material ? row.material : row.radiation;
      if (std::isnan(printed)) continue;
      values.push_back({part.parameter, row.t, row.x, material, printed, value_in(analytic),
                        value_in(ordinates)});
    }
  }
  return values;
}

void summarise(RecomputedTable& table) {
  constexpr double last_digit = 1e-5;
  std::vector<double> misprints;
  for (const PrintedValue& value : table.values) {
    misprints.push_back(value.misprint());
    if (std::fmin(value.misprint(), std::abs(value.printed - value.ordinates)) > last_digit)
      ++table.beyond_last_digit;
  }
  std::ranges::sort(misprints);
  table.median_misprint = misprints[misprints.size() / 2];
  table.largest_misprint = misprints.back();
}

}  // namespace

double PrintedValue::misprint() const {
  return std::abs(printed - analytic);
}

double PrintedValue::disagreement() const {
  return std::abs(ordinates - analytic);
}

PrintedDigits recompute_tables(double tolerance, const ShareDone& progress) {
  using enum PublishedTable;
  const std::vector<TablePart> parts{
      {su_olson_transport, 1, "su-olson", "su-olson", {"length=45"}},
      {su_olson_transport, 0.5, "su-olson-scattering", "su-olson", {"length=45"}},
      {su_olson_diffusion, 1, "su-olson", "su-olson-diffusion", {"length=45"}},
      {marshak_diffusion, 0.1, "marshak-diffusion", "marshak-diffusion", {"length=120"}},
      {marshak_diffusion,
       1,
       "marshak-diffusion",
       "marshak-diffusion",
       {"length=120", "epsilon=1"}}};
  std::vector<std::vector<PrintedValue>> values(parts.size());
  run_tasks(
      std::vector<double>{1, 1, 0, 0, 0},
      [&](std::size_t i, const ShareDone& share) {
        values[i] = recompute_part(parts[i], tolerance, share);
      },
      progress);
  PrintedDigits digits{
      tolerance, {{"1997, transport"}, {"1997, diffusion"}, {"1996, Marshak diffusion wave"}}};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::ranges::copy(
        values[i],
        std::back_inserter(digits.tables[static_cast<std::size_t>(parts[i].table)].values));
  }
  for (RecomputedTable& table : digits.tables) summarise(table);
  for (const PrintedValue& value : digits.tables.front().values) {
    const double gap = value.disagreement();
    if (std::isnan(gap) || gap > digits.largest_disagreement) digits.largest_disagreement = gap;
  }
  return digits;
}

}  // namespace radverify
