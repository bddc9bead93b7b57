#include <fmt/format.h>
#include <fmt/ranges.h>

#include <vector>

#include "reports/format.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

constexpr const char* error_columns = "model,t,field,l1,l2,linf,relative_l1,discretisation_error\n";

std::string csv_row(const std::vector<std::string>& cells) {
  return fmt::format("{}\n", fmt::join(cells, ","));
}

/// Each row starts with `prefix`.
std::string error_rows(const std::vector<FieldError>& errors, const std::string& prefix = "") {
  std::string text;
  for (const FieldError& error : errors) {
    const Norms& norms = error.difference.error;
    text +=
        prefix + csv_row({csv_text(error.model), csv_number(error.time), name_of(error.field),
                          csv_number(norms.l1), csv_number(norms.l2), csv_number(norms.linf),
                          csv_number(error.relative()), csv_number(error.discretisation_error)});
  }
  return text;
}

}  // namespace

std::string to_csv(const Catalogue& catalogue) {
  std::string text = "kind,name,description\n";
  for (const Catalogue::Section& section : catalogue.sections) {
    for (const auto& [name, description] : section.entries) {
      text += csv_row({section.key, csv_text(name), csv_text(description)});
    }
  }
  return text;
}

std::string to_csv(const SampledRun& sampled) {
  std::string text = "t,x,E,F,T\n";
  for (std::size_t time = 0; time < sampled.samples.size(); ++time) {
    for (std::size_t i = 0; i < sampled.points.size(); ++i) {
      const Sample& sample = sampled.samples[time][i];
      text += csv_row({csv_number(sampled.problem.times[time]), csv_number(sampled.points[i]),
                       csv_number(sample.energy), csv_number(sample.flux),
                       sampled.problem.material ? csv_number(sample.temperature) : ""});
    }
  }
  return text;
}

std::string to_csv(const Comparison& comparison) {
  return error_columns + error_rows(comparison.errors);
}

std::string to_csv(const Sweep& sweep) {
  std::string text = std::string("value,") + error_columns;
  for (std::size_t i = 0; i < sweep.values.size(); ++i) {
    text += error_rows(sweep.comparisons[i].errors, csv_number(sweep.values[i]) + ',');
  }
  return text;
}

std::string to_csv(const Score& scored) {
  return error_columns + error_rows(scored.errors);
}

std::string to_csv(const Refinements& refinements) {
  std::string text = "case,model,degree,stepper,field,norm,cells,h,error,order,verdict\n";
  for (const Refinement& refinement : refinements.all) {
    const std::optional<Settings>& settings = refinement.settings;
    for (const Study& study : refinement.studies) {
      const Orders& orders = study.orders;
      for (std::size_t i = 0; i < orders.levels.size(); ++i) {
        const Level& level = orders.levels[i];
        text += csv_row({csv_text(refinement.subject), csv_text(refinement.model),
                         settings ? std::to_string(settings->degree) : "",
                         settings ? name_of(settings->stepper) : "",
                         study.field ? name_of(*study.field) : csv_text(study.column),
                         study.norm ? name_of(*study.norm) : "",
                         level.cells > 0 ? std::to_string(level.cells) : "", csv_number(level.h),
                         csv_number(level.error), i > 0 ? csv_number(orders.pairwise[i - 1]) : "",
                         std::string(name_of(orders.verdict))});
      }
    }
  }
  return text;
}

std::string to_csv(const MeshLimit& limit) {
  const Extrapolation& e = limit.extrapolation;
  return "value,trend,order,limit,gci,band\n" +
         csv_row({csv_number(e.value), e.trend, csv_number(e.order), csv_number(e.limit),
                  csv_number(e.gci), csv_number(limit.band)});
}

std::string to_csv(const GateResult& gate) {
  std::string text = "check,kind,verdict,seconds,reason\n";
  for (const CheckResult& check : gate.checks) {
    text += csv_row({csv_text(check.name), name_of(check.kind), std::string(name_of(check.verdict)),
                     decimals(check.seconds, 3), csv_text(printable(check.reason))});
  }
  return text;
}

}  // namespace radverify
