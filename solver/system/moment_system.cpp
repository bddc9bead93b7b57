#include "solver/system/moment_system.hpp"

namespace radverify {

MomentSystem::MomentSystem(Discretisation& run)
    : run_(run),
      kernel_(run.closure.make_kernel()),
      streaming_(run.grid),
      moments_(run.grid.rows(run.moments * run.grid.points)),
      fluxes_(moments_),
      faces_(run.grid.rows(run.moments)),
      scratch_(run.grid.rows(run.grid.points)),
      outside_{Outside(run, run.grid.ends()[0]), Outside(run, run.grid.ends()[1])},
      inside_(run.moments),
      mirror_(run.moments) {
  const int points = run.grid.points;
  for (int l = 0; l < run.moments; ++l) moment_rows_.push_back(moment(l));
  batch_ = {.size = scratch_.size(), .moments = moment_rows_, .flux = flux(run.closure.order)};
  if (!run.closure.perturbed) return;
  coefficients_ = run.grid.rows((3 + run.moments) * points);
  for (int m = 0; m < run.moments; ++m)
    coefficient_rows_.push_back(coefficients_[(3 + m) * points]);
  batch_.convection = coefficients_[0];
  batch_.lower = coefficients_[points];
  batch_.upper = coefficients_[2 * points];
  batch_.diffusion = coefficient_rows_;
}

void MomentSystem::request_gradient() {
  const int points = run_.grid.points;
  coefficients_ = run_.grid.rows(run_.moments * points);
  for (int m = 0; m < run_.moments; ++m) coefficient_rows_.push_back(coefficients_[m * points]);
  batch_.gradient = coefficient_rows_;
}

void MomentSystem::evaluate(const Rows& state) {
  const Grid& grid = run_.grid;
  for (int l = 0; l < run_.moments; ++l) {
    grid.to_points(state[run_.moment_row(l)], moments_[l * grid.points]);
  }
  for (int l = 0; l < run_.closure.order; ++l) {
    RowSum sum{{upper_share(l), moment(l + 1)}};
    if (l > 0) sum.add(lower_share(l), moment(l - 1));
    sum.write(flux(l), batch_.size);
  }
  run_.tallies.regularised.add(static_cast<double>(kernel_(batch_)), grid.points * grid.cells);
  if (run_.moments > 1) tally_reduced_flux(run_, moment(0), moment(1), batch_.size, scratch_[0]);
}

const FaceState& MomentSystem::inside(const End& end, double correction) {
  inside_.correction = correction;
  for (int l = 0; l < run_.moments; ++l) {
    inside_.moments[l] = moment(l)[end.entry];
    inside_.fluxes[l] = flux(l)[end.entry];
  }
  return inside_;
}

const FaceState& MomentSystem::outside(const End& end, double t) {
  if (run_.boundary(end).type != BoundaryType::reflecting) return outside_[end.side].at(t);
  for (int l = 0; l < run_.moments; ++l) {
    const double parity = l % 2 == 0 ? 1 : -1;
    mirror_.moments[l] = parity * moment(l)[end.entry];
    mirror_.fluxes[l] = -parity * flux(l)[end.entry];
  }
  return mirror_;
}

void MomentSystem::join_fluxes(double t) {
  const Grid& grid = run_.grid;
  for (int l = 0; l < run_.moments; ++l) {
    grid.join_traces(grid.left_point, grid.right_point, faces(l),
                     [u = moment(l), f = flux(l)](int left, int right, int) {
                       return lax_friedrichs(u[left], f[left], u[right], f[right]);
                     });
  }
  for (const End& end : grid.boundaries()) {
    const FaceState& in = inside(end);
    const FaceState& out = outside(end, t);
    for (int l = 0; l < run_.moments; ++l) {
      faces(l)[end.face] = lax_friedrichs(end.normal * in.moments[l], in.fluxes[l],
                                          end.normal * out.moments[l], out.fluxes[l]);
    }
  }
}

void MomentSystem::write_divergence(Rows& divergence) {
  const Grid& grid = run_.grid;
  for (int l = 0; l < run_.moments; ++l) {
    // In a sphere, rays turn outwards: that adds l (flux_l - u_{l-1}) / r.
    streaming_.diverge(flux(l), faces_[l], divergence[run_.moment_row(l)], l,
                       l > 0 ? moment(l - 1) : nullptr);
  }
  divergence[run_.ledger_row()][ledger_inflow] = grid.net_outflow(faces_[0]);
}

}  // namespace radverify
