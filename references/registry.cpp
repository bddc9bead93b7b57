#include <fmt/format.h>

#include <algorithm>

#include "radverify/errors.hpp"
#include "references/analytic/analytic.hpp"
#include "references/reference.hpp"
#include "references/sampling.hpp"
#include "references/tables/tables.hpp"
#include "references/uncertainty.hpp"
#include "solver/common/plain_problem.hpp"
#include "solver/common/steady.hpp"

namespace radverify {
namespace {

constexpr std::string_view transport_name = "transport";

enum class Holds { in_slabs, in_both, in_steady_spheres };

struct KnownSolution {
  ReferenceInfo info;
  std::function<Reference(const Problem&)> make;
  bool printed = false;
  Holds holds = Holds::in_slabs;
};

const std::vector<KnownSolution>& known_solutions() {
  const auto source = [](Equation equation) {
    return [equation](const Problem& problem) { return source_solution(problem, equation); };
  };
  const auto printed = [](PublishedTable table) {
    return [table](const Problem& problem) { return table_reference(table, problem); };
  };
  using enum Equation;
  static const std::vector<KnownSolution> known{
      {{"beam", transport, "exact: beams in a medium that only absorbs"}, beam_solution},
      {{"pulse", transport, "collision series: an isotropic pulse in a wide uniform medium"},
       pulse_solution,
       false,
       Holds::in_both},
      {{"su-olson", transport,
        "collision series: a source in a wide, cold, uniform medium with C_v ~ T^3"},
       source(transport),
       false,
       Holds::in_both},
      {{"su-olson-table", transport, "Su and Olson, Ann. Nucl. Energy 24 (1997) 1035, as printed"},
       printed(PublishedTable::su_olson_transport),
       true},
      {{"su-olson-diffusion", diffusion, "Laplace inversion: su-olson in the diffusion limit"},
       source(diffusion),
       false,
       Holds::in_both},
      {{"su-olson-diffusion-table", diffusion,
        "Su and Olson, Ann. Nucl. Energy 24 (1997) 1035, diffusion, as printed"},
       printed(PublishedTable::su_olson_diffusion),
       true},
      {{"marshak-diffusion", diffusion,
        "Laplace inversion: a Marshak diffusion wave in a half space with C_v ~ T^3"},
       marshak_solution},
      {{"marshak-diffusion-table", diffusion, "Su and Olson, JQSRT 56 (1996) 337, as printed"},
       printed(PublishedTable::marshak_diffusion),
       true},
      {{"marshak-similarity", diffusion,
        "similarity solution: a thick Marshak wave, with an opacity that is a power of T"},
       similarity_solution},
      {{"homogeneous-sphere", transport,
        "exact: the steady state of uniform shells that absorb and shine, but do not scatter"},
       shells_solution,
       false,
       Holds::in_steady_spheres},
  };
  return known;
}

ReferenceInfo transport_info() {
  return {std::string(transport_name), Equation::transport,
          "discrete ordinates, refined to a tolerance: any case"};
}

double worst_error(const Reference& reference, ToleranceNorm norm) {
  return worst_energy_error(reference.uncertainty, norm);
}

Reference transport_reference(const Problem& problem, const TransportSettings& settings) {
  TransportSolution result = solve_transport(problem, settings);
  const TransportResolution& used = result.resolution;
  return {.info = transport_info(),
          .detail = fmt::format("S{}, {} cells of degree {}, {} step{}", used.ordinates, used.cells,
                                used.degree, used.steps, used.steps == 1 ? "" : "s"),
          .solution = std::move(result.solution),
          .uncertainty = std::move(result.uncertainty),
          .tolerance_met = result.tolerance_met};
}

Reference evaluate_known(const KnownSolution& known, const Problem& problem) {
  needs(!problem.manufactured, "a case without a manufactured solution");
  needs(problem.times.front() > 0, "times after 0");
  const bool steady = known.holds == Holds::in_steady_spheres;
  needs(asks_for_steady_state(problem) == steady, steady ? "the steady state" : "finite times");
  needs(known.holds != Holds::in_slabs || problem.geometry == Geometry::slab, "a slab");
  const PlainProblem plain(problem);
  Reference reference = known.make(plain.problem);
  reference.solution = plain.restored(std::move(reference.solution));
  const DataMap map = map_data(plain.problem);
  std::ranges::copy(map.doubts, std::back_inserter(reference.solution.diagnostics.notes));
  reference.info = known.info;
  return reference;
}

}  // namespace

std::vector<ReferenceInfo> list_references() {
  std::vector<ReferenceInfo> list{transport_info()};
  for (const KnownSolution& known : known_solutions()) list.push_back(known.info);
  return list;
}

Reference make_reference(std::string_view name, const Problem& problem,
                         const TransportSettings& settings) {
  if (name == transport_name) return transport_reference(problem, settings);
  validate(problem);
  std::string names(transport_name);
  for (const KnownSolution& known : known_solutions()) {
    names += ", " + known.info.name;
    if (known.info.name != name) continue;
    try {
      return evaluate_known(known, problem);
    } catch (const InputError& error) {
      throw InputError(fmt::format("the reference {} does not hold for {}: {}", name, problem.name,
                                   error.what()));
    }
  }
  throw InputError(fmt::format("unknown reference '{}'; there are {}", name, names));
}

Reference best_reference(const Problem& problem, const TransportSettings& settings) {
  validate(problem);
  std::optional<Reference> best;
  // Wherever a table holds, the solution that it was printed from does too, with more digits.
  for (const KnownSolution& known : known_solutions()) {
    if (known.printed || known.info.equation != Equation::transport) continue;
    try {
      best = evaluate_known(known, problem);
      break;
    } catch (const InputError&) {
      continue;
    }
  }
  if (best && worst_error(*best, settings.norm) <= settings.tolerance) return *best;
  Reference numerical = transport_reference(problem, settings);
  if (!best || worst_error(numerical, settings.norm) < worst_error(*best, settings.norm)) {
    return numerical;
  }
  best->tolerance_met = false;
  return *best;
}

}  // namespace radverify
