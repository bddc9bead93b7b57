#include "solver/boundaries/open_ends.hpp"

#include <utility>

#include "solver/boundaries/choice.hpp"

namespace radverify {
namespace {

/// The factor between moment l along x and the same counted inwards. A flux of it takes that of
/// l + 1.
double inward_sign(const End& end, int l) {
  return l % 2 == 1 ? -end.normal : 1;
}

void turn_inwards(const End& end, FaceState& state) {
  const int count = static_cast<int>(state.moments.size());
  for (int l = 0; l < count; ++l) {
    state.moments[l] *= inward_sign(end, l);
    state.fluxes[l] *= inward_sign(end, l + 1);
  }
  state.correction *= inward_sign(end, count);
}

std::unique_ptr<OpenEnd> make_open_end(const EndChoice& choice) {
  const Closure& closure = choice.closure;
  if (choice.flux == BoundaryFlux::ghost && !choice.prescribes_energy)
    return make_ghost_end(choice);
  if (closure.order == 0 || closure.linear) return make_polynomial_end(choice);
  return closure.order == 1 ? make_two_moment_end(choice) : make_entropy_end(choice);
}

}  // namespace

OpenEnds::OpenEnds(const Discretisation& run, const Medium& medium, MomentSystem& system)
    : run_(run),
      medium_(medium),
      system_(system),
      flux_(chosen_boundary_flux(run.closure, run.settings)),
      inside_(run.moments),
      outside_(run.moments),
      values_(run.moments) {}

std::span<const End> OpenEnds::all() {
  if (std::exchange(medium_version_, medium_.void_changes()) == medium_.void_changes()) return all_;
  const Grid& grid = run_.grid;
  all_.clear();
  for (const End& end : grid.boundaries()) {
    if (run_.boundary(end).type != BoundaryType::reflecting) all_.push_back(end);
  }
  if (!run_.closure.perturbed || run_.closure.linear || run_.closure.order != 1) return all_;
  for (int face = grid.periodic ? 0 : 1; face < grid.cells; ++face) {
    const int behind = (face + grid.cells - 1) % grid.cells;
    if (medium_.occupied()[behind] > medium_.occupied()[face]) {
      all_.push_back({1, 1, behind, face, grid.right_point * grid.stride + behind});
    } else if (medium_.occupied()[behind] < medium_.occupied()[face]) {
      all_.push_back({0, -1, face, face, grid.left_point * grid.stride + face});
    }
  }
  return all_;
}

OpenEnd& OpenEnds::at(const End& end) {
  if (!run_.grid.is_boundary(end)) {
    if (!void_edge_)
      void_edge_ = make_two_moment_end({run_.closure, BoundaryFlux::riemann, true, false, true});
    return *void_edge_;
  }
  const bool perturbed = run_.closure.perturbed && medium_.occupied()[end.cell] > 0;
  std::unique_ptr<OpenEnd>& open = ends_[end.side][perturbed ? 1 : 0];
  if (!open) {
    open = make_open_end({run_.closure, flux_, perturbed,
                          run_.boundary(end).type == BoundaryType::prescribed_energy});
  }
  return *open;
}

const FaceState& OpenEnds::outside(const End& end, double t) {
  if (!run_.grid.is_boundary(end)) {
    const Grid& grid = run_.grid;
    const int cell = (end.cell + static_cast<int>(end.normal) + grid.cells) % grid.cells;
    outside_ = system_.inside(
        {.entry = (end.side == 0 ? grid.right_point : grid.left_point) * grid.stride + cell});
  } else {
    outside_ = system_.outside(end, t);
  }
  outside_.fluxes.back() -= outside_.correction;
  turn_inwards(end, outside_);
  return outside_;
}

EndCondition OpenEnds::along_x(const End& end, EndCondition inward) const {
  inward.value *= inward_sign(end, run_.closure.order + (inward.prescribed ? 0 : 1));
  return inward;
}

EndCondition OpenEnds::write(const End& end, const FaceState& inside, double t,
                             std::optional<double> solved) {
  inside_ = inside;
  turn_inwards(end, inside_);
  const auto [inward, coupling] = at(end).write(inside_, outside(end, t), values_);
  if (!coupling.empty()) {
    const int n = run_.closure.order;
    const double on_face = solved ? inward_sign(end, n + 1) * *solved
                                  : inward.correction(-1, inside_.moments[n], inside_.correction);
    for (int l = 0; l < n; ++l) values_[l] += coupling[l] * (on_face - inside_.correction);
  }
  for (int l = 0; l < run_.moments; ++l) {
    run_.grid.set_face(system_.faces(l), end.face, inward_sign(end, l + 1) * values_[l]);
  }
  return along_x(end, inward);
}

std::optional<EndCondition> OpenEnds::condition(const End& end, const Rows& state, double t) {
  const int last = run_.closure.order;
  for (int l = 0; l < last; ++l) {
    values_[l] = inward_sign(end, l) * run_.grid.trace(state[run_.moment_row(l)], end);
  }
  const std::optional<EndCondition> inward =
      at(end).condition(std::span(values_).first(last), outside(end, t));
  return inward ? std::optional(along_x(end, *inward)) : std::nullopt;
}

}  // namespace radverify
