#include "expression/compile.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "expression/operations.hpp"
#include "expression/rows.hpp"
#include "expression/shape.hpp"

namespace radverify {
namespace {

constexpr std::size_t block_size = 128;  // the live rows of a long formula stay in the L1 cache
constexpr std::size_t cached_meshes = 6;
constexpr std::size_t fewest_cached_points = 8;  // so that boundary points do not evict a mesh
constexpr std::size_t most_cached_values = 1 << 18;

/// Small whole powers become products, which are many times faster.
Expression expand_power(const Expression& node, std::vector<Expression> operands) {
  const double p = node.operation() == Operation::power ? operands[1].constant().value_or(0) : 0;
  if (p == 0.5) return sqrt(operands[0]);
  if (p == 0 || p != std::round(p) || std::abs(p) > 16) return rebuild(node, std::move(operands));
  Expression product = 1;
  Expression square = operands[0];
  for (int bits = static_cast<int>(std::abs(p)); bits > 0; bits /= 2, square = square * square) {
    if (bits % 2 == 1) product = product * square;
  }
  return p < 0 ? 1 / product : product;
}

bool is_uniform(const Expression& e) {
  return !e.depends_on(Variable::x) && !e.depends_on(Variable::temperature);
}

bool is_in_x_alone(const Expression& e) {
  return !is_uniform(e) && !e.depends_on(Variable::t) && !e.depends_on(Variable::temperature);
}

/// Whether it is a(x) + w t, with no jump in t that its derivative would miss.
bool is_phase(const Expression& e) {
  const Tape tape(e);
  const auto is_plain = [](const Tape::Step& step) {
    using enum Operation;
    constexpr std::array linear{variable, add, subtract, multiply, divide, negate};
    return !step.expression.depends_on(Variable::t) ||
           std::ranges::count(linear, step.expression.operation()) > 0;
  };
  return std::ranges::all_of(tape.steps, is_plain) &&
         derivative(e, Variable::t).constant().value_or(0) != 0;
}

class Program {
 public:
  explicit Program(const Expression& formula) {
    const Tape tape(fold(formula, expand_power));
    const int count = static_cast<int>(tape.steps.size());
    output_ = tape.outputs[0];
    std::vector<int> last_use(count, count);
    std::vector<bool> kept(count);
    constants_.resize(count);
    for (int i = 0; i < count; ++i) {
      const auto& [e, operands] = tape.steps[i];
      Instruction step{.operation = e.operation(), .uniform = is_uniform(e)};
      step.arity = static_cast<int>(operands.size());
      std::ranges::copy(operands, step.operands.begin());
      constants_[i] = e.constant().value_or(0);
      if (e.variable()) variable_steps_.at(static_cast<int>(*e.variable())) = i;
      steps_.push_back(step);
      for (const int operand : operands) {
        last_use[operand] = i;
        kept[operand] = kept[operand] || (!step.uniform && !is_in_x_alone(e));
      }
    }
    kept[output_] = true;
    for (int i = 0; i < count; ++i) classify(tape.steps[i].expression, i, kept[i]);
    for (const int step : kept_in_x_) last_use[step] = count;
    assign_rows(last_use);
    changes_ = formula.depends_on(Variable::t) || formula.depends_on(Variable::temperature);
  }

  void evaluate(std::span<const double> x, double t, std::span<const double> temperature,
                std::span<double> values) const {
    thread_local Workspace work;
    prepare(work, t);
    const std::shared_ptr<const Mesh> mesh = cached(work, x);
    for (std::size_t start = 0; start < values.size(); start += block_size) {
      const std::size_t size = std::min(block_size, values.size() - start);
      bind(work, Variable::x, x, start);
      bind(work, Variable::temperature, temperature, start);
      for (std::size_t k = 0; mesh && k < kept_in_x_.size(); ++k) {
        work.operands[kept_in_x_[k]] = {&mesh->values[k * x.size() + start]};
      }
      run(work, mesh ? changing_ : varying_, size);
      const RowOperand result = work.operands[output_];
      if (result.uniform) {
        std::fill_n(&values[start], size, *result.values);
      } else {
        std::copy_n(result.values, size, &values[start]);
      }
    }
  }

  [[nodiscard]] bool same_at(double t1, double t2) const {
    if (t1 == t2 || kept_in_t_.empty()) return true;
    thread_local std::vector<double> first;
    thread_local std::vector<double> second;
    evaluate_uniform(first, t1);
    evaluate_uniform(second, t2);
    return std::ranges::all_of(kept_in_t_, [&](int step) { return first[step] == second[step]; });
  }

 private:
  struct Instruction {
    Operation operation = Operation::constant;
    bool uniform = false;
    int arity = 0;
    std::array<int, 3> operands{};
    int row = -1;
  };
  struct Workspace {
    std::vector<double> uniform;
    std::vector<double> rows;
    std::vector<RowOperand> operands;
  };
  /// Points, and there the values of `kept_in_x_`, one after the other.
  struct Mesh {
    std::vector<double> x;
    std::vector<double> values;
  };

  /// `kept`: the output, or an operand of a step that must be run at every point in every call.
  void classify(const Expression& e, int step, bool kept) {
    if (is_uniform(e) && kept && e.depends_on(Variable::t)) kept_in_t_.push_back(step);
    if (is_uniform(e)) uniform_.push_back(step);
    if (is_uniform(e) || e.variable()) return;
    varying_.push_back(step);
    (is_in_x_alone(e) ? in_x_ : changing_).push_back(step);
    if (is_in_x_alone(e) && kept) kept_in_x_.push_back(step);
  }

