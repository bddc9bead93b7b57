// The explicit scheme of Frank, Hauck and Olbrant: Gauss-Lobatto quadrature, Lax-Friedrichs fluxes
// with ghost states, an auxiliary gradient with central fluxes, and SSP Runge-Kutta steps.
#include <algorithm>
#include <cmath>

#include "solver/boundaries/open_ends.hpp"
#include "solver/closures/control.hpp"
#include "solver/limiters/stage_limiter.hpp"
#include "solver/paper/ssp_stepper.hpp"
#include "solver/state/integrator.hpp"
#include "solver/system/initial_state.hpp"
#include "solver/system/medium.hpp"
#include "solver/system/moment_system.hpp"

namespace radverify {
namespace {

const SspTableau& chosen_tableau(const Settings& settings) {
  if (settings.stepper == Stepper::automatic) return settings.degree <= 2 ? ssprk33 : ssprk54;
  return settings.stepper == Stepper::ssprk33 ? ssprk33 : ssprk54;
}

class PaperScheme final : public Integrator {
 public:
  explicit PaperScheme(Discretisation& run)
      : run_(run),
        grid_(run.grid),
        size_(grid_.nodes * grid_.stride),
        smallest_width_(grid_.mesh.smallest_width()),
        medium_(run),
        system_(run),
        ends_(run, medium_, system_),
        limiter_(run),
        stepper_(chosen_tableau(run.settings)),
        state_(initial_state(run)),
        material_(grid_.rows(grid_.nodes)),
        emission_(material_),
        correction_(material_),
        delta_(material_),
        nodal_(material_),
        modal_(grid_.rows(grid_.modes)),
        faces_(grid_.rows(1)) {
    limiter_(state_, 0);
  }

  void restart(double t, double /*horizon*/) override { evaluate(state_, t); }

  /// From the data of the last stage. The rates add, since their instabilities do.
  double stable_step() override {
    // The paper's bound for realizable means, with weights that sum to 1.
    const double end_weight = grid_.rule.weights[0] / 2;
    double rate = 1 / (end_weight * smallest_width_) + row_largest(medium_.total(), size_);
    if (run_.problem.material) rate += emission_rate(1 / rate);
    if (run_.closure.perturbed) rate += parabolic_rate();
    return stepper_.step_ratio() / (rate * run_.problem.c);
  }

  void step(double t, double next) override {
    stepper_.do_step(
        [this](const Rows& state, Rows& rate, double at) { write_rate(state, rate, at); }, state_,
        t, next - t, [this](Rows& state, double at) { limiter_(state, at); });
  }

  Snapshot snapshot(double t) override {
    evaluate(state_, t);
    Snapshot snapshot{state_, nodal_, delta_};
    std::copy_n(system_.flux(run_.closure.order), size_, snapshot.last_flux[0]);
    return snapshot;
  }

 private:
  /// The stiffness of emission, also at the temperature that a cold material may reach within a
  /// step of at most `length`.
  double emission_rate(double length) {
    const Emission& emission = medium_.emission;
    double largest = 0;
    for (int i = 0; i < size_; ++i) {
      const double e = material_[0][i];
      const double sigma = medium_.absorption()[i];
      const double radiation = run_.energy_scale + length * medium_.source()[i];
      const double heated = emission.balance(e + length * sigma * radiation, length * sigma);
      largest = larger(largest, sigma * larger(emission.slope(e), emission.slope(heated)));
    }
    return largest;
  }

  /// Forward Euler is stable for steps up to 2 over the diffusion operator's spectral radius.
  double parabolic_rate() {
    // That of the central second derivative on cells of unit width, by degree.
    constexpr std::array<double, 5> spectral_radius{1, 16, 65.3, 176.3, 387.1};
    const int n = run_.closure.order;
    // In a vacuum the closure has nothing to say; light will arrive nearly isotropic, as for D_N.
    const double isotropic = isotropic_diffusion(n);
    for_each_lane(size_, [=, coefficient = system_.coefficients().diffusion[n],
                          path = medium_.mean_free_path(), out = nodal_[0]](int i) {
      out[i] = larger(coefficient[i], isotropic) * path[i];
    });
    return row_largest(nodal_[0], size_) * spectral_radius[grid_.modes - 1] /
           (2 * smallest_width_ * smallest_width_);
  }

  void evaluate(const Rows& state, double t) {
    if (run_.problem.material) {
      grid_.to_nodes(state[run_.material_row()], material_[0]);
      for (int i = 0; i < size_; ++i) emission_[0][i] = medium_.emission(material_[0][i]);
    }
    medium_.update(t, material_[0]);
    system_.evaluate(state);
    if (run_.closure.perturbed) add_correction(t);
  }

