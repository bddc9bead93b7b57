// A second-order finite-volume M1 code that knows nothing of radverify but the emitted forcing.
//
//   radverify mms wave --model m1 --emit c > manufactured.h
//   c++ -O2 m1.cpp -o m1
//   radverify check suite.toml
//
// It solves the periodic problem on [0, 1] with c = 1 and no material.
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include "manufactured.h"

namespace {

struct State {
  double E = 0;
  double F = 0;

  State operator+(State other) const { return {E + other.E, F + other.F}; }
  State operator-(State other) const { return {E - other.E, F - other.F}; }
  State operator*(double factor) const { return {E * factor, F * factor}; }
};

State flux(State u) {
  const double f = u.F / u.E;
  const double chi = (3 + 4 * f * f) / (5 + 2 * std::sqrt(4 - 3 * f * f));
  return {u.F, chi * u.E};
}

/// The Lax-Friedrichs flux through the left face of cell i, with central slopes.
State face_flux(const std::vector<State>& u, int i) {
  const auto cell = [&](int j) { return u[(j + u.size()) % u.size()]; };
  const State left = cell(i - 1) + (cell(i) - cell(i - 2)) * 0.25;
  const State right = cell(i) - (cell(i + 1) - cell(i - 1)) * 0.25;
  return (flux(left) + flux(right) - (right - left)) * 0.5;
}

std::vector<State> euler_step(const std::vector<State>& u, double t, double dt) {
  const int cells = static_cast<int>(u.size());
  std::vector<State> next(cells);
  for (int i = 0; i < cells; ++i) {
    const double x = (i + 0.5) / cells;
    const double absorption = sigma_a(x, t, 0);
    const State collisions{source(x, t) - absorption * u[i].E,
                           -(absorption + sigma_s(x, t, 0)) * u[i].F};
    const State forcing{forcing_E(x, t), forcing_F(x, t)};
    next[i] = u[i] + ((face_flux(u, i) - face_flux(u, i + 1)) * cells + collisions + forcing) * dt;
  }
  return next;
}

}  // namespace

int main(int argc, char** argv) {
  const int cells = argc < 4 ? 0 : std::stoi(argv[1]);
  if (cells < 2) {
    std::fputs("usage: m1 CELLS TIME OUTPUT [--fault]\n", stderr);
    return 2;
  }
  const double end = std::stod(argv[2]);
  const bool fault = argc > 4 && std::string(argv[4]) == "--fault";

  std::vector<State> u(cells);
  for (int i = 0; i < cells; ++i)
    u[i] = {exact_E((i + 0.5) / cells, 0), exact_F((i + 0.5) / cells, 0)};

  // Heun's method. The fault gives its second stage the first one's time: the plots look the same.
  const int steps = static_cast<int>(std::ceil(end * cells / 0.4));
  const double dt = end / steps;
  for (int step = 0; step < steps; ++step) {
    const double t = step * dt;
    const std::vector<State> twice = euler_step(euler_step(u, t, dt), fault ? t : t + dt, dt);
    for (int i = 0; i < cells; ++i) u[i] = (u[i] + twice[i]) * 0.5;
  }

  std::FILE* file = std::fopen(argv[3], "w");
  if (file == nullptr) {
    std::perror(argv[3]);
    return 1;
  }
  std::fputs("x,E,F\n", file);
  for (int i = 0; i < cells; ++i) {
    std::fprintf(file, "%.17g,%.17g,%.17g\n", (i + 0.5) / cells, u[i].E, u[i].F);
  }
  return std::fclose(file) == 0 ? 0 : 1;
}
