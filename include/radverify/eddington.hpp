// Two-moment closures of one's own: the pressure is chi(|f|) E, with f = F / (c E).
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <span>
#include <string>

#include "radverify/numbers.hpp"

namespace radverify {

/// A type with `template <class Real> Real eddington_factor(Real f) const`, for f in [0, 1].
template <class Closure>
concept EddingtonClosure = requires(const Closure closure) {
  { closure.eddington_factor(double{}) } -> std::convertible_to<double>;
  { closure.eddington_factor(Dual{}) } -> std::convertible_to<Dual>;
  { closure.eddington_factor(Symbol{}) } -> std::convertible_to<Symbol>;
};

/// chi on [0, 1] in each number type. The callables may be called from several threads.
struct EddingtonFactor {
  std::function<void(std::span<const double> f, std::span<double> chi)> values;
  std::function<Dual(Dual f)> dual;
  std::function<Symbol(const Symbol& f)> symbol;
};

template <EddingtonClosure Closure>
EddingtonFactor eddington_factor_of(const Closure& closure) {
  EddingtonFactor factor;
  factor.values = [closure](std::span<const double> f, std::span<double> chi) {
    for (std::size_t i = 0; i < f.size(); ++i) chi[i] = closure.eddington_factor(f[i]);
  };
  factor.dual = [closure](Dual f) -> Dual { return closure.eddington_factor(f); };
  factor.symbol = [closure](const Symbol& f) -> Symbol { return closure.eddington_factor(f); };
  return factor;
}

/// Makes `name` a model of every command. Throws InputError if the name is taken, or if the
/// closure is not realizable (f^2 <= chi <= 1) or not hyperbolic with speeds up to c.
void register_closure(const std::string& name, const std::string& description,
                      EddingtonFactor factor);

template <EddingtonClosure Closure>
void register_closure(const std::string& name, const std::string& description,
                      const Closure& closure) {
  register_closure(name, description, eddington_factor_of(closure));
}

}  // namespace radverify
