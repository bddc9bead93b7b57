#include "mms/closure_check.hpp"

#include <gmock/gmock.h>

namespace radverify {
namespace {

TEST(ClosureCheck, PassesEveryClosure) {
  std::vector<std::string> models{"p2", "p15", "d1",  "d4",  "m2", "m3",
                                  "m4", "m6",  "pm2", "pm3", "pm6"};
  for (const ClosureListing& listing : list_closures()) {
    if (!listing.name.ends_with('N')) models.push_back(listing.name);
  }
  for (const std::string& model : models) {
    const ClosureCheck check = check_closure(*find_closure(model));
    const ClosureDeviation& worst = check.deviations.front();
    EXPECT_TRUE(check.passed()) << model << ": " << worst.form << " " << worst.quantity
                                << " is off by " << worst.error << " at " << worst.state;
  }
}

/// Coefficient 0 is the flux, 1 the convection, and the rest are the diffusion's.
template <class Real>
auto with_factor(const std::function<Closing<Real>(std::span<const Real>)>& form, int coefficient,
                 double factor) {
  return [=](std::span<const Real> moments) {
    Closing<Real> closing = form(moments);
    Real& value = coefficient == 0   ? closing.flux
                  : coefficient == 1 ? closing.convection
                                     : closing.diffusion[coefficient - 2];
    value = value * factor;
    return closing;
  };
}

Closure with_fault(Closure closure, const std::string& form, int coefficient, double factor) {
  if (form == "at") closure.at = with_factor(closure.at, coefficient, factor);
  if (form == "formulas") closure.formulas = with_factor(closure.formulas, coefficient, factor);
  if (form != "kernel") return closure;
  closure.make_kernel = [=, make = closure.make_kernel] {
    return [=, kernel = make()](const ClosureBatch& batch) {
      const std::int64_t regularised = kernel(batch);
      double* row = coefficient == 0   ? batch.flux
                    : coefficient == 1 ? batch.convection
                                       : batch.diffusion[coefficient - 2];
      for (int i = 0; i < batch.size; ++i) row[i] *= factor;
      return regularised;
    };
  };
  return closure;
}

TEST(ClosureCheck, CatchesOnePercentInAnyCoefficientOfAnyForm) {
  const std::vector<std::string> names{"flux",         "convection",   "diffusion[0]",
                                       "diffusion[1]", "diffusion[2]", "diffusion[3]"};
  for (const char* model : {"pm1", "pm3"}) {
    const Closure closure = *find_closure(model);
    for (const std::string form : {"at", "formulas", "kernel"}) {
      if (form == "formulas" && !closure.formulas) continue;
      for (int coefficient = 0; coefficient < closure.order + 3; ++coefficient) {
        const ClosureCheck check = check_closure(with_fault(closure, form, coefficient, 1.01));
        EXPECT_FALSE(check.passed());
        EXPECT_EQ(check.deviations.front().form, form);
        EXPECT_THAT(check.deviations.front().quantity, testing::StartsWith(names[coefficient]));
      }
    }
  }
}

TEST(ClosureCheck, FailsOnNan) {
  EXPECT_FALSE(check_closure(with_fault(*find_closure("m1"), "kernel", 0, std::nan(""))).passed());
}

TEST(ClosureCheck, WithoutAnAnsatzComparesTheForms) {
  Closure closure = *find_closure("m1");
  closure.ansatz = nullptr;
  EXPECT_TRUE(check_closure(closure).passed());
  EXPECT_THAT(check_closure(closure).reference, testing::HasSubstr("no ansatz"));
  EXPECT_FALSE(check_closure(with_fault(closure, "formulas", 0, 1.01)).passed());
}

}  // namespace
}  // namespace radverify
