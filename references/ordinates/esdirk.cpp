#include "references/ordinates/esdirk.hpp"

#include <algorithm>

namespace radverify {
namespace {

using TableauRow = std::array<double, Esdirk::stages>;

constexpr double diagonal = 0.25;
constexpr TableauRow stage_times{0, 0.5, 83.0 / 250, 31.0 / 50, 17.0 / 20, 1};
constexpr std::array<TableauRow, Esdirk::stages> tableau{{
    {},
    {0.25, diagonal},
    {8611.0 / 62500, -1743.0 / 31250, diagonal},
    {5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108, diagonal},
    {15267082809.0 / 155376265600, -71443401.0 / 120774400, 730878875.0 / 902184768,
     2285395.0 / 8070912, diagonal},
    {82889.0 / 524892, 0, 15625.0 / 83664, 69875.0 / 102672, -2260.0 / 8211, diagonal},
}};
constexpr TableauRow embedded{4586570599.0 / 29645900160, 0,
                              178811875.0 / 945068544,    814220225.0 / 1159782912,
                              -3700637.0 / 11593932,      61727.0 / 225920};

struct Term {
  double weight;
  const KineticState* state;
};

template <class Number>
void combine_field(std::vector<Number> KineticState::* field, const std::vector<Term>& terms,
                   KineticState& result) {
  vectorised([&] {
    // In blocks that stay in the cache from one term to the next.
    constexpr std::size_t block = 4096 / sizeof(Number);
    Number* sum = (result.*field).data();
    for (std::size_t begin = 0; begin < (result.*field).size(); begin += block) {
      const std::size_t end = std::min(begin + block, (result.*field).size());
      for (const Term& term : terms) {
        const double weight = term.weight;
        const Number* values = (term.state->*field).data();
        if (&term == terms.data()) {
          for (std::size_t i = begin; i < end; ++i) sum[i] = weight * values[i];
        } else {
          for (std::size_t i = begin; i < end; ++i) sum[i] += weight * values[i];
        }
      }
    }
  });
}

void combine_moments(const std::vector<Term>& terms, KineticState& result) {
  for (const auto field : {&KineticState::energy, &KineticState::material,
                           &KineticState::uncollided_energy, &KineticState::tallies}) {
    combine_field(field, terms, result);
  }
}

void combine_states(const std::vector<Term>& terms, KineticState& result) {
  combine_field(&KineticState::intensity, terms, result);
  combine_field(&KineticState::uncollided, terms, result);
  combine_moments(terms, result);
}

}  // namespace

Esdirk::Esdirk(ImplicitStep& implicit, const FieldNorm& norm, double tolerance)
    : implicit_(implicit),
      norm_(norm),
      tolerance_(tolerance),
      state_(implicit.initial_state()),
      start_(state_),
      stage_(state_) {
  rates_.fill(state_);
}

bool Esdirk::restart(double t, double dt, TimeWindow window, FieldSizes least) {
  combine_moments({{1, &state_}}, stage_);
  if (!implicit_.solve(std::clamp(t + dt, window.first, window.last), dt, state_, stage_,
                       1e-5 * tolerance_, least)) {
    return false;
  }
  combine_states({{1 / dt, &stage_}, {-1 / dt, &state_}}, rates_.back());
  accept();
  return true;
}

std::optional<double> Esdirk::attempt(double t, double dt, TimeWindow window, FieldSizes least) {
  const double implicit_dt = diagonal * dt;
  for (int i = 1; i < stages; ++i) {
    std::vector<Term> terms{{1, &state_}};
    for (int j = 0; j < i; ++j) terms.push_back({dt * tableau[i][j], &rates_[j]});
    combine_states(terms, start_);
    // The guess takes the rate as linear in time, through the first stage and the latest.
    const double ahead = i > 1 ? stage_times[i] / stage_times[i - 1] : 1;
    combine_moments({{1, &start_},
                     {implicit_dt * ahead, &rates_[i - 1]},
                     {implicit_dt * (1 - ahead), rates_.data()}},
                    stage_);
    const double time = std::clamp(t + stage_times[i] * dt, window.first, window.last);
    if (!implicit_.solve(time, implicit_dt, start_, stage_, tolerance_, least)) return std::nullopt;
    combine_states({{1 / implicit_dt, &stage_}, {-1 / implicit_dt, &start_}}, rates_[i]);
  }
  std::vector<Term> terms(stages);
  for (int j = 0; j < stages; ++j) terms[j] = {dt * (tableau.back()[j] - embedded[j]), &rates_[j]};
  combine_moments(terms, start_);
  const FieldSizes size = implicit_.sizes(stage_, least);
  const auto share = [](double error, double whole) { return error == 0 ? 0 : error / whole; };
  return std::max(share(norm_(start_.energy) + uncollided_weight * norm_(start_.uncollided_energy),
                        size.energy),
                  share(norm_(start_.material), size.material));
}

void Esdirk::accept() {
  std::swap(state_, stage_);
  std::swap(rates_.front(), rates_.back());
}

}  // namespace radverify
