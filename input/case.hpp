#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "expression/expression.hpp"
#include "radverify/problem.hpp"
#include "radverify/solve.hpp"
#include "solver/common/formula_shape.hpp"

namespace radverify {

struct Parameter {
  std::string name;
  double value = 0;
};

struct Formula {
  Expression expression;
  std::string origin;  ///< "case.toml:12: exact.E"
};

/// The [exact] table, with the medium's formulas, which the forcing needs too.
struct ExactFormulas {
  std::optional<Formula> energy;            ///< E(x, t); there is either this or `intensity`
  std::optional<Formula> flux;              ///< F(x, t)
  std::vector<Expression> flux_components;  ///< in its place, one for each axis of a box
  std::optional<Formula> intensity;         ///< psi(x, mu, t)
  std::optional<Formula> temperature;       ///< T(x, t), exactly where there is a material
  Expression sigma_a;
  Expression sigma_s;
  Expression source;
  /// The models that the solution is written for. May be empty.
  std::vector<std::string> models;
  /// The flux that its open ends are written for.
  BoundaryFlux boundary_flux = BoundaryFlux::automatic;

  /// `models`, or else one that takes such a solution.
  [[nodiscard]] std::vector<std::string> suited_models() const {
    return models.empty() ? std::vector<std::string>{intensity ? "s8" : "m1"} : models;
  }
};

struct Case {
  /// Validated. With `exact` it still lacks its forcing: solve manufacture(case, model).problem.
  Problem problem;
  std::string description;
  std::string text;    ///< the TOML as written, without overrides
  std::string source;  ///< the built-in name or the path
  bool built_in = false;
  std::vector<Parameter> parameters;  ///< in the file's order, with overrides applied
  bool modified = false;              ///< an override changed a value
  std::vector<std::string> closures;  ///< the names of its [closures.NAME], now registered
  std::optional<ExactFormulas> exact;
  /// For runs that name none, if all their models have it.
  BoundaryFlux boundary_flux = BoundaryFlux::automatic;
  /// Of a solution in two or three dimensions, the range of each axis. Its formulas are then in
  /// `exact` alone, and no solver of ours takes it.
  std::vector<Range> box;
};

/// Reads a built-in case or manufactured solution, or a file. Each override is "NAME=VALUE".
/// Throws InputError, with the file, line and key.
Case load_case(std::string_view name_or_path, const std::vector<std::string>& overrides = {});

/// The same from text. `source` names it in messages.
Case parse_case(std::string text, std::string_view source,
                const std::vector<std::string>& overrides = {});

struct CaseListing {
  std::string name;
  std::string description;
  std::vector<std::string> models;  ///< of a manufactured solution: those it is written for
  bool in_a_box = false;
};

std::vector<CaseListing> list_cases();
std::vector<CaseListing> list_manufactured_solutions();

/// Pass every model that a user names through this. For the path of a closure file (*.toml) it
/// registers the closure and returns its name; any other model is returned as it is.
std::string load_model(std::string_view name_or_path);

}  // namespace radverify
