#include "convergence/paper/claims.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "convergence/paper/shapes.hpp"

namespace radverify {
namespace {

/// "Close", "similar" and "large" all turn on this relative L1 distance.
constexpr double closeness = 0.1;

using Claims = std::vector<Claim>;

double doubt_in(const FieldError& error) {
  return error.discretisation_error + error.relative_uncertainty();
}

/// What `judge` finds of the two errors at a time, if it finds the same with every boundary flux.
template <class Judge>
ClaimStatus with_every_flux(const PaperCase& study, std::size_t time, const Judge& judge) {
  const ClaimStatus finding = judge(study.error("m1", time), study.error("pm1", time));
  for (const FluxTrial& trial : study.comparison.trials) {
    const FieldError* m1 = trial.error("m1", study.reference(time).time);
    const FieldError* pm1 = trial.error("pm1", study.reference(time).time);
    if (m1 == nullptr || pm1 == nullptr || judge(*m1, *pm1) != finding)
      return ClaimStatus::undecided;
  }
  return finding;
}

ClaimStatus is_close(const FieldError& error) {
  return is_below(error.relative(), closeness, doubt_in(error) + error.boundary_spread);
}

/// Whether the model's error is below `share` of its rival's at each of these times.
ClaimStatus wins(const PaperCase& study, const std::string& model,
                 std::initializer_list<std::size_t> times, double share = 1) {
  const auto judge = [&](const FieldError& m1, const FieldError& pm1) {
    const FieldError& own = model == "m1" ? m1 : pm1;
    const FieldError& rival = model == "m1" ? pm1 : m1;
    return is_below(own.relative(), share * rival.relative(),
                    doubt_in(own) + share * doubt_in(rival));
  };
  ClaimStatus finding = ClaimStatus::confirmed;
  for (const std::size_t time : times)
    finding = std::max(finding, with_every_flux(study, time, judge));
  return finding;
}

std::string both_errors(const PaperCase& study, std::initializer_list<std::size_t> times) {
  std::string text;
  for (const std::size_t time : times) {
    text += fmt::format("{}t = {:g}: M1 {:.1f}%, PM1 {:.1f}%", text.empty() ? "" : "; ",
                        study.reference(time).time, 100 * study.error("m1", time).relative(),
                        100 * study.error("pm1", time).relative());
  }
  return text;
}

/// The distance between M1 and PM1 at the last time, and whether that is close.
std::pair<double, ClaimStatus> mutual_distance(const PaperCase& study) {
  const std::size_t last = study.last();
  const Problem& problem = study.comparison.problem;
  const double distance = distance_within(study.m1(last), study.pm1(last), study.reference(last),
                                          problem.x_left, problem.x_right);
  return {distance,
          is_below(distance, closeness,
                   doubt_in(study.error("m1", last)) + doubt_in(study.error("pm1", last)))};
}

Claims two_beam_claims(const PaperCase& study) {
  constexpr double width = 0.02;
  const double m1_jump = abruptness(study.m1(1), -0.4, 0.4, width);
  const double pm1_jump = abruptness(study.pm1(1), -0.4, 0.4, width);
  const double centre = energy_at(study.pm1(0), 0) / energy_at(study.reference(0), 0) - 1;
  const double kink = sharpest_kink(study.pm1(1), study.reference(1), 0, 0.45, width);
  return {{"M1 forms a shock that stays in the steady state.",
           "At t = 3, the largest change of E over a width of 0.02 is more than half that over "
           "0.08; a smooth curve gives a quarter.",
           fmt::format("ratio {:.2f}", m1_jump), is_below(0.5, m1_jump)},
          {"PM1 passes through a false rise of E in the centre.",
           "At t = 0.6, E(0) is more than 10% above transport.",
           fmt::format("{:+.1f}%", 100 * centre), is_below(closeness, centre)},
          {"PM1's steady state is continuous.", "The same ratio as for M1's shock is below a half.",
           fmt::format("ratio {:.2f}", pm1_jump), is_below(pm1_jump, 0.5)},
          {"PM1's steady state has kinks near x = ±0.3.",
           "The error bends most sharply within 0.05 of there.", fmt::format("|x| = {:.3f}", kink),
           is_below(std::abs(kink - 0.3), 0.05)},
          {"PM1 is closer to transport throughout.", "It wins at both times.",
           both_errors(study, {0, 1}), wins(study, "pm1", {0, 1})}};
}

Claims source_beam_claims(const PaperCase& study) {
  const FieldError& early = study.error("m1", 0);
  const FieldError& late = study.error("m1", 3);
  const double near_beam =
      distance_within(study.m1(3), study.reference(3), study.reference(3), 0, 1);
  const double drift = unsteadiness(study.comparison.problem, study.reference(3));
  return {{"M1 drifts from transport once the beam meets the source.",
           "Its error at t = 4 is more than twice that at t = 0.5.",
           fmt::format("{:.1f}% against {:.1f}%", 100 * late.relative(), 100 * early.relative()),
           is_below(2 * early.relative(), late.relative(), 2 * doubt_in(early) + doubt_in(late))},
          {"The steady state is reached at t = 4.",
           "Transport's energy changes at less than 1% of the rate at which it is supplied.",
           fmt::format("{:.1f}%", 100 * drift), is_below(drift, 0.01)},
          {"M1 is then far off for x ≤ 1.", "Its error there is above 10%.",
           fmt::format("{:.1f}%", 100 * near_beam), is_below(closeness, near_beam, doubt_in(late))},
          {"PM1 agrees much better with transport.",
           "Its error is less than half of M1's at t = 2 and 4.", both_errors(study, {2, 3}),
           wins(study, "pm1", {2, 3}, 0.5)}};
}

Claims gaussian_claims(const PaperCase& study) {
  const auto crest = [](const Profile& profile) {
    return peak_energy(profile) / energy_at(profile, 0);
  };
  constexpr double visible = 1.05;
  double pm1_crest = 0;
  double height = INFINITY;
  double width = 0;
  for (std::size_t time = 0; time <= study.last(); ++time) {
    pm1_crest = std::max(pm1_crest, crest(study.pm1(time)));
    if (time == study.last()) break;
    height = std::min(height, energy_at(study.pm1(time), 0) / energy_at(study.reference(time), 0));
    width =
        std::max(width, outer_edge(study.pm1(time), 0.5) / outer_edge(study.reference(time), 0.5));
  }
  const double reach = outer_edge(study.pm1(0), 0.01) / outer_edge(study.reference(0), 0.01);
  return {
      {"M1 shows waves, which wash out later.",
       "Its largest E is more than 1.05 E(0) at t = 1, and less at t = 10.",
       fmt::format("{:.2f} and {:.2f}", crest(study.m1(0)), crest(study.m1(3))),
       std::max(is_below(visible, crest(study.m1(0))), is_below(crest(study.m1(3)), visible))},
      {"PM1 shows no such waves.", "Its largest E is below 1.05 E(0) at every time.",
       fmt::format("at most {:.2f}", pm1_crest), is_below(pm1_crest, visible)},
      {"PM1's bell is higher and narrower than transport's.",
       "E(0) is larger and the width at half height smaller, at t = 1, 2 and 3.",
       fmt::format("at least {:.2f} times as high, at most {:.2f} times as wide", height, width),
       std::max(is_below(1, height), is_below(width, 1))},
      {"Early on, PM1 spreads at about half the true speed.",
       "At t = 1, E falls to 1% of its peak at 0.35 to 0.65 of transport's distance.",
       fmt::format("{:.2f}", reach), is_below(std::abs(reach - 0.5), 0.15)},
      {"By t = 10 all three agree reasonably.", "Both errors are below 10%.",
       both_errors(study, {3}),
       std::max(is_close(study.error("m1", 3)), is_close(study.error("pm1", 3)))}};
}

/// The largest change that smoothing the source makes to a tabulated E, over the largest E then.
double effect_of_smoothing(const PaperCase& study, const PrintedDigits& digits) {
  double effect = 0;
  for (const Profile& smooth : study.comparison.reference.solution.profiles) {
    for (const PrintedValue& sharp : digits.tables.front().values) {
      if (sharp.parameter != 1 || sharp.material || sharp.t != smooth.time ||
          sharp.x > smooth.edges.back())
        continue;
      effect = std::max(
          effect, std::abs(energy_at(smooth, sharp.x) - sharp.analytic) / energy_at(smooth, 0));
    }
  }
  return effect;
}

Claims su_olson_claims(const PaperCase& study, const PrintedDigits& digits) {
  const double smoothing = effect_of_smoothing(study, digits);
  ClaimStatus m1_close = ClaimStatus::confirmed;
  double m1_worst = 0;
  std::vector<double> steeper;
  for (std::size_t time = 0; time <= study.last(); ++time) {
    m1_close = std::max(m1_close, is_close(study.error("m1", time)));
    m1_worst = std::max(m1_worst, study.error("m1", time).relative());
    if (time == study.last()) break;
    steeper.push_back(largest_change(study.pm1(time), 0.45, 0.55, 0.05) /
                      largest_change(study.m1(time), 0.45, 0.55, 0.05));
  }
  const auto [distance, similar] = mutual_distance(study);
  return {{"The smoothed source may be compared with the table for the sharp one.",
           "Smoothing moves no tabulated E by 1% of the peak.",
           fmt::format("at most {:.2g}%", 100 * smoothing), is_below(smoothing, 0.01)},
          {"M1 is close to transport throughout.", "Its error is below 10% at every time.",
           fmt::format("at most {:.1f}%", 100 * m1_worst), m1_close},
          {"Early on, PM1 is steeper than M1 near x = 0.5.",
           "Its largest change over 0.05 there is larger, up to t = 1.",
           fmt::format("{:.2f} times as large", fmt::join(steeper, ", ")),
           is_below(1, std::ranges::min(steeper))},
          {"Early on, PM1 is further from transport.", "M1 wins at every time up to t = 1.",
           both_errors(study, {0, 1, 2}), wins(study, "m1", {0, 1, 2})},
          {"At t = 3.16228 the two are close to each other.", "They differ by less than 10%.",
           fmt::format("{:.1f}%", 100 * distance), similar},
          {"Both are then close to transport too.", "Both errors are below 10%.",
           both_errors(study, {3}),
           std::max(is_close(study.error("m1", 3)), is_close(study.error("pm1", 3)))}};
}

Claims marshak_claims(const PaperCase& study, const PaperCase& isotropic) {
  const auto [distance, similar] = mutual_distance(study);
  const double m1 = energy_at(study.m1(0), 0.25);
  const double same_inflow = energy_at(study.reference(0), 0.25) / m1;
  return {{"M1 and PM1 are very similar.", "They differ by less than 10%.",
           fmt::format("{:.1f}%", 100 * distance), similar},
          {"The reference decays much more strongly than both.",
           "With the same inflow, its E at x = 0.25 cm is below half of M1's.",
           fmt::format("{:.2f} of M1's; {:.2f} if the reference alone gets isotropic inflow",
                       same_inflow, energy_at(isotropic.reference(0), 0.25) / m1),
           is_below(same_inflow, 0.5)}};
}

Claims general_claims(const std::vector<PaperCase>& cases, const ClosureCurves& closure) {
  const auto gains_little = [](const FieldError& m1, const FieldError& pm1) {
    return is_below(0.9 * m1.relative(), pm1.relative(), doubt_in(m1) + doubt_in(pm1));
  };
  ClaimStatus no_gain = ClaimStatus::confirmed;
  std::string ratios;
  for (const PaperCaseName name : {gaussian_case, su_olson_case, marshak_case}) {
    const FieldError& m1 = cases[name].error("m1", cases[name].last());
    const FieldError& pm1 = cases[name].error("pm1", cases[name].last());
    no_gain = std::max(no_gain, with_every_flux(cases[name], cases[name].last(), gains_little));
    ratios += fmt::format("{}{} {:.2f}", ratios.empty() ? "" : ", ", paper_case_names[name],
                          pm1.relative() / m1.relative());
  }
  return {{"PM1's waves are faster than light, up to about 9.12 c.",
           "The largest eigenvalue over all f and scattering ratios is within 1% of that.",
           fmt::format("{:.3f} c", closure.fastest_wave),
           is_below(std::abs(closure.fastest_wave / 9.12 - 1), 0.01)},
          {"Where M1 forms no false shock, PM1 gains little or nothing.",
           "On the three other cases, its last error is more than 0.9 of M1's.", ratios, no_gain}};
}

}  // namespace

ClaimStatus is_below(double value, double bound, double uncertainty) {
  if (value + uncertainty < bound) return ClaimStatus::confirmed;
  return value - uncertainty >= bound ? ClaimStatus::not_confirmed : ClaimStatus::undecided;
}

std::vector<Claim> judge_claims(const std::vector<PaperCase>& cases, const ClosureCurves& closure,
                                const PrintedDigits& digits) {
  Claims all;
  const auto add = [&](const char* subject, const Claims& claims) {
    for (const Claim& claim : claims) all.emplace_back(claim).subject = subject;
  };
  add(paper_case_names[two_beam_case], two_beam_claims(cases[two_beam_case]));
  add(paper_case_names[source_beam_case], source_beam_claims(cases[source_beam_case]));
  add(paper_case_names[gaussian_case], gaussian_claims(cases[gaussian_case]));
  add(paper_case_names[su_olson_case], su_olson_claims(cases[su_olson_case], digits));
  add(paper_case_names[marshak_case],
      marshak_claims(cases[marshak_case], cases[isotropic_marshak_case]));
  add("in general", general_claims(cases, closure));
  return all;
}

}  // namespace radverify
