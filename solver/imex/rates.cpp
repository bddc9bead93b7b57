#include "solver/imex/rates.hpp"

#include <algorithm>

namespace radverify {
namespace {

/// Cells are limited up to this many mean free paths, and not at all from twice as many.
constexpr double limited_depth = 2;

}  // namespace

Rates::Rates(Discretisation& run, SchemeTerms& terms, OrdinaryStep ordinary)
    : evolving(run.ledger_row() / run.grid.modes),
      blocks(evolving + (terms.correction ? 1 : 0)),
      run_(run),
      grid_(run.grid),
      terms_(terms),
      ordinary_(ordinary),
      state_(run.make_state()),
      limited_(state_),
      divergence_(state_),
      change_(state_),
      spared_(grid_.rows(1)),
      shares_(grid_.rows(2)) {}

Rows Rates::unknowns_of(const Rows& state) const {
  Rows unknowns = make_unknowns();
  for (int block = 0; block < evolving; ++block) {
    grid_.to_nodes(state[row(block)], unknowns[row(block)]);
  }
  for (int n = 0; n < grid_.nodes && terms_.correction; ++n) {
    std::copy_n(terms_.correction->solver().uncontrolled() + n * grid_.stride, grid_.cells,
                unknowns[row(evolving) + n]);
  }
  return unknowns;
}

void Rates::write_state(const Rows& unknowns, Rows& state) const {
  for (int block = 0; block < evolving; ++block) {
    grid_.to_modes(unknowns[row(block)], state[row(block)]);
  }
}

void Rates::hold(const Rows& unknowns, double t) {
  write_state(unknowns, state_);
  run_.energy_scale = row_largest(state_[0], grid_.stride);
  if (!terms_.correction) return;
  terms_.medium.update(t, unknowns[row(material_block())]);
  terms_.correction->find_fronts(state_, ordinary_.gamma, ordinary_.order);
  std::copy_n(terms_.correction->diffusive_share(), grid_.stride, spared_[0]);
}

const double* Rates::stiffness(int block) const {
  if (block == 0 || block >= evolving) return nullptr;
  return block == material_block() ? terms_.medium.absorption() : terms_.medium.total();
}

/// An opaque cell has no waves for a limiter to tame, and its closure is the isotropic one whatever
/// its moments. At a cold front the limiters would only hold the front back and let it go by turns,
/// at the cost of many steps. Its undershoots are limited when the state is handed back.
void Rates::limit() {
  const int stride = grid_.stride;
  double* transparent = shares_[0];
  std::fill_n(transparent, stride, 2.0);
  for (int n = 0; n < grid_.nodes; ++n) {
    for_each_lane(stride, [=, opacity = terms_.medium.total() + n * stride, width = grid_.widths(),
                           weight = grid_.rule.weights[n] / 2 / limited_depth](int j) {
      transparent[j] -= weight * opacity[j] * width[j];
    });
  }
  for_each_lane(stride, [=, spared = shares_[1], diffusive = spared_[0]](int j) {
    transparent[j] = clamped(transparent[j], 0, 1);
    spared[j] = transparent[j] > 0 ? diffusive[j] : 1;
  });
  std::copy_n(state_[0], state_.size(), limited_[0]);
  slopes_limited_ = terms_.limiter.limit_modes(
      limited_, {shares_[1], terms_.correction ? terms_.correction->shocked() : nullptr});
  for (int row = 0; row < run_.ledger_row(); ++row) {
    for_each_lane(stride, [=, limited = limited_[row], state = state_[row]](int j) {
      limited[j] = state[j] + transparent[j] * (limited[j] - state[j]);
    });
  }
}

void Rates::evaluate(const Rows& unknowns, double t, Rows& rates) {
  write_state(unknowns, state_);
  terms_.medium.update(t, unknowns[row(material_block())]);
  limit();
  add_fluxes(unknowns, t, rates);
  add_collisions(unknowns, rates);
}

void Rates::add_fluxes(const Rows& unknowns, double t, Rows& rates) {
  std::optional<Correction>& correction = terms_.correction;
  terms_.system.evaluate(limited_);
  if (correction) {
    terms_.collisions.look_at(unknowns[0], unknowns[row(material_block())]);
    correction->impose(unknowns[row(evolving)]);
  }
  terms_.write_divergence(t, false, walls_, divergence_);
  for_each_lane(change_.size(), [change = change_[0], limited = limited_[0], state = state_[0],
                                 divergence = divergence_[0], pace = 1 / ordinary_.length](int i) {
    change[i] = pace * (limited[i] - state[i]) - divergence[i];
  });
  if (correction) {
    const std::span<const End> ends = terms_.ends.all();
    walls_.resize(ends.size());
    for (std::size_t i = 0; i < ends.size(); ++i) {
      walls_[i] = {ends[i],
                   terms_.ends.condition(ends[i], state_, t).value_or(walls_[i].condition)};
    }
    terms_.add_mirrors(walls_);
    correction->add_rate(state_, walls_, t, change_, rates[row(evolving)]);
  }
  for (int block = 0; block < evolving; ++block)
    grid_.to_nodes(change_[row(block)], rates[row(block)]);

  double* inflow = rates[row(blocks)];
  inflow[0] = inflow[grid_.cells - 1] = 0;
  for (const End& end : grid_.boundaries()) {
    inflow[end.cell] -=
        end.normal * grid_.face_areas()[end.face] *
        (run_.moments == 1 ? correction->on_face(end) : terms_.system.faces(0)[end.face]);
  }
}

void Rates::add_collisions(const Rows& unknowns, Rows& rates) const {
  const Medium& medium = terms_.medium;
  const int size = grid_.nodes * grid_.stride;
  const auto add = [&](int block, const double* values) {
    RowSum{{1, rates[row(block)]}, {1, values}}.write(rates[row(block)], size);
  };
  add(0, medium.source());
  for (int block = 0; block < evolving && run_.problem.manufactured; ++block) {
    add(block, medium.forcing(block));
  }
  const auto damp = [&](int l, const double* opacity) {
    for_each_lane(size, [=, rate = rates[row(l)], u = unknowns[row(l)]](int i) {
      rate[i] -= opacity[i] * u[i];
    });
  };
  for (int l = 1; l < run_.moments; ++l) damp(l, medium.total());
  const double* energy = unknowns[0];
  const double* absorption = medium.absorption();
  if (run_.problem.material) {
    const double* material = unknowns[row(material_block())];
    double* heating = rates[row(material_block())];
    add(0, heating);
    for (int i = 0; i < size; ++i)
      heating[i] += absorption[i] * (energy[i] - medium.emission(material[i]));
    return;
  }
  damp(0, absorption);
  double* lost = rates[row(blocks) + 1];
  for (int n = 0; n < grid_.nodes; ++n) {
    for_each_lane(
        grid_.stride, [=, first = n * grid_.stride, volume = grid_.node_volumes()](int j) {
          lost[j] =
              (n > 0 ? lost[j] : 0) + volume[first + j] * absorption[first + j] * energy[first + j];
        });
  }
}

}  // namespace radverify
