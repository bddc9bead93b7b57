// All of radverify, with one more closure:
//
//   my_radverify mms wave --model blend
//   my_radverify compare two-beam --models m1,kershaw,blend
#include <radverify/eddington.hpp>
#include <radverify/errors.hpp>
#include <radverify/program.hpp>

#include <cstdio>

namespace {

/// Between M1's Eddington factor and Kershaw's.
struct Blend {
  double share = 0.5;

  /// Real is a double, a dual number or a symbol: call sqrt and the like without std::, and write
  /// where(a < b, yes, no) for a branch.
  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    using std::sqrt;
    const Real m1 = (5 - 2 * sqrt(4 - 3 * f * f)) / 3;
    const Real kershaw = (1 + 2 * f * f) / 3;
    return share * m1 + (1 - share) * kershaw;
  }
};

static_assert(radverify::EddingtonClosure<Blend>);

}  // namespace

int main(int argc, char** argv) {
  try {
    radverify::register_closure("blend", "half M1 and half Kershaw", Blend{});
  } catch (const radverify::InputError& error) {  // not realizable, or not hyperbolic
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
  return radverify::run_program(argc, argv);
}