  void write_open_ends(double t) {
    const int n = run_.closure.order;
    for (const End& end : ends_.all()) {
      if (ends_.is_ghost(end)) continue;
      const double z = run_.closure.perturbed ? correction_[0][end.entry] : 0;
      inside_ = system_.inside(end, z);
      inside_.fluxes[n] -= z;
      const EndCondition condition = ends_.write(end, inside_, t);
      grid_.set_face(
          system_.faces(n), end.face,
          system_.faces(n)[end.face] + condition.correction(end.normal, inside_.moments[n], z));
    }
  }

  /// Leaves at the nodes the auxiliary gradient of a moment.
  void write_gradient(int l, double t) {
    const double* u = system_.moment(l);
    grid_.join_traces(grid_.left_point, grid_.right_point, faces_[0],
                      [=](int left, int right, int) { return (u[left] + u[right]) / 2; });
    for (const End& end : grid_.boundaries()) {
      faces_[0][end.face] = (u[end.entry] + system_.outside(end, t).moments[l]) / 2;
    }
    for (const End& end : ends_.all()) {
      if (ends_.is_ghost(end)) continue;
      const bool held = ends_.condition(end, state_, t).value_or(EndCondition{}).prescribed;
      grid_.set_face(faces_[0], end.face, held ? system_.outside(end, t).moments[l] : u[end.entry]);
    }
    grid_.differentiate(u, faces_[0], modal_[0]);
    grid_.to_nodes(modal_[0], nodal_[0]);
  }

  void add_correction(double t) {
    const ClosureBatch& closure = system_.coefficients();
    double* y = correction_[0];
    for_each_lane(size_, [=, convection = closure.convection, energy = system_.moment(0),
                          emission = emission_[0], scattering = medium_.scattering(),
                          absorption = medium_.absorption(), source = medium_.source()](int i) {
      y[i] = convection[i] * (scattering[i] * energy[i] + absorption[i] * emission[i] + source[i]);
    });
    for (int m = 0; m < run_.moments; ++m) {
      write_gradient(m, t);
      for_each_lane(size_, [=, diffusion = closure.diffusion[m], gradient = nodal_[0]](int i) {
        y[i] -= diffusion[i] * gradient[i];
      });
    }
    with_control(run_.closure.control, [&](auto kind) {
      for_each_lane(size_, [=, path = medium_.mean_free_path(), delta = delta_[0]](int i) {
        delta[i] = control<kind>(y[i] * path[i], closure.lower[i], closure.upper[i]).delta;
        y[i] = delta[i] * y[i] * path[i];
        closure.flux[i] += y[i];
      });
    });
    tally_control(run_, delta_[0], system_.moment(0), nodal_[0]);
  }

  /// Adds the projection of `nodal_`, and of equation l's forcing, to its rate.
  void add_source(int l, Rows& rate) {
    if (const double* forcing = medium_.forcing(l)) {
      RowSum{{1, nodal_[0]}, {1, forcing}}.write(nodal_[0], size_);
    }
    grid_.add_projection(nodal_[0], rate[run_.moment_row(l)]);
  }

  void write_rate(const Rows& state, Rows& rate, double t) {
    evaluate(state, t);
    system_.join_fluxes(t);
    write_open_ends(t);
    std::fill(rate[run_.material_row()], rate[run_.ledger_row() + 1], 0.0);
    system_.write_divergence(rate);
    RowSum{{-1, rate[0]}}.write(rate[0], rate.size());

    double* ledger = rate[run_.ledger_row()];
    double* out = nodal_[0];
    double* absorbed = correction_[0];
    for_each_lane(size_, [=, energy = system_.moment(0), emission = emission_[0],
                          absorption = medium_.absorption(), source = medium_.source()](int i) {
      absorbed[i] = absorption[i] * (energy[i] - emission[i]);
      out[i] = source[i] - absorbed[i];
    });
    add_source(0, rate);
    ledger[ledger_emitted] = medium_.emitted_power();
    if (run_.problem.material) {
      std::copy_n(absorbed, size_, out);
      add_source(run_.moments, rate);
    } else {
      ledger[ledger_absorbed] = grid_.integrate(absorbed);
    }
    for (int l = 1; l < run_.moments; ++l) {
      for_each_lane(size_, [=, u = system_.moment(l), total = medium_.total()](int i) {
        out[i] = -total[i] * u[i];
      });
      add_source(l, rate);
    }
    RowSum{{run_.problem.c, rate[0]}}.write(rate[0], rate.size());
  }

  Discretisation& run_;
  const Grid& grid_;
  const int size_;  ///< of a block of nodes, which here are all the points
  const double smallest_width_;
  Medium medium_;
  MomentSystem system_;
  OpenEnds ends_;
  FaceState inside_{run_.moments};
  StageLimiter limiter_;
  SspStepper stepper_;
  Rows state_;
  Rows material_;
  Rows emission_;
  Rows correction_;
  Rows delta_;
  Rows nodal_;
  Rows modal_;
  Rows faces_;
};

}  // namespace

std::unique_ptr<Integrator> make_paper_scheme(Discretisation& run) {
  return std::make_unique<PaperScheme>(run);
}

}  // namespace radverify
