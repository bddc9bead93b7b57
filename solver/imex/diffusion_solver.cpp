#include "solver/imex/diffusion_solver.hpp"

#include <algorithm>
#include <cmath>

#include "solver/closures/control.hpp"
#include "solver/common/limits.hpp"
#include "solver/imex/tridiagonal.hpp"

namespace radverify {
namespace {

template <int Nodes>
using NodeValues = std::array<double, Nodes>;

/// On a cell of unit width, the weak derivative at node i is
/// sum_j volume[i][j] u_j + (right[i] u^_right - left[i] u^_left) / weight[i].
template <int Nodes>
struct NodalElement {
  NodeValues<Nodes> weight;
  NodeValues<Nodes> left;
  NodeValues<Nodes> right;
  NodeValues<Nodes> lift_left;
  NodeValues<Nodes> lift_right;
  std::array<NodeValues<Nodes>, Nodes> volume;

  static constexpr double left_area = 1;
  static constexpr double right_area = 1;

  explicit NodalElement(const std::vector<double>& table) {
    for (int i = 0; i < Nodes; ++i) {
      const double* line = &table[i * (Nodes + 3)];
      weight[i] = line[0];
      left[i] = line[1];
      right[i] = line[2];
      lift_left[i] = left[i] / weight[i];
      lift_right[i] = right[i] / weight[i];
      std::copy_n(line + 3, Nodes, volume[i].begin());
    }
  }
};

/// The same with each node and face weighted by its area, and with the turning in `volume`.
template <int Nodes>
struct ShellElement : NodalElement<Nodes> {
  double left_area;
  double right_area;

  ShellElement(const NodalElement<Nodes>& flat, const Grid& grid, int cell, int order)
      : NodalElement<Nodes>(flat),
        left_area(grid.face_areas()[cell]),
        right_area(grid.face_areas()[cell + 1]) {
    for (int i = 0; i < Nodes; ++i) {
      const int at = i * grid.stride + cell;
      const double inverse = 1 / grid.node_areas()[at];
      this->weight[i] *= grid.node_areas()[at];
      this->lift_left[i] *= left_area * inverse;
      this->lift_right[i] *= right_area * inverse;
      for (int j = 0; j < Nodes; ++j) {
        this->volume[i][j] += (flat.lift_right[i] - this->lift_right[i]) * flat.right[j] -
                              (flat.lift_left[i] - this->lift_left[i]) * flat.left[j];
      }
      this->volume[i][i] -= order * grid.widths()[cell] * grid.curvatures()[at];
    }
  }
};

template <int Nodes>
double dot(const NodeValues<Nodes>& a, const NodeValues<Nodes>& b) {
  return unrolled_sum<Nodes>([&](int i) { return a[i] * b[i]; });
}

/// The LDL^T factors of a small positive definite matrix. Eigen's would not run in vector lanes.
template <int Nodes>
class SmallFactors {
 public:
  template <class Entry>
  explicit SmallFactors(const Entry& entry) {
    unrolled<Nodes>([&](int i) {
      NodeValues<Nodes> scaled{};  // row i of L D
      unrolled<Nodes>([&](int j) {
        if (j > i) return;
        scaled[j] = entry(i, j);
        unrolled<Nodes>([&](int k) {
          if (k < j) scaled[j] -= scaled[k] * lower_[j][k];
        });
        lower_[i][j] = j < i ? scaled[j] * lower_[j][j] : 1 / scaled[j];
      });
    });
  }

  [[nodiscard]] NodeValues<Nodes> solve(NodeValues<Nodes> x) const {
    unrolled<Nodes>([&](int i) {
      unrolled<Nodes>([&](int k) {
        if (k < i) x[i] -= lower_[i][k] * x[k];
      });
    });
    unrolled<Nodes>([&](int step) {
      const int i = Nodes - 1 - step;
      x[i] *= lower_[i][i];
      unrolled<Nodes>([&](int k) {
        if (k > i) x[i] -= lower_[k][i] * x[k];
      });
    });
    return x;
  }

