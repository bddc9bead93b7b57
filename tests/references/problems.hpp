// Shorthands for the references' tests.
#pragma once

#include <gmock/gmock.h>

#include <cmath>

#include "input/case.hpp"
#include "radverify/errors.hpp"
#include "references/reference.hpp"
#include "references/uncertainty.hpp"

namespace radverify {

inline Problem built_in(std::string_view name, std::vector<double> times = {},
                        const std::vector<std::string>& overrides = {}) {
  Problem problem = load_case(name, overrides).problem;
  if (!times.empty()) problem.times = std::move(times);
  return problem;
}

inline Problem written(const std::string& text) {
  return parse_case(text, "test.toml").problem;
}

inline Sample sample_at(const Solution& solution, double x, int time = 0) {
  return solution.profiles.at(time).sample({&x, 1}).front();
}

}  // namespace radverify
