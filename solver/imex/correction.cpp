#include "solver/imex/correction.hpp"

#include <algorithm>

#include "solver/imex/slow_waves.hpp"

namespace radverify {

namespace {

/// Where F diffuses, E's flux damps the jump of the whole pressure: that of the correction, and
/// this share of E's. Without it E has modes that nothing damps. All of E's jump, as in
/// Lax-Friedrichs, is far more than its drift needs, and costs half an order.
constexpr double pressure_share = 1.0 / 3;

/// Diffusion holds a cell while c h is at most this many diffusivities. Past that it is too weak to
/// keep the last moment smooth, as at a beam, and the cell needs Lax-Friedrichs and the limiter.
constexpr double largest_cell_reynolds = 10;

/// A clamped correction does not diffuse at all. The change is spread over delta from 1 to 1 less
/// this, since a switch would amplify round-off.
constexpr double clamp_ramp = 0.1;

}  // namespace

Correction::Correction(Discretisation& run, const Medium& medium, MomentSystem& system,
                       Collisions& collisions)
    : run_(run),
      grid_(run.grid),
      medium_(medium),
      system_(system),
      collisions_(collisions),
      streaming_(grid_),
      solver_(grid_, run.closure.control, run.closure.order),
      guard_(grid_),
      size_(grid_.nodes * grid_.stride),
      energy_drifts_(run.moments == 2 && !run.closure.linear && grid_.modes > 1),
      ahead_(make_record()),
      damping_(grid_.rows(grid_.nodes)),
      target_(damping_),
      drive_(damping_),
      points_(grid_.rows(grid_.points)),
      modal_(grid_.rows(grid_.modes)),
      faces_(grid_.rows(1)),
      face_corrections_(faces_),
      diffusive_(grid_.rows(2)) {
  if (energy_drifts_ && run.closure.level_chords) shock_path_.emplace(grid_, run.closure);
}

void Correction::record_coefficients(Rows& record) const {
  const ClosureBatch& closure = system_.coefficients();
  std::copy_n(closure.convection, size_, record[row(convection)]);
  std::copy_n(closure.lower, size_, record[row(lower)]);
  std::copy_n(closure.upper, size_, record[row(upper)]);
  for (int m = 0; m < run_.moments; ++m) {
    std::copy_n(closure.diffusion[m], size_, record[row(first_diffusion + m)]);
  }
  if (turns()) write_turning(record[row(turning_block())]);
}

void Correction::write_turning(double* block) const {
  const int n = run_.closure.order;
  std::fill_n(block, size_, 0.0);
  for (int m = 0; m <= n; ++m) {
    for_each_lane(size_, [=, weight = turning_of(run_.closure) + (m == n ? n : 0),
                          diffusion = system_.coefficients().diffusion[m], u = system_.moment(m),
                          curvature = grid_.curvatures()](int i) {
      block[i] += weight * curvature[i] * diffusion[i] * u[i];
    });
  }
}

void Correction::find_fronts(const Rows& state, double gamma, int order) {
  if (!guards_fronts()) return;
  guard_.find_fronts(state[0], medium_.mean_free_path(), isotropic_diffusion(run_.closure.order),
                     gamma, order);
}

void Correction::temper_coefficients() {
  const ClosureBatch& latest = system_.coefficients();
  guard_.temper(ahead_[row(convection)], latest.convection);
  for (int m = 0; m < run_.moments; ++m) {
    guard_.temper(ahead_[row(first_diffusion + m)], latest.diffusion[m]);
  }
  if (!turns()) return;
  write_turning(drive_[0]);
  guard_.temper(ahead_[row(turning_block())], drive_[0]);
}

/// Subtracts diffusion[m] times the weak derivative of `values` and `faces_` from the drive.
void Correction::subtract_gradient_term(int m, const double* values) {
  streaming_.gradient(values, faces_[0], modal_[0]);
  grid_.to_nodes(modal_[0], target_[0]);
  for_each_lane(size_, [drive = drive_[0], diffusion = ahead_[row(first_diffusion + m)],
                        gradient = target_[0]](int i) { drive[i] -= diffusion[i] * gradient[i]; });
}

void Correction::subtract_cross_term(const Rows& state, int m, double t) {
  const double* u = points_[0];
  grid_.to_points(state[run_.moment_row(m)], points_[0]);
  // The drift is upwinded: along F, where the means on both sides agree on its sign.
  grid_.join_traces(0, 0, faces_[0],
                    [=, share = energy_drifts_ ? 1.0 : 0.0, flux = state[run_.moment_row(1)],
                     ahead = u + grid_.left_point * grid_.stride,
                     behind = u + grid_.right_point * grid_.stride](int left, int right, int) {
                      const double wind = share * (flux[left] + flux[right]) /
                                          (std::abs(flux[left]) + std::abs(flux[right]) + 1e-300);
                      return lax_friedrichs(wind * behind[left], behind[left], wind * ahead[right],
                                            ahead[right]);
                    });
  for (const auto& [end, condition] : walls_) {
    grid_.set_face(faces_[0], end.face, u[end.entry]);
    if (!grid_.is_boundary(end)) continue;
    double& face = faces_[0][end.face];
    if (run_.boundary(end).type == BoundaryType::reflecting) {
      if (m % 2 == 1) face = 0;
    } else if (condition.prescribed) {
      face = system_.outside(end, t).moments[m];
    } else if (run_.settings.boundary_flux == BoundaryFlux::ghost) {
      face = (face + system_.outside(end, t).moments[m]) / 2;
    }
  }
  subtract_gradient_term(m, u);
  if (shock_path_) shock_path_->see_energy(faces_[0], target_[0]);
}

/// Lets the gradient of F see what is left of the Lax-Friedrichs term of E's own flux. dF/dx is
/// then -dE/dt, and hands E the order that the diffusion gives it.
void Correction::subtract_energy_jumps(const Rows& state) {
  find_diffusive_cells();
  grid_.to_traces(state[0], points_[0]);
  grid_.join_traces(0, 1, faces_[0],
                    [u = points_[0], weight = diffusive_[1]](int left, int right, int face) {
                      return (1 - (1 - pressure_share) * weight[face]) * (u[left] - u[right]) / 2;
                    });
  for (const Wall& wall : walls_) grid_.set_face(faces_[0], wall.end.face, 0);
  if (shock_path_) shock_path_->see_flux_jumps(faces_[0]);
  std::fill_n(target_[0], size_, 0.0);
  subtract_gradient_term(1, target_[0]);
}

/// Turns the extrapolated coefficients into those of the diffusion step.
void Correction::scale_coefficients() {
  if (guards_fronts()) temper_coefficients();
  const int n = run_.closure.order;
  const double* path = medium_.mean_free_path();
  for_each_lane(size_, [=, drive = drive_[0], eta = ahead_[row(convection)],
                        energy = collisions_.energy(), emission = collisions_.emission(),
                        scattering = medium_.scattering(), absorption = medium_.absorption(),
                        source = medium_.source()](int i) {
    drive[i] =
        path[i] * eta[i] * (scattering[i] * energy[i] + absorption[i] * emission[i] + source[i]);
  });
  if (turns()) {
    for_each_lane(size_, [=, drive = drive_[0], turning = ahead_[row(turning_block())]](int i) {
      drive[i] -= path[i] * turning[i];
    });
  }
  for (int m = run_.closure.linear ? n : 0; m <= n; ++m) {
    // Extrapolation can overshoot where a coefficient changes abruptly.
    for_each_lane(size_,
                  [=, diffusion = ahead_[row(first_diffusion + m)], least = m == n ? 0 : -HUGE_VAL](
                      int i) { diffusion[i] = larger(diffusion[i], least) * path[i]; });
  }
  for_each_lane(size_, [low = ahead_[row(lower)], high = ahead_[row(upper)]](int i) {
    low[i] = smaller(low[i], 0);
    high[i] = larger(high[i], 0);
  });
}

void Correction::subtract_cross_terms(const Rows& state, double t) {
  for (int m = 0; m < run_.closure.order && !run_.closure.linear; ++m)
    subtract_cross_term(state, m, t);
  if (energy_drifts_) subtract_energy_jumps(state);
}

void Correction::add_chords() {
  shock_path_->add_chords(guard_.shock(), ahead_[row(first_diffusion)],
                          ahead_[row(first_diffusion + 1)], drive_[0]);
}

/// The jump terms of the hybrid fluxes give a smooth solution its order, but would push a front or
/// a beam out of the realizable set. They are for the cells that diffusion holds.
void Correction::find_diffusive_cells() {
  const int stride = grid_.stride;
  double* weight = diffusive_[0];
  // Degree 0 has no order to gain, and jumps so large that fading terms would rattle.
  if (grid_.modes == 1 && run_.moments > 1 && !run_.closure.linear) return;
  std::copy_n(guard_.resolved(), stride, weight);
  const double fading = run_.closure.control == Control::clamp ? 1 / clamp_ramp : 0;
  for (int n = 0; n < grid_.nodes && run_.moments > 1; ++n) {
    for_each_lane(stride,
                  [=, delta = solver_.delta() + n * stride, inverse = grid_.inverse_widths(),
                   diffusivity = ahead_[row(first_diffusion + run_.closure.order) + n]](int j) {
                    const double free = larger(1 - fading * (1 - delta[j]), 0);
                    weight[j] = smaller(weight[j], smaller(free, largest_cell_reynolds * delta[j] *
                                                                     diffusivity[j] * inverse[j]));
                  });
  }
  grid_.join_traces(0, 0, diffusive_[1],
                    [=](int left, int right, int) { return smaller(weight[left], weight[right]); });
}

void Correction::add_flux(Rows& state, const DiffusionStep& step) {
  find_diffusive_cells();
  double* faces = face_corrections_[0];
  grid_.join_traces(0, 1, faces,
                    [z = solver_.correction_traces(), u = solver_.solution_traces(),
                     weight = diffusive_[1]](int left, int right, int face) {
                      return lax_friedrichs(weight[face] * u[left], z[left],
                                            weight[face] * u[right], z[right]);
                    });
  // Where it is no wall, the correction vanishes at the edge of a void.
  double* open = points_[0];
  grid_.join_traces(0, 0, open, [present = step.present](int left, int right, int) {
    return present[left] * present[right];
  });
  for_each_lane(grid_.stride, [=](int face) { faces[face] *= open[face]; });
  for (const auto& [end, condition] : walls_) {
    const double u = solver_.solution_traces()[end.side * grid_.stride + end.cell];
    grid_.set_face(faces, end.face,
                   step.present[end.cell] * condition.correction(end.normal, u, at(end)));
  }
  streaming_.diverge(solver_.correction(), faces, modal_[0], run_.closure.order);
  double* last = state[run_.moment_row(run_.closure.order)];
  RowSum{{1, last}, {-step.gamma, modal_[0]}}.write(last, modal_.size());
  if (run_.moments == 1) {
    state[run_.ledger_row()][ledger_inflow] -= step.gamma * grid_.net_outflow(faces);
  }
}

DiffusionStep Correction::step_of(double gamma) const {
  return {.damping = damping_[0],
          .target = target_[0],
          .drive = drive_[0],
          .diffusivity = ahead_[row(first_diffusion + run_.closure.order)],
          .lower = ahead_[row(lower)],
          .upper = ahead_[row(upper)],
          .present = medium_.occupied(),
          .gamma = gamma,
          .walls = walls_};
}

void Correction::impose(const double* uncontrolled) {
  record_coefficients(ahead_);
  scale_coefficients();
  solver_.impose(uncontrolled, ahead_[row(lower)], ahead_[row(upper)]);
  find_diffusive_cells();
}

void Correction::add_rate(const Rows& state, std::span<const Wall> walls, double t, Rows& rate,
                          double* shortfall) {
  walls_ = walls;
  subtract_cross_terms(state, t);
  const DiffusionStep step = step_of(1);
  const double* last = state[run_.moment_row(run_.closure.order)];
  solver_.impose_faces(step, last);
  if (shock_path_) {
    shock_path_->choose_curves(solver_.face_values());
    add_chords();
  }
  solver_.write_shortfall(step, last, shortfall);
  add_flux(rate, step);
}

void Correction::apply(Rows& state, const RowSum& ahead, std::span<const Wall> walls, double gamma,
                       double t, const double* material) {
  const int n = run_.closure.order;
  walls_ = walls;
  ahead.write(ahead_[0], ahead_.size());
  find_fronts(state, gamma, ahead.terms());
  scale_coefficients();
  subtract_cross_terms(state, t);
  if (shock_path_) add_chords();
  if (n == 0) {
    collisions_.linearise_exchange(state, gamma, material, damping_[0], target_[0]);
  } else {
    grid_.to_nodes(state[run_.moment_row(n)], target_[0]);
    for_each_lane(size_, [=, damping = damping_[0], total = medium_.total()](int i) {
      damping[i] = 1 + gamma * total[i];
    });
  }
  const DiffusionStep step = step_of(gamma);
  solver_.solve(step, run_.energy_scale);
  if (shock_path_) shock_path_->choose_curves(solver_.face_values());
  add_flux(state, step);
  // A diffusion model's F is the correction, and its bound the E that goes with it.
  if (n == 0) tally_reduced_flux(run_, step.upper, solver_.correction(), size_, target_[0]);
  tally_control(run_, solver_.delta(), system_.moment(0), target_[0]);
}

/// Adds to the face flux of moment l the weighted jump of a field with its traces in these rows.
void Correction::add_jump(int l, double factor, const double* field, int left_row, int right_row) {
  grid_.join_traces(left_row, right_row, faces_[0],
                    [=, weight = diffusive_[1]](int left, int right, int face) {
                      return weight[face] * (field[right] - field[left]);
                    });
  RowSum{{1, system_.faces(l)}, {factor, faces_[0]}}.write(system_.faces(l), grid_.stride);
}

void Correction::couple_faces() {
  const int n = run_.closure.order;
  add_jump(n - 1, -upper_share(n - 1) / 2, solver_.correction_traces(), 0, 1);
  const auto spare = [&](int l, double share) {
    add_jump(l, share / 2, system_.moment(l), grid_.left_point, grid_.right_point);
  };
  // Where the hybrid fluxes damp the jumps, Lax-Friedrichs as well is too much.
  if (energy_drifts_) spare(0, 1 - pressure_share);
  if (energy_drifts_ || has_even_degree(run_)) spare(n, 1);
}

}  // namespace radverify