 private:
  std::array<NodeValues<Nodes>, Nodes> lower_{};  ///< with 1 / D on its diagonal
};

/// Rows of `couplings_`. The outward z^ at a cell's end is its load less the stiffnesses times u^.
enum Coupling { left_stiffness, right_stiffness, cross_stiffness, left_load, right_load };

}  // namespace

DiffusionSolver::DiffusionSolver(const Grid& grid, Control kind, int order)
    : grid_(grid),
      kind_(kind),
      order_(order),
      streaming_(grid),
      free_correction_(grid.rows(grid.nodes)),
      saturation_(free_correction_),
      correction_(free_correction_),
      delta_(free_correction_),
      gradient_(free_correction_),
      offset_(free_correction_),
      slope_(free_correction_),
      responses_(grid.rows(3 * grid.nodes)),
      couplings_(grid.rows(5)),
      faces_(grid.rows(5)),
      traces_(grid.rows(4)) {
  std::fill_n(delta_[0], delta_.size(), 1.0);
  const std::vector<double>& y = grid.rule.points;
  for (int i = 0; i < grid.nodes; ++i) {
    // Node i's Lagrange polynomial is weight * sum (2m + 1) P_m(y_i) P_m.
    const double weight = grid.rule.weights[i] / 2;
    const auto kernel = [&](const auto& of_mode) {
      double sum = 0;
      for (int m = 0; m < grid.modes; ++m) sum += (2 * m + 1) * legendre(m, y[i]) * of_mode(m);
      return sum;
    };
    element_.push_back(weight);
    element_.push_back(weight * kernel([](int m) { return legendre(m, -1); }));
    element_.push_back(weight * kernel([](int) { return 1.0; }));
    for (int j = 0; j < grid.nodes; ++j) {
      element_.push_back(-grid.rule.weights[j] *
                         kernel([&](int m) { return legendre_derivative(m, y[j]); }));
    }
  }
}

void DiffusionSolver::linearise(const DiffusionStep& step) {
  with_control(kind_, [&](auto kind) {
    for_each_lane(offset_.size(), [=, free = free_correction_[0], dual = saturation_[0],
                                   offset = offset_[0], slope = slope_[0]](int i) {
      // Newton's method on z / delta(y) = y. It is the dual variable, not y's own saturation, that
      // flattens the slope: a node that overshoots a bound is not pinned there at once.
      const double y = free[i];
      const Controlled at = control<kind>(y, step.lower[i], step.upper[i]);
      const double pinned =
          at.delta < 1 ? at.saturation * larger(y < 0 ? -dual[i] : dual[i], 0) : 0;
      const double gain = at.delta * (1 - pinned);
      offset[i] = at.delta * pinned * y + gain * step.drive[i];
      slope[i] = gain * step.diffusivity[i];
    });
  });
}

template <int Nodes, class Body>
void DiffusionSolver::for_each_element(const Body& body) const {
  const NodalElement<Nodes> flat(element_);
  if (!grid_.curved) return for_each_lane(grid_.stride, [=](int j) { body(flat, j); });
  for (int j = 0; j < grid_.cells; ++j) body(ShellElement<Nodes>(flat, grid_, j, order_), j);
}

template <int Nodes>
void DiffusionSolver::eliminate_cells(const DiffusionStep& step) {
  using Values = NodeValues<Nodes>;
  const int stride = grid_.stride;
  for_each_element<Nodes>([=, inverse = grid_.inverse_widths(), offset = offset_[0],
                           slope = slope_[0], response = responses_[0],
                           coupling = couplings_[0]](const auto& e, int j) {
    const double ratio = step.gamma * inverse[j];
    Values a;
    Values beta;
    unrolled<Nodes>([&](int n) {
      a[n] = offset[n * stride + j];
      beta[n] = slope[n * stride + j] * inverse[j];
    });
    const auto tested = [&](int i, const auto& term) {
      return unrolled_sum<Nodes>([&](int n) { return e.volume[n][i] * term(n); });
    };
    const SmallFactors<Nodes> factors([&](int i, int k) {
      const double stiffness =
          tested(i, [&](int n) { return e.weight[n] * beta[n] * e.volume[n][k]; }) +
          e.left_area * e.left[i] * e.left[k] + e.right_area * e.right[i] * e.right[k];
      return ratio * stiffness + (i == k ? e.weight[i] * step.damping[i * stride + j] : 0);
    });
    Values load;
    Values left;
    Values right;
    unrolled<Nodes>([&](int i) {
      load[i] = e.weight[i] * step.target[i * stride + j] +
                ratio * tested(i, [&](int n) { return e.weight[n] * a[n]; });
      left[i] = e.left_area * (e.left[i] + tested(i, [&](int n) { return beta[n] * e.left[n]; }));
      right[i] =
          e.right_area * (e.right[i] - tested(i, [&](int n) { return beta[n] * e.right[n]; }));
    });
    const Values base = factors.solve(load);
    const Values from_left = factors.solve(left);
    const Values from_right = factors.solve(right);
    unrolled<Nodes>([&](int n) {
      response[n * stride + j] = base[n];
      response[(Nodes + n) * stride + j] = ratio * from_left[n];
      response[(2 * Nodes + n) * stride + j] = ratio * from_right[n];
    });
    const auto lifted = [&](const Values& trace, const Values& lift) {
      return unrolled_sum<Nodes>([&](int n) { return trace[n] * lift[n] * beta[n]; });
    };
    // Not quite 0, which would leave the faces inside a void without an equation.
    const double share = step.present[j] + 1e-30;
    const auto couple = [&](Coupling row, double value) {
      coupling[row * stride + j] = share * value;
    };
    couple(left_stiffness,
           e.left_area * (1 + lifted(e.left, e.lift_left)) - ratio * dot<Nodes>(left, from_left));
    couple(right_stiffness, e.right_area * (1 + lifted(e.right, e.lift_right)) -
                                ratio * dot<Nodes>(right, from_right));
    couple(cross_stiffness,
           -e.left_area * lifted(e.left, e.lift_right) - ratio * dot<Nodes>(left, from_right));
    couple(left_load, dot<Nodes>(left, base) - e.left_area * dot<Nodes>(e.left, a));
    couple(right_load, dot<Nodes>(right, base) + e.right_area * dot<Nodes>(e.right, a));
  });
}

void DiffusionSolver::solve_faces(const DiffusionStep& step) {
  // The outward z^ of the two cells at a face sum to 0.
  double* load = faces_[0];
  double* diagonal = faces_[1];
  const auto assemble = [&](int left, int right, double* out) {
    grid_.join_traces(left, right, out,
                      [part = couplings_[0]](int a, int b, int) { return part[a] + part[b]; });
    for (const End& end : grid_.boundaries()) out[end.face] /= 2;
  };
  assemble(left_load, right_load, load);
  assemble(left_stiffness, right_stiffness, diagonal);
  for (const auto& [end, condition] : step.walls) {
    constexpr double rigid = 1e100;
    // Nothing depends on u^ at a sphere's centre, so any equation will do there.
    const double area = grid_.face_areas()[end.face];
    diagonal[end.face] +=
        area == 0 ? 1 : area * (condition.prescribed ? rigid : condition.transfer);
    load[end.face] += area * (condition.prescribed ? rigid : -end.normal) * condition.value;
  }
  if (grid_.periodic) {
    solve_cyclic(grid_.cells, diagonal, couplings_[cross_stiffness], load, faces_[2]);
    load[grid_.cells] = load[0];
    return;
  }
  solve_tridiagonal(grid_.cells + 1, diagonal, couplings_[cross_stiffness], load);
}

template <int Nodes>
void DiffusionSolver::recover_cells() {
  const int stride = grid_.stride;
  for_each_element<Nodes>([=, inverse = grid_.inverse_widths(), response = responses_[0],
                           face = faces_[0], gradient = gradient_[0],
                           trace = traces_[2]](const auto& e, int j) {
    NodeValues<Nodes> u;
    unrolled<Nodes>([&](int n) {
      u[n] = response[n * stride + j] + face[j] * response[(Nodes + n) * stride + j] +
             face[j + 1] * response[(2 * Nodes + n) * stride + j];
    });
    unrolled<Nodes>([&](int n) {
      gradient[n * stride + j] =
          inverse[j] *
          (dot<Nodes>(e.volume[n], u) + (e.lift_right[n] * face[j + 1] - e.lift_left[n] * face[j]));
    });
    trace[j] = dot<Nodes>(e.left, u);
    trace[stride + j] = dot<Nodes>(e.right, u);
  });
}

bool DiffusionSolver::apply_control(const DiffusionStep& step, double scale, double share) {
  // A smooth control acts on smooth solutions, where its error must stay below the scheme's.
  const double tolerance = (kind_ == Control::clamp ? 1e-5 : 1e-11) * scale;
  with_control(kind_, [&](auto kind) {
    for_each_lane(offset_.size(), [=, gradient = gradient_[0], offset = offset_[0],
                                   slope = slope_[0], free = free_correction_[0],
                                   dual = saturation_[0], z = correction_[0],
                                   delta = delta_[0]](int i) {
      const double linear = offset[i] - slope[i] * gradient[i];
      const double y = step.drive[i] - step.diffusivity[i] * gradient[i];
      free[i] = share * y + (1 - share) * free[i];
      const Controlled at = control<kind>(y, step.lower[i], step.upper[i]);
      delta[i] = at.delta;
      z[i] = kind == Control::none ? linear : clamped(linear, step.lower[i], step.upper[i]);
      dual[i] =
          share * z[i] / larger(larger(at.bound, std::abs(z[i])), 1e-290) + (1 - share) * dual[i];
      gradient[i] = linear - at.delta * y;
    });
  });
  return kind_ == Control::none || row_largest(gradient_[0], gradient_.size()) <= tolerance;
}

void DiffusionSolver::solve(const DiffusionStep& step, double scale) {
  // One or two iterations are the rule. In a thin medium the set of clamped nodes can go round in a
  // cycle; half steps break it. A correction that is left unsettled upsets the next steps too.
  constexpr int full_steps = 8;
  constexpr int max_iterations = 200;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    linearise(step);
    with_constant<1, max_degree + 1>(grid_.nodes, [&](auto nodes) {
      eliminate_cells<nodes>(step);
      solve_faces(step);
      recover_cells<nodes>();
    });
    if (apply_control(step, scale, iteration < full_steps ? 1 : 0.5)) break;
  }
  write_correction_traces();
}

