#include "convergence/judge/audit.hpp"

#include <algorithm>
#include <cmath>

#include "convergence/errors/norms.hpp"
#include "convergence/judge/known_problems.hpp"
#include "convergence/runs/parallel.hpp"
#include "input/case.hpp"
#include "radverify/errors.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

/// Where errors are looked for. The known answer is dear, so a profile's many edges are thinned.
Nodes audit_nodes(const KnownProblem& known, const Profile& profile) {
  constexpr std::size_t most_edges = 48;
  std::vector<double> edges = known.edges;
  for (std::size_t i = 0; i < profile.edges.size(); i += profile.edges.size() / most_edges + 1) {
    edges.push_back(profile.edges[i]);
  }
  const double length = profile.edges.back();
  edges = edges_between(profile.edges.front(), length, edges);
  // Round-off alone moves a jump, so no point may lie that near one.
  edges.erase(std::unique(edges.begin(), edges.end(),
                          [=](double a, double b) { return b - a < 1e-9 * length; }),
              edges.end());
  Nodes nodes;
  integrate(edges, [&](double x, double weight) {
    nodes.x.push_back(x);
    nodes.weights.push_back(weight * area_at(profile.geometry, x));
  });
  return nodes;
}

Audit audit_of(const KnownProblem& known, const Profile& profile, FieldUncertainty stated,
               std::span<const double> points) {
  const auto distance = [&](const Nodes& nodes) {
    std::vector<double> truth(nodes.x.size());
    std::ranges::transform(nodes.x, truth.begin(), known.energy);
    return difference(nodes.weights, values_of(profile.sample(nodes.x), Field::energy), truth);
  };
  Audit worst;
  double least_room = HUGE_VAL;
  const auto compare = [&](const Difference& found, Norm norm, double relative, double largest) {
    // An uncertainty is a share of the reference's own size, which is at most this.
    const double size = found.size[norm] + found.error[norm];
    const double allowed = relative + (size > 0 ? known.uncertainty * largest / size : 0);
    const double error = found.error[norm] == 0 ? 0 : found.error[norm] / size;
    if (error > 0 && allowed / error >= least_room) return;
    if (error == 0 && least_room < HUGE_VAL) return;
    least_room = error == 0 ? HUGE_VAL : std::isnan(allowed / error) ? 0 : allowed / error;
    worst = {.error = error, .stated = allowed};
  };
  double largest = 0;
  if (known.only_at.empty()) {
    const Difference whole = distance(audit_nodes(known, profile));
    largest = whole.size.linf;
    compare(whole, Norm::l1, stated.relative_l1, whole.size.l1);
    if (points.empty()) compare(whole, Norm::linf, stated.relative_max, largest);
  }
  if (!points.empty()) {
    const Difference asked =
        distance({{points.begin(), points.end()}, std::vector<double>(points.size())});
    compare(asked, Norm::linf, stated.relative_max,
            known.uncertain_everywhere ? largest : asked.size.linf);
  }
  return worst;
}

std::vector<Audit> audit_problem(const std::string& family, unsigned seed) {
  const KnownProblem known = known_problem(family, seed);
  const Problem problem = parse_case(known.toml, family).problem;
  std::vector<Audit> audits;
  for (const ReferenceInfo& info : list_references()) {
    const bool numerical = info.name == "transport";
    if (info.equation != Equation::transport || info.name.ends_with("-table") ||
        (!numerical && (!known.only_at.empty() || family.ends_with("scattered")))) {
      continue;
    }
    Reference reference;
    try {
      reference = make_reference(info.name, problem, known.settings);
    } catch (const InputError&) {
      if (numerical) throw;
      continue;
    } catch (const SolverError&) {
      // It has claimed nothing.
      audits.push_back({seed, info.name, 0, HUGE_VAL, false, known.toml});
      continue;
    }
    Audit& audit = audits.emplace_back(
        audit_of(known, reference.solution.profiles[0], reference.uncertainty[0].energy,
                 numerical ? known.settings.points : std::vector<double>()));
    audit = {seed, info.name, audit.error, audit.stated, reference.tolerance_met, known.toml};
  }
  return audits;
}

}  // namespace

std::vector<Audit> audit_references(const std::string& family, unsigned first_seed, int count,
                                    const ShareDone& progress) {
  std::vector<std::vector<Audit>> by_seed(count);
  run_tasks(
      std::vector<double>(count, 1),
      [&](std::size_t i, const ShareDone&) { by_seed[i] = audit_problem(family, first_seed + i); },
      progress);
  std::vector<Audit> all;
  for (std::vector<Audit>& audits : by_seed) std::ranges::move(audits, std::back_inserter(all));
  return all;
}

}  // namespace radverify
