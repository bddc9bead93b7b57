#include "input/case.hpp"

#include <cmath>

#include "input/text.hpp"
#include "solver/closures/closure.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

/// `tables` starts in line 4.
Case slab_with(const std::string& tables, const std::vector<std::string>& overrides = {}) {
  return parse_case("times = [1]\n[domain]\nx = [0, 2]\n" + tables, "my.toml", overrides);
}

TEST(Case, NeedsOnlyTimesAndADomain) {
  const Problem p = slab_with("").problem;
  EXPECT_EQ(p.name, "my");
  EXPECT_EQ(p.c, 1);
  EXPECT_EQ(p.sigma_a.constant, 0);
  EXPECT_EQ(p.left.type, BoundaryType::vacuum);
  EXPECT_FALSE(p.material);
}

TEST(Case, ReadsEveryKey) {
  const Case read = parse_case(R"toml(format = 1
name = "all"
description = "Every key"
times = [0.5, "2 * end"]
switch_times = [10]
constants = { c = 3, a = "end / 4" }
parameters = { end = 1, half = "end * c / 2" }
domain = { x = [0, "2 * half"], cells = "100 * half", breaks = [2, 1], stretch = 0.25 }
medium = { sigma_a = "x + T", sigma_s = 2, source = "x * t" }
material = { heat_capacity = "4 * a", exponent = 3 }
initial = { E = "1 + x", F = "c * x", T = 2 }
boundary.left = { type = "moments", E = "1 + t", f = "0.5 * t" }
boundary.right.type = "reflecting")toml",
                               "all.toml");
  const Problem& p = read.problem;
  EXPECT_EQ(read.description, "Every key");
  EXPECT_THAT(p.times, testing::ElementsAre(0.5, 2));
  EXPECT_THAT(p.switch_times, testing::ElementsAre(10));
  EXPECT_THAT(p.breaks, testing::ElementsAre(1, 2));
  EXPECT_THAT((std::vector{p.c, p.a, p.x_right, p.stretch}),
              testing::ElementsAre(3, 0.25, 3, 0.25));
  EXPECT_EQ(p.cells, 150);
  EXPECT_EQ(p.sigma_a(1, 0, 2), 3);
  EXPECT_EQ(p.sigma_a.origin, "all.toml:9: medium.sigma_a");
  EXPECT_EQ(p.source(2, 3), 6);
  EXPECT_EQ(p.material->energy(2), 4);
  EXPECT_EQ(p.initial_flux(2), 6);
  EXPECT_EQ(p.initial_temperature(0), 2);
  EXPECT_EQ(p.left.energy(0, 1), 2);
  EXPECT_EQ(p.left.reduced_flux(0, 1), 0.5);
  EXPECT_EQ(p.right.type, BoundaryType::reflecting);
}

TEST(Case, OverridesReachParametersThatDependOnThem) {
  const std::string text = "[parameters]\nw = 1\nv = \"2 * w\"\n[medium]\nsigma_a = \"v\"";
  const Case changed = slab_with(text, {"w=1/4"});
  EXPECT_EQ(changed.problem.sigma_a.constant, 0.5);
  EXPECT_TRUE(changed.modified);
  EXPECT_FALSE(slab_with(text, {"w=1"}).modified);
  EXPECT_REFUSED(slab_with(text, {"ww=1"}), "no parameter 'ww'; did you mean 'w'?");
  EXPECT_REFUSED(slab_with(text, {"w"}), "expected NAME=VALUE");
  EXPECT_REFUSED(slab_with(text, {"w=1/0"}), "not finite");
  EXPECT_REFUSED(slab_with(text, {"w=-1"}), "my.toml:8: medium.sigma_a is -2");
}

TEST(Case, BadInputIsRefusedWithItsPlace) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"[medium]\nsigma_t = 1", "my.toml:5: medium.sigma_t: unknown key; did you mean 'sigma_a'?"},
      {"[mediun]", "my.toml:4: mediun: unknown key; did you mean 'medium'?"},
      {"[medium]\nsigma_a = \"x - 1\"", "my.toml:5: medium.sigma_a is -0.99"},
      {"[medium]\nsigma_a = \"1 +* x\"", "my.toml:5: medium.sigma_a: column 4"},
      {"[medium]\nsigma_a = 1 + x", "needs \"quotes\""},
      {"[medium]\nsigma_a = nan", "my.toml:5: medium.sigma_a: must be finite"},
      {"[medium]\nsigma_a = true", "expected a number, found true or false"},
      {"[medium]\nsigma_a = \"T\"", "no temperature without a [material]"},
      {"[initial]\nE = 1\nF = 2", "my.toml:6: initial.F gives |F|/(cE) = 2"},
      {"[initial]\nE = \"t\"", "unknown name 't'"},
      {"[initial]\nT = 1", "no temperature without a [material]"},
      {"cells = 2.5", "my.toml:4: domain.cells: must be a whole number"},
      {"cells = 1e12", "from 1 to 1000000"},
      {"breaks = [3]", "3 lies outside domain.x"},
      {"[parameters]\nx = 1", "my.toml:5: parameters.x: a parameter's name"},
      {"[constants]\nc = 0", "my.toml:5: constants.c: must be positive"},
      {"[boundary.left]\ntype = \"vaccum\"", "did you mean 'vacuum'?"},
      {"[boundary.left]\ntype = \"beam\"", "my.toml:4: boundary.left: the key 'E' is missing"},
      {"[boundary.left]\nE = 1", "has no effect"},
      {"[boundary.left]\ntype = \"periodic\"", "the other end must be too"},
      {"[boundary.left]\ntype = \"exact\"", "needs an [exact] table"},
      {"[exact]\nE = 1\npsi = 1", "either psi, or E and F"},
      {"[material]\n[exact]\nE = 1", "the key 'T' is missing"},
      {"[exact]\nE = 1\n[initial]\nE = 1", "follow from [exact]"}};
  for (const auto& fault : faults) EXPECT_REFUSED(slab_with(fault.first), fault.second);
  EXPECT_REFUSED(parse_case("", "e.toml"), "e.toml: the key 'times' is missing");
  EXPECT_REFUSED(parse_case("times = [2, 1]", "e.toml"), "e.toml:1: times: must increase");
  EXPECT_REFUSED(parse_case("format = 2\nnew_key = 1", "e.toml"), "newest format");
  EXPECT_REFUSED(load_case("two-bean"), "did you mean 'two-beam'?");
  EXPECT_REFUSED(load_case("no/such.toml"), "no/such.toml: cannot be read");
}

