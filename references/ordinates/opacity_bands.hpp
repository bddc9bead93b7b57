// Lines and windows of an opacity that depends on T. A step, or the gap between two nodes, may pass
// over one without any sample falling into it, and then finer runs agree with coarser ones.
#pragma once

#include <vector>

#include "solver/common/data_map.hpp"

namespace radverify {

class OpacityBands {
 public:
  /// Finds none in an opacity that only rises or only falls, or that is no formula.
  OpacityBands(const Problem& problem, const DataMap& map);

  [[nodiscard]] bool empty() const { return curves_.empty(); }

  /// What is lost by going from one temperature to another without a look between them.
  struct Loss {
    double material = 0;  ///< the error in e, if that takes one step
    double opacity = 0;   ///< the error in the mean opacity on the way
  };
  [[nodiscard]] Loss passed_over(double x, double from, double to) const;

 private:
  struct Panel {
    Range temperatures;
    Range opacities;
  };
  /// One opacity, in one layer of the medium.
  struct Curve {
    Range layer;
    std::vector<Panel> panels;
  };

  void add_curve(const Coefficient& opacity, Range layer, const Box& box);

  std::vector<Curve> curves_;
  Material material_;
};

}  // namespace radverify
