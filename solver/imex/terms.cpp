#include "solver/imex/terms.hpp"

namespace radverify {

SchemeTerms::SchemeTerms(Discretisation& run)
    : medium(run),
      system(run),
      limiter(run),
      collisions(run, medium),
      ends(run, medium, system),
      run_(run),
      kept_(run.grid.rows(1)) {
  if (run.closure.perturbed) correction.emplace(run, medium, system, collisions);
  if (SlowWaves::concern(run)) slow_waves_.emplace(run, system);
}

void SchemeTerms::write_divergence(double t, bool solved, std::vector<Wall>& walls,
                                   Rows& divergence) {
  if (run_.moments == 1) return;  // diffusion has no explicit flux
  system.join_fluxes(t);
  if (slow_waves_) slow_waves_->spare();
  if (run_.grid.modes == 1) keep_diffusion_limit();
  if (correction) correction->couple_faces();
  walls.clear();
  for (const End& end : ends.all()) {
    const FaceState& inside = system.inside(end, correction ? correction->at(end) : 0);
    const auto on_face =
        correction && solved ? std::optional(correction->on_face(end)) : std::nullopt;
    walls.push_back({end, ends.write(end, inside, t, on_face)});
  }
  system.write_divergence(divergence);
}

void SchemeTerms::add_mirrors(std::vector<Wall>& walls) const {
  for (const End& end : run_.grid.boundaries()) {
    if (run_.boundary(end).type != BoundaryType::reflecting) continue;
    // An odd moment vanishes at a mirror, and so does the flux of an even one.
    walls.push_back({end, {.prescribed = run_.closure.order % 2 == 1}});
  }
}

/// At degree 0 the Lax-Friedrichs term is a diffusion h/2, which in thick cells would swamp the
/// true 1 / (3 sigma_t); it is scaled by 1 / (1 + (sigma_t h)^2). Higher degrees become continuous.
void SchemeTerms::keep_diffusion_limit() {
  const Grid& grid = run_.grid;
  grid.join_traces(0, 0, kept_[0],
                   [energy = system.moment(0), total = medium.total(), width = grid.widths()](
                       int left, int right, int) {
                     const double depth = total[left] * width[left] * total[right] * width[right];
                     return (energy[right] - energy[left]) / 2 * depth / (1 + depth);
                   });
  RowSum{{1, system.faces(0)}, {1, kept_[0]}}.write(system.faces(0), grid.stride);
}

}  // namespace radverify