void DiffusionSolver::impose(const double* uncontrolled, const double* lower, const double* upper) {
  with_control(kind_, [&](auto kind) {
    for_each_lane(correction_.size(),
                  [=, free = free_correction_[0], z = correction_[0], delta = delta_[0]](int i) {
                    free[i] = uncontrolled[i];
                    delta[i] = control<kind>(uncontrolled[i], lower[i], upper[i]).delta;
                    z[i] = delta[i] * uncontrolled[i];
                  });
  });
  write_correction_traces();
}

void DiffusionSolver::impose_faces(const DiffusionStep& step, const double* u) {
  const int stride = grid_.stride;
  double* faces = faces_[0];
  grid_.to_traces(u, traces_[2]);
  // A side that has no z has no say in u^.
  grid_.join_traces(0, 1, faces, [=, z = traces_[0], trace = traces_[2]](int left, int right, int) {
    const double behind = step.present[left < stride - 1 ? left : left - stride] + 1e-30;
    const double ahead = step.present[right < stride ? right : right - stride] + 1e-30;
    return (behind * (trace[left] + z[left]) + ahead * (trace[right] - z[right])) /
           (behind + ahead);
  });
  for (const auto& [end, condition] : step.walls) {
    const double z = traces_[end.side][end.cell];
    const double trace = traces_[2 + end.side][end.cell];
    grid_.set_face(faces, end.face,
                   condition.prescribed
                       ? condition.value
                       : trace - end.normal * (condition.correction(end.normal, trace, z) - z));
  }
}

void DiffusionSolver::write_shortfall(const DiffusionStep& step, const double* u,
                                      double* shortfall) {
  grid_.to_nodes(u, offset_[0]);
  streaming_.gradient(offset_[0], faces_[0], slope_[0], order_);
  grid_.to_nodes(slope_[0], gradient_[0]);
  for_each_lane(gradient_.size(), [=, gradient = gradient_[0], free = free_correction_[0]](int i) {
    shortfall[i] = step.drive[i] - step.diffusivity[i] * gradient[i] - free[i];
  });
}

void DiffusionSolver::write_correction_traces() {
  for (int side = 0; side < 2; ++side) {
    RowSum trace;
    for (int n = 0; n < grid_.nodes; ++n) {
      trace.add(element_[n * (grid_.nodes + 3) + 1 + side], correction_[n]);
    }
    trace.write(traces_[side], grid_.stride);
  }
}

}  // namespace radverify