TEST(Case, EndlessAndOversizedFilesAreRefused) {
  std::string key;
  for (int i = 0; i < 200'000; ++i) key += "a.";
  EXPECT_REFUSED(parse_case(key + "a = 1", "e.toml"), "nested too deep");
  const ScratchFolder folder;
  EXPECT_REFUSED(load_case(folder.write("big.toml", std::string(max_toml_bytes + 1, '#'))),
                 "limit");
  EXPECT_REFUSED(load_case(folder.path()), "cannot be read");
}

TEST(BuiltInCases, ReadTheSameFromAFile) {
  const ScratchFolder folder;
  std::vector<CaseListing> all = list_cases();
  for (CaseListing& solution : list_manufactured_solutions()) all.push_back(std::move(solution));
  ASSERT_GE(all.size(), 8);
  for (const CaseListing& listing : all) {
    const Case built_in = load_case(listing.name);
    const Case copy = load_case(folder.write("copy.toml", "\xEF\xBB\xBF" + built_in.text));
    EXPECT_TRUE(built_in.built_in && !copy.built_in);
    EXPECT_EQ(copy.problem.name, listing.name);
    EXPECT_EQ(copy.problem.times, built_in.problem.times);
    EXPECT_NE(listing.description, "");
  }
}

TEST(BuiltInCases, HoldThePapersData) {
  const Problem layered = load_case("source-beam").problem;
  for (const auto& [x, sigma_a, sigma_s, source] : std::vector<std::array<double, 4>>{
           {0.5, 1, 0, 0}, {1, 1, 1, 0.25}, {1.2, 1, 2, 0.5}, {2, 0.5, 6, 0}, {2.5, 0, 10, 0}}) {
    EXPECT_THAT((std::vector{layered.sigma_a(x), layered.sigma_s(x), layered.source(x)}),
                testing::ElementsAre(sigma_a, sigma_s, source));
  }
  EXPECT_EQ(load_case("source-beam", {"width=0"}).problem.source(1.001), 0.5);
  EXPECT_NEAR(load_case("gaussian").problem.initial_energy(0.1), 2.4197072452, 1e-10);
  const Problem marshak = load_case("marshak").problem;
  EXPECT_EQ(marshak.sigma_a(0, 0, 1.5), 0.125);
  EXPECT_EQ(marshak.left.energy(0), marshak.a);
  EXPECT_EQ(marshak.left.reduced_flux(0), 0.8);
}

TEST(FormulaClosure, ServesAllThreeNumberTypes) {
  const std::string text = "[parameters]\nk = 2\n[closures.mine]\nchi = \"(1 + k * f^2) / 3\"";
  EXPECT_THAT(slab_with(text).closures, testing::ElementsAre("mine"));
  const auto closure = find_closure("mine");
  const Dual pressure = closure->at(std::vector{Dual(2), Dual(-1, 1)}).flux;
  EXPECT_DOUBLE_EQ(pressure.value, 1);
  EXPECT_DOUBLE_EQ(pressure.slope, -2.0 / 3);
  EXPECT_NO_THROW(slab_with(text));
  EXPECT_REFUSED(slab_with(text, {"k=1.9"}), "already has another formula");
}

TEST(FormulaClosure, ComesFromAFileOfItsOwn) {
  const ScratchFolder folder;
  EXPECT_EQ(load_model("m1"), "m1");
  EXPECT_EQ(load_model(folder.write("own.toml", "chi = \"(1 + 2*f^2) / 3\"")), "own");
  EXPECT_NE(find_closure("own"), nullptr);
  EXPECT_REFUSED(load_model(folder.write("flat.toml", "chi = \"1/3\"")),
                 "flat.toml:1: chi: closure flat is not realizable");
  EXPECT_REFUSED(load_model(folder.write("m1.toml", "chi = \"(1 + 2*f^2) / 3\"")), "is taken");
}

}  // namespace
}  // namespace radverify
