// Vector kernels chosen at run time. A kernel is plain scalar C++, written once; it is compiled for
// each instruction set, and the compiler spreads its loops over the lanes.
#pragma once

#include <type_traits>
#include <utility>

namespace radverify {

enum class VectorLevel { scalar, baseline, avx2, avx512 };

/// The level in use: the best that the processor has, unless capped.
VectorLevel vector_level();

/// Caps the level for the whole process, for benchmarks and tests.
void cap_vector_level(VectorLevel cap);

/// Rows are padded to a multiple of this, the widest vector.
inline constexpr int lane_count = 8;

/// std::max and std::min by value, which leaves the vectoriser no addresses to track.
inline double larger(double a, double b) {
  return a < b ? b : a;
}
inline double smaller(double a, double b) {
  return b < a ? b : a;
}
inline double clamped(double value, double low, double high) {
  return smaller(larger(value, low), high);
}

namespace lanes {

template <class Kernel>
[[gnu::flatten, gnu::noinline]] void run_baseline(Kernel kernel) {
  kernel();
}

#if defined(__x86_64__)
template <class Kernel>
[[gnu::flatten, gnu::target("avx2,fma")]] void run_avx2(Kernel kernel) {
  kernel();
}

template <class Kernel>
[[gnu::flatten, gnu::target("avx512f,avx512dq,avx512vl,avx2,fma")]] void run_avx512(Kernel kernel) {
  kernel();
}
#endif

}  // namespace lanes

/// Calls `kernel()`, and all that it calls inline, as compiled for the level in use.
template <class Kernel>
void vectorised(const Kernel& kernel) {
#if defined(__SANITIZE_ADDRESS__)
  return kernel();  // instrumented loops are not vectorised, and flattened take minutes to compile
#elif defined(__x86_64__)
  if (vector_level() == VectorLevel::avx512) return lanes::run_avx512(kernel);
  if (vector_level() == VectorLevel::avx2) return lanes::run_avx2(kernel);
#endif
  lanes::run_baseline(kernel);
}

/// Calls `body(i)` for i in [0, count), many at once: no call may read what another writes.
/// `body` should capture by value and have no branch but `?:`.
template <class Body>
void for_each_lane(int count, const Body& body) {
  const int chunk = vector_level() == VectorLevel::scalar ? 1 : count;
  vectorised([=] {
    const Body local = body;
    for (int begin = 0; begin < count; begin += chunk) {
#if defined(__clang__)
#pragma clang loop vectorize(assume_safety)
#else
#pragma GCC ivdep
#endif
      for (int i = begin; i < begin + chunk; ++i) local(i);
    }
  });
}

/// Calls `body(0)` to `body(Count - 1)` with no loop: only innermost loops are vectorised.
template <int Count, class Body>
void unrolled(const Body& body) {
  [&]<int... Index>(std::integer_sequence<int, Index...>) {
    (body(Index), ...);
  }(std::make_integer_sequence<int, Count>());
}

/// The sum of term(0) to term(Count - 1).
template <int Count, class Term>
double unrolled_sum(const Term& term) {
  return [&]<int... Index>(std::integer_sequence<int, Index...>) {
    return (... + term(Index));
  }(std::make_integer_sequence<int, Count>());
}

/// Calls `body` with `value`, which is in [Low, High], as a std::integral_constant.
template <int Low, int High, class Body>
void with_constant(int value, const Body& body) {
  if constexpr (Low < High) {
    if (value > Low) return with_constant<Low + 1, High>(value, body);
  }
  body(std::integral_constant<int, Low>());
}

/// While it lives, this thread treats subnormal numbers as 0. Ahead of a front values decay
/// through that range, where arithmetic is many times slower.
class FlushSubnormals {
 public:
  FlushSubnormals();
  ~FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  [[maybe_unused]] unsigned saved_ = 0;
};

}  // namespace radverify
