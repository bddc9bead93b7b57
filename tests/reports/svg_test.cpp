#include "reports/svg.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "reports/svg_axis.hpp"

namespace radverify {
namespace {

std::vector<std::string> tick_labels(const Axis& axis, const std::vector<double>& values) {
  const AxisScale scale(axis, values, false);
  std::vector<std::string> labels;
  for (const Tick& tick : scale.ticks()) {
    if (!tick.label.empty()) labels.push_back(tick.label);
  }
  return labels;
}

TEST(SvgAxis, TicksAreRound) {
  using testing::ElementsAre;
  EXPECT_THAT(tick_labels({}, {-0.5, 0.5}), ElementsAre("−0.4", "−0.2", "0.0", "0.2", "0.4"));
  EXPECT_THAT(tick_labels({"", true}, {1e-7, 1e-4}), ElementsAre("10⁻⁷", "10⁻⁶", "10⁻⁵", "10⁻⁴"));
  EXPECT_THAT(tick_labels({"", true}, {0.9, 6}), ElementsAre("1", "2", "5"));
  EXPECT_EQ(AxisScale({"E"}, std::vector{0.0, 1.4e14}, false).label(), "E / 10¹⁴");
}

TEST(SvgAxis, AnyDataGiveAFiniteScale) {
  const std::vector<std::vector<double>> awkward{{},
                                                 {0},
                                                 {3, 3},
                                                 {NAN, INFINITY},
                                                 {1e-320, 2e-320},
                                                 {-1e308, 1e308},
                                                 {1, 1 + 1e-15},
                                                 {1e-290, 1e290}};
  for (const auto& values : awkward) {
    for (const bool logarithmic : {false, true}) {
      const std::string svg =
          to_svg({"", {"", logarithmic}, {"", logarithmic}, {{"a", values, values}}});
      EXPECT_THAT(
          svg, testing::Not(testing::AnyOf(testing::HasSubstr("nan"), testing::HasSubstr("inf"))));
      EXPECT_THAT(tick_labels({"", logarithmic}, values).size(),
                  testing::AllOf(testing::Ge(2), testing::Le(10)));
    }
  }
}

TEST(Svg, PlacesPointsAndLeavesGaps) {
  const Plot plot{
      "", {"", false, 0, 4}, {"", false, 0, 1}, {{"a", {0, 1, 2, 3, 4}, {0, 1, NAN, 1, 0}}}};
  EXPECT_THAT(to_svg(plot), testing::HasSubstr("M0.0 250.0 99.5 0.0M298.5 0.0 398.0 250.0"));
}

TEST(Svg, ShowsTextAsText) {
  const std::string svg = to_svg({"<script>", {"<b>"}, {"<i>"}, {{"a&b", {0, 1}, {0, 1}}}});
  for (const char* text : {"&lt;script&gt;", "&lt;b&gt;", "&lt;i&gt;", "a&amp;b"}) {
    EXPECT_THAT(svg, testing::HasSubstr(text));
  }
  EXPECT_THAT(svg, testing::Not(testing::HasSubstr("<script")));
}

}  // namespace
}  // namespace radverify
