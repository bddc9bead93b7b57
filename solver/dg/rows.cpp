#include "solver/dg/rows.hpp"

#include <array>
#include <cmath>

namespace radverify {
namespace {

template <int Terms, class Scale>
void write_row_sum(const double* weights, const double* const* rows, double* out, int count,
                   Scale scale) {
  std::array<double, Terms> weight;
  std::array<const double*, Terms> row;
  unrolled<Terms>([&](int term) {
    weight[term] = weights[term];
    row[term] = rows[term];
  });
  for_each_lane(count, [=](int i) {
    out[i] = scale(i) * unrolled_sum<Terms>([&](int term) { return weight[term] * row[term][i]; });
  });
}

template <class Join, class Entry>
double reduce_row(int count, Join join, Entry entry) {
  std::array<double, lane_count> partial{};
  vectorised([=, &partial] {
    std::array<double, lane_count> local{};
    for (int block = 0; block < count; block += lane_count) {
#pragma GCC unroll 1
      for (int lane = 0; lane < lane_count; ++lane) {
        local[lane] = join(local[lane], entry(block + lane));
      }
    }
    partial = local;
  });
  double result = 0;
  for (const double value : partial) result = join(result, value);
  return result;
}

constexpr auto join_by_adding = [](double a, double b) { return a + b; };

}  // namespace

void RowSum::write(double* out, int count) const {
  write_each({weights_, static_cast<std::size_t>(terms_)}, out, count);
}

void RowSum::write_each(std::span<const double> matrix, double* out, int stride,
                        const double* scale) const {
  with_constant<1, max_terms>(terms_, [&](auto terms) {
    for (std::size_t line = 0; line < matrix.size(); line += terms, out += stride) {
      if (scale == nullptr) {
        write_row_sum<terms>(&matrix[line], rows_, out, stride, [](int) { return 1.0; });
      } else {
        write_row_sum<terms>(&matrix[line], rows_, out, stride, [=](int i) { return scale[i]; });
      }
    }
  });
}

double row_sum(const double* row, int count) {
  return reduce_row(count, join_by_adding, [=](int i) { return row[i]; });
}

double row_dot(const double* row, const double* other, int count) {
  return reduce_row(count, join_by_adding, [=](int i) { return row[i] * other[i]; });
}

double row_largest(const double* row, int count) {
  return reduce_row(
      count, [](double a, double b) { return larger(a, b); },
      [=](int i) { return std::abs(row[i]); });
}

void make_sum_exactly_one(std::span<double> weights) {
  // Multiples of 2^-48 below 32 add without error.
  weights[0] = 1;
  for (double& weight : weights.subspan(1)) {
    weight = std::round(weight * 0x1p48) * 0x1p-48;
    weights[0] -= weight;
  }
}

}  // namespace radverify