  /// A row is used again once its last reader has run.
  void assign_rows(std::vector<int>& last_use) {
    std::vector<int> free_rows;
    for (const int i : varying_) {
      if (free_rows.empty()) free_rows.push_back(rows_++);
      steps_[i].row = free_rows.back();
      free_rows.pop_back();
      for (const int operand : std::span(steps_[i].operands).first(steps_[i].arity)) {
        if (steps_[operand].row < 0 || last_use[operand] != i) continue;
        free_rows.push_back(steps_[operand].row);
        last_use[operand] = -1;
      }
    }
  }

  void evaluate_uniform(std::vector<double>& values, double t) const {
    if (values.size() < steps_.size()) values.resize(steps_.size());
    for (const int i : uniform_) {
      const Instruction& step = steps_[i];
      const auto [a, b, c] = step.operands;
      if (step.arity > 0) {
        values[i] = traits(step.operation).evaluate(values[a], values[b], values[c]);
      } else {
        values[i] = step.operation == Operation::variable ? t : constants_[i];
      }
    }
  }

  void prepare(Workspace& work, double t) const {
    evaluate_uniform(work.uniform, t);
    work.rows.resize(std::max(work.rows.size(), rows_ * block_size));
    work.operands.resize(work.uniform.size());
    for (const int i : uniform_) work.operands[i] = {&work.uniform[i], true};
  }

  void bind(Workspace& work, Variable variable, std::span<const double> values,
            std::size_t start) const {
    const int step = variable_steps_[static_cast<int>(variable)];
    if (step < 0) return;
    if (start >= values.size()) throw std::logic_error("a formula lacks its points or temperature");
    work.operands[step] = {&values[start]};
  }

  void run(Workspace& work, const std::vector<int>& steps, std::size_t size) const {
    for (const int i : steps) {
      const Instruction& step = steps_[i];
      const auto [a, b, c] = step.operands;
      const std::array operands{work.operands[a], work.operands[b], work.operands[c]};
      double* row = &work.rows[step.row * block_size];
      apply_to_row(step.operation, operands.data(), size, row);
      work.operands[i] = {row};
    }
  }

  /// The parts in x alone at these points. Null where keeping them would not pay.
  std::shared_ptr<const Mesh> cached(Workspace& work, std::span<const double> x) const {
    if (!changes_ || kept_in_x_.empty() || x.size() < fewest_cached_points ||
        x.size() * (kept_in_x_.size() + 1) > most_cached_values) {
      return nullptr;
    }
    const std::lock_guard lock(mutex_);
    auto found = std::ranges::find_if(meshes_, [&](const auto& mesh) {
      return mesh->x.size() == x.size() &&
             std::memcmp(mesh->x.data(), x.data(), x.size_bytes()) == 0;
    });
    if (found == meshes_.end()) {
      if (meshes_.size() == cached_meshes) meshes_.pop_back();
      found = meshes_.insert(meshes_.end(), tabulated(work, x));
    }
    std::rotate(meshes_.begin(), found, found + 1);
    return meshes_.front();
  }

  std::shared_ptr<const Mesh> tabulated(Workspace& work, std::span<const double> x) const {
    Mesh mesh{{x.begin(), x.end()}, std::vector<double>(kept_in_x_.size() * x.size())};
    for (std::size_t start = 0; start < x.size(); start += block_size) {
      const std::size_t size = std::min(block_size, x.size() - start);
      bind(work, Variable::x, x, start);
      run(work, in_x_, size);
      for (std::size_t k = 0; k < kept_in_x_.size(); ++k) {
        std::copy_n(work.operands[kept_in_x_[k]].values, size, &mesh.values[k * x.size() + start]);
      }
    }
    return std::make_shared<const Mesh>(std::move(mesh));
  }

  std::vector<Instruction> steps_;
  std::vector<double> constants_;
  std::array<int, 3> variable_steps_{-1, -1, -1};  ///< of x, t and T
  int output_ = 0;
  int rows_ = 0;
  bool changes_ = false;
  // Steps, in order. `varying_` is `in_x_` and `changing_` together.
  std::vector<int> uniform_, varying_, in_x_, changing_, kept_in_x_, kept_in_t_;

  mutable std::mutex mutex_;
  mutable std::vector<std::shared_ptr<const Mesh>> meshes_;  ///< the last used first
};

}  // namespace

Expression with_waves_split(const Expression& formula) {
  return fold(formula, [](const Expression& node, std::vector<Expression> in) {
    const bool sine = node.operation() == Operation::sin;
    if ((!sine && node.operation() != Operation::cos) || is_uniform(node) || !is_phase(in[0]))
      return rebuild(node, std::move(in));
    const Expression start = substitute(in[0], Variable::t, 0);
    const Expression turn = derivative(in[0], Variable::t) * Expression(Variable::t);
    const auto product = [&](Operation of_start, Operation of_turn) {
      return Expression::apply(of_start, {start}) * Expression::apply(of_turn, {turn});
    };
    constexpr Operation sin = Operation::sin;
    constexpr Operation cos = Operation::cos;
    const Expression sum =
        sine ? product(sin, cos) + product(cos, sin) : product(cos, cos) - product(sin, sin);
    // A root of 1 + sin must not meet a negative round-off.
    return (1 - 3 * std::numeric_limits<double>::epsilon()) * sum;
  });
}

Coefficient compile(const Expression& formula, std::string origin) {
  Coefficient coefficient(formula.constant().value_or(0));
  coefficient.origin = std::move(origin);
  if (formula.constant()) return coefficient;
  const auto program = std::make_shared<const Program>(formula);
  coefficient.constant.reset();
  coefficient.varies_with_temperature = formula.depends_on(Variable::temperature);
  coefficient.evaluate = std::bind_front(&Program::evaluate, program);
  coefficient.same_at = std::bind_front(&Program::same_at, program);
  coefficient.shape = shape_of(formula);
  return coefficient;
}

}  // namespace radverify
