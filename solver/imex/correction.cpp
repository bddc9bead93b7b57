#include "solver/imex/correction.hpp"

#include <algorithm>

#include "solver/closures/eddington_closure.hpp"
#include "solver/integrator.hpp"

namespace radverify {

Correction::Correction(Discretisation& run, const Medium& medium, MomentSystem& system,
                       Collisions& collisions)
    : run_(run),
      grid_(run.grid),
      medium_(medium),
      system_(system),
      collisions_(collisions),
      solver_(grid_, run.closure.control),
      size_(grid_.nodes * grid_.stride),
      ahead_(make_record()),
      damping_(grid_.rows(grid_.nodes)),
      target_(damping_),
      drive_(damping_),
      points_(grid_.rows(grid_.points)),
      modal_(grid_.rows(grid_.modes)),
      faces_(grid_.rows(2)),
      smoothness_(grid_.rows(2)) {}

Rows Correction::make_record() const {
  return grid_.rows(boundary_row() + 1);
}

void Correction::record_coefficients(Rows& record) const {
  const ClosureBatch& closure = system_.coefficients();
  std::copy_n(closure.convection, size_, record[row(convection)]);
  std::copy_n(closure.lower, size_, record[row(lower)]);
  std::copy_n(closure.upper, size_, record[row(upper)]);
  for (int m = 0; m < run_.moments; ++m) {
    std::copy_n(closure.diffusion[m], size_, record[row(first_diffusion + m)]);
  }
}

void Correction::subtract_cross_term(const Rows& state, int m, double t) {
  const double* u = points_[0];
  grid_.to_points(state[run_.moment_row(m)], points_[0]);
  // With two moments, diffusion ties F to E so that E drifts along F: its trace is taken upwind.
  constexpr double up = 20;
  const double sharpness = run_.moments == 2 ? up : 0;
  const auto upwind = [=, energy = system_.moment(0), flux = system_.moment(1)](int a, int b) {
    return clamped(sharpness * reduced_flux(energy[a] + energy[b], flux[a] + flux[b]), -1, 1);
  };
  grid_.join_traces(grid_.left_point, grid_.right_point, faces_[0], [=](int left, int right, int) {
    return lax_friedrichs(upwind(left, right) * u[left], u[left], upwind(left, right) * u[right],
                          u[right]);
  });
  for (const End& end : grid_.ends()) {
    if (grid_.periodic) break;
    if (run_.boundary(end).type == BoundaryType::reflecting) {
      if (m % 2 == 1) faces_[0][end.face] = 0;
    } else {
      const double gap = system_.outside(end, t).moments[m] - u[end.entry];
      faces_[0][end.face] += gap * (1 - end.normal * upwind(end.entry, end.entry)) / 2;
    }
  }
  grid_.differentiate(u, faces_[0], modal_[0]);
  grid_.to_nodes(modal_[0], target_[0]);
  for_each_lane(size_, [drive = drive_[0], diffusion = ahead_[row(first_diffusion + m)],
                        gradient = target_[0]](int i) { drive[i] -= diffusion[i] * gradient[i]; });
}

void Correction::write_drive(const Rows& state, double t) {
  const int n = run_.closure.order;
  double* drive = drive_[0];
  double* diffusivity = ahead_[row(first_diffusion + n)];
  for_each_lane(size_, [=, eta = ahead_[row(convection)], energy = collisions_.energy(),
                        emission = collisions_.emission(), scattering = medium_.scattering(),
                        absorption = medium_.absorption(), source = medium_.source()](int i) {
    drive[i] = eta[i] * (scattering[i] * energy[i] + absorption[i] * emission[i] + source[i]);
  });
  for (int m = 0; m < n && !run_.closure.linear; ++m) subtract_cross_term(state, m, t);
  constexpr double xs = 1;
  if (n == 1) {
    // The gradient of F sees the flux that E's own equation uses, its Lax-Friedrichs term included.
    // dF/dx is then -dE/dt exactly, and hands E the order that the diffusion gives it.
    grid_.to_traces(state[0], points_[0]);
    grid_.join_traces(0, 1, faces_[0], [u = points_[0]](int left, int right, int) {
      return xs * (u[left] - u[right]) / 2;
    });
    std::fill_n(target_[0], size_, 0.0);
    grid_.differentiate(target_[0], faces_[0], modal_[0]);
    grid_.to_nodes(modal_[0], target_[0]);
  }
  // Extrapolation can overshoot where a coefficient changes abruptly.
  for_each_lane(size_,
                [=, path = medium_.mean_free_path(), low = ahead_[row(lower)],
                 high = ahead_[row(upper)], lift = target_[0], lifted = n == 1 ? 1.0 : 0.0](int i) {
                  diffusivity[i] = larger(diffusivity[i], 0) * path[i];
                  drive[i] = drive[i] * path[i] - lifted * diffusivity[i] * lift[i];
                  low[i] = smaller(low[i], 0);
                  high[i] = larger(high[i], 0);
                });
}

RobinCondition Correction::condition(const End& end) const {
  const int n = run_.closure.order;
  if (run_.boundary(end).type == BoundaryType::reflecting) {
    // An odd moment vanishes at a mirror, and so does the flux of an even one.
    return {.transfer = n % 2 == 1 ? 1e100 : 0};
  }
  return {.transfer = n == 0 ? 0.5 : 1, .value = ahead_[boundary_row()][end.side]};
}

void Correction::add_flux(Rows& state, const DiffusionStep& step) {
  // The jump terms of the hybrid fluxes give a smooth solution its order, but would push a front
  // or a beam out of the realizable set. They fade where the control acts or the diffusion is weak.
  const int stride = grid_.stride;
  double* smooth = smoothness_[0];
  std::fill_n(smooth, stride, 1.0);
  constexpr double k1 = 10, k2 = 10, k0 = 1;
  for (int n = 0; n < grid_.nodes && run_.moments > 1; ++n) {
    for_each_lane(
        stride, [=, delta = solver_.delta() + n * stride, inverse = grid_.inverse_widths(),
                 diffusivity = step.diffusivity + n * stride](int j) {
          const double free = larger(1 - k2 * (1 - delta[j]), 0);
          smooth[j] = smaller(smooth[j], k0 * smaller(free, k1 * diffusivity[j] * inverse[j]));
        });
  }
  grid_.join_traces(0, 0, smoothness_[1],
                    [=](int left, int right, int) { return smaller(smooth[left], smooth[right]); });

  const double* z = solver_.correction_traces();
  const double* u = solver_.solution_traces();
  double* faces = faces_[0];
  grid_.join_traces(0, 1, faces, [=, share = smoothness_[1]](int left, int right, int face) {
    return lax_friedrichs(share[face] * u[left], z[left], share[face] * u[right], z[right]);
  });
  for (const End& end : grid_.ends()) {
    if (grid_.periodic) break;
    const RobinCondition& robin = step.ends[end.side];
    const double outgoing = at(end) + end.normal * u[end.side * stride + end.cell];
    faces[end.face] = (robin.value + robin.transfer * outgoing) / (1 + robin.transfer);
  }
  grid_.differentiate(solver_.correction(), faces, modal_[0]);
  double* last = state[run_.moment_row(run_.closure.order)];
  RowSum{{1, last}, {-step.gamma, modal_[0]}}.write(last, modal_.size());
  if (run_.moments == 1) {
    state[run_.ledger_row()][ledger_inflow] += step.gamma * (faces[0] - faces[grid_.cells]);
  }
}

void Correction::apply(Rows& state, const RowSum& ahead, double gamma, double t,
                       const double* material) {
  ahead.write(ahead_[0], ahead_.size());
  write_drive(state, t);
  const int n = run_.closure.order;
  if (n == 0) {
    collisions_.linearise_exchange(state, gamma, material, damping_[0], target_[0]);
  } else {
    grid_.to_nodes(state[run_.moment_row(n)], target_[0]);
    for_each_lane(size_, [=, damping = damping_[0], total = medium_.total()](int i) {
      damping[i] = 1 + gamma * total[i];
    });
  }
  const DiffusionStep step{.damping = damping_[0],
                           .target = target_[0],
                           .drive = drive_[0],
                           .diffusivity = ahead_[row(first_diffusion + n)],
                           .lower = ahead_[row(lower)],
                           .upper = ahead_[row(upper)],
                           .gamma = gamma,
                           .ends = {condition(grid_.ends()[0]), condition(grid_.ends()[1])}};
  solver_.solve(step, run_.energy_scale);
  add_flux(state, step);
  tally_control(run_, solver_.delta(), system_.moment(0), target_[0]);
}

double Correction::at(const End& end) const {
  return solver_.correction_traces()[end.side * grid_.stride + end.cell];
}

void Correction::record_boundary(const End& end, double t, Rows& record) {
  const int n = run_.closure.order;
  double& face = system_.faces(n)[end.face];
  double& value = record[boundary_row()][end.side];
  if (n == 0) {
    // Marshak's condition: the incoming half-range flux, E/4 - normal F/2, is the outside's.
    const FaceState& outside = system_.outside(end, t);
    value = outside.fluxes[0] - end.normal * outside.moments[0] / 2;
    return;
  }
  // The hybrid flux at an end is z^ = (value + z + normal u) / 2. It is to be the face's flux less
  // the closure's own, which stays explicit.
  const double own = system_.flux(n)[end.entry];
  value = 2 * (face - own) - at(end) - end.normal * system_.moment(n)[end.entry];
  face = own;
}

void Correction::couple_faces() {
  const int before = run_.closure.order - 1;
  grid_.join_traces(
      0, 1, faces_[1],
      [z = solver_.correction_traces(), share = smoothness_[1]](int left, int right, int face) {
        return share[face] * (z[left] - z[right]) / 2;
      });
  double* faces = system_.faces(before);
  RowSum{{1, faces}, {upper_share(before), faces_[1]}}.write(faces, grid_.stride);
}

}  // namespace radverify
