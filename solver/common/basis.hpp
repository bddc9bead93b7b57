// Legendre polynomials and quadrature on [-1, 1].
#pragma once

#include <span>
#include <vector>

namespace radverify {

/// Points increase and are exactly symmetric about 0; weights sum to 2.
struct Quadrature {
  std::vector<double> points;
  std::vector<double> weights;
};

/// Exact to degree 2 size - 1.
Quadrature gauss_legendre(int size);

/// Includes both ends. Exact to degree 2 size - 3; size >= 2.
Quadrature gauss_lobatto(int size);

double legendre(int degree, double y);
double legendre_derivative(int degree, double y);

/// Adds weight P_l(y) to each sums[l].
void add_legendre_values(double y, double weight, std::span<double> sums);

/// The sum of modes[l] P_l(y).
double legendre_series(std::span<const double> modes, double y);

}  // namespace radverify
