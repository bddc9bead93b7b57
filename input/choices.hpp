// The words for each choice that the command line and suites offer.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "radverify/solve.hpp"
#include "solver/common/flux_names.hpp"

namespace radverify {

/// The components of F are those of a solution in two or three dimensions.
enum class Field { energy, flux, temperature, flux_x, flux_y, flux_z };
enum class Norm { l1, l2, linf };

inline constexpr std::array all_fields{Field::energy, Field::flux, Field::temperature};
inline constexpr std::array axis_names{"x", "y", "z"};
inline constexpr std::array flux_components{Field::flux_x, Field::flux_y, Field::flux_z};
inline constexpr std::array fields_in_any_space{Field::energy, Field::flux,   Field::flux_x,
                                                Field::flux_y, Field::flux_z, Field::temperature};

inline bool is_flux(Field field) {
  return field != Field::energy && field != Field::temperature;
}

inline constexpr std::array all_norms{Norm::l1, Norm::l2, Norm::linf};

/// Each list is in the order of its enumeration. The argument only picks the list.
inline std::vector<std::string> names_of(Field) {
  return {"E", "F", "T", "Fx", "Fy", "Fz"};
}
inline std::vector<std::string> names_of(Norm) {
  return {"l1", "l2", "linf"};
}
inline std::vector<std::string> names_of(Scheme) {
  return {"imex", "paper"};
}
inline std::vector<std::string> names_of(Limiter) {
  return {"auto", "none", "components", "characteristic"};
}
inline std::vector<std::string> names_of(BoundaryFlux) {
  return {boundary_flux_names.begin(), boundary_flux_names.end()};
}
inline std::vector<std::string> names_of(Stepper) {
  return {"auto", "ssprk33", "ssprk54", "sbdf1", "sbdf2", "sbdf3", "sbdf4", "sbdf5"};
}

template <class Choice>
  requires requires(Choice choice) { names_of(choice); }
std::string name_of(Choice choice) {
  return names_of(choice).at(static_cast<std::size_t>(choice));
}

/// The scheme that a stepper goes with.
inline Scheme scheme_of(Stepper stepper) {
  return stepper == Stepper::ssprk33 || stepper == Stepper::ssprk54 ? Scheme::paper : Scheme::imex;
}

}  // namespace radverify
