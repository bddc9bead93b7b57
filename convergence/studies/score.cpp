#include "convergence/studies/score.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "convergence/errors/coverage.hpp"
#include "convergence/orders/verdict.hpp"
#include "convergence/runs/storage.hpp"
#include "convergence/studies/box_score.hpp"
#include "convergence/studies/flux_suspect.hpp"
#include "convergence/studies/history_errors.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Rows on both ends of the domain are a mesh's nodes, which outnumber its cells by one.
int count_cells(const TimeSlice& slice) {
  const std::vector<double>& x = slice.nodes.x;
  const double slack = 0.01 * (slice.right - slice.left) / static_cast<double>(x.size());
  const bool nodes = x.front() - slice.left <= slack && slice.right - x.back() <= slack;
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < x.size(); ++i) repeats += x[i] == x[i - 1] ? 1 : 0;
  return std::max(1, static_cast<int>(repeats > 0 ? repeats + 1 : x.size() - (nodes ? 1 : 0)));
}

void require_one_series(const std::vector<FieldData>& files, const std::vector<int>& cells) {
  if (!cells.empty() && cells.size() != files.size()) {
    throw InputError(
        fmt::format("--cells needs one number for each of the {} files", files.size()));
  }
  for (const FieldData& file : files) {
    const FieldData& first = files.front();
    if (file.times() == first.times() && file.fields == first.fields) continue;
    throw InputError(fmt::format("{} and {} differ in their times or fields, so they give no order",
                                 first.source, file.source));
  }
}

/// A note that all files share is given once.
std::vector<std::string> notes_of(const std::vector<FieldData>& files) {
  std::vector<std::string> notes;
  for (const FieldData& file : files) {
    for (const std::string& note : file.notes) {
      const std::string text = note.substr(file.source.size());
      const auto has_it = [&](const FieldData& f) {
        return std::ranges::count(f.notes, f.source + text) > 0;
      };
      if (files.size() == 1 || !std::ranges::all_of(files, has_it)) {
        notes.push_back(note);
      } else if (&file == files.data()) {
        notes.push_back("Each file" + text);
      }
    }
  }
  return notes;
}

/// Measures the files, judges them, and looks for the cause of a failure.
class Scorer {
 public:
  Scorer(const Case& study_case, const std::vector<FieldData>& files, const ScoreSettings& settings)
      : case_(study_case),
        files_(files),
        settings_(settings),
        model_(settings.model.empty() ? "" : find_model(settings.model).name),
        choice_(settings.reference),
        result_{.problem = study_case.problem,
                .notes = notes_of(files),
                .of_histories = files.front().history.has_value()} {
    if (choice_.name.empty() && !study_case.exact) choice_.name = model_;
    const bool takes_a_flux =
        closure_of_reference() || (case_.exact && !(model_.empty() && choice_.name.empty()));
    if (choice_.boundary_flux != BoundaryFlux::automatic && !takes_a_flux) {
      throw InputError("--boundary-flux needs a closure to score against: name it with --model");
    }
  }

  Score run(const ShareDone& progress) {
    if (result_.of_histories) {
      measure_histories();
    } else if (files_.front().slices.front().box) {
      measure_boxes(progress);
    } else {
      measure_profiles(progress);
    }
    judge();
    for (const Field field : failed_fields()) {
      result_.notes.push_back(result_.diagnoses.emplace_back(diagnose(field)).text);
    }
    if (!result_.passed()) look_at_boundary_flux();
    return std::move(result_);
  }

 private:
  void warn(const std::string& text) {
    if (!text.empty()) result_.notes.push_back(text);
  }

  /// Well below the smallest error, so that the reference cannot bend an order.
  [[nodiscard]] double needed_tolerance(const Reference& reference) const {
    double smallest = 1;
    for (const FieldData& file : files_) {
      for (std::size_t time = 0; boxes_ && time < file.slices.size(); ++time) {
        smallest = std::fmin(
            smallest, boxes_->errors(file, time, result_.problem, reference).errors[0].relative());
      }
      if (boxes_) continue;
      for (const double error : errors_in_energy(file, result_.problem, reference)) {
        smallest = std::fmin(smallest, error);
      }
    }
    return std::max(smallest / 20, 1e-11);
  }

  void make_reference(const ShareDone& progress) {
    Problem& problem = result_.problem;
    problem.times = files_.front().times();
    if (!case_.box.empty()) {
      if (!choice_.name.empty() && choice_.name != "exact") {
        throw InputError(case_.source + " is a manufactured solution: its reference is 'exact'");
      }
      result_.reference = BoxScorer::exact_reference(problem.times.size());
      return;
    }
    if (!case_.exact && !names_a_file(choice_.name))
      require_storable(problem, 0, Settings{}.degree);
    ReferenceChoice choice = choice_;
    choice.needed_tolerance = [&](const Reference& so_far) { return needed_tolerance(so_far); };
    result_.reference = plan_reference(case_, choice, model_).make(problem.times, progress);
  }

  void measure_boxes(const ShareDone& progress) {
    boxes_.emplace(case_, model_);
    make_reference(progress);
    std::vector<MeanWidth> first_widths;
    for (const FieldData& file : files_) {
      if (std::ranges::count(settings_.criteria.fields, Field::flux) > 0) require_whole_flux(file);
      std::vector<BoxErrors> by_time;
      std::vector<FieldError> errors;
      for (std::size_t time = 0; time < file.slices.size(); ++time) {
        const BoxErrors& each =
            by_time.emplace_back(boxes_->errors(file, time, result_.problem, result_.reference));
        std::ranges::copy(each.errors, std::back_inserter(errors));
        if (!each.imprint) continue;
        result_.imprints.push_back(*each.imprint);
        FieldData along_x{.source = file.source, .slices = std::vector(time + 1, each.covered)};
        warn(check_coverage(along_x, time, result_.problem, result_.reference, settings_.partial));
      }
      const BoxErrors& last = by_time.back();
      if (last.left_out > 0) {
        warn(fmt::format("{}: {} cells lie beyond the domain of {}, and are left out.", file.source,
                         last.left_out, result_.problem.name));
      }
      if (first_widths.empty()) first_widths = last.widths;
      require_refined_alike(first_widths, last.widths, file.source);
      levels_.push_back({.h = mesh_width(last.widths),
                         .cells = settings_.cells.empty() ? 0 : settings_.cells[levels_.size()],
                         .errors = std::move(errors)});
      if (finest() + 1 == levels_.size()) finest_boxes_ = std::move(by_time);
    }
    result_.maps = finest_boxes_.back().maps;
    if (!boxes_->unexercised().empty() && files_.size() == 1) {
      warn(fmt::format("This solution does not exercise {}.",
                       fmt::join(boxes_->unexercised(), "; ")));
    }
  }

  void measure_profiles(const ShareDone& progress) {
    make_reference(progress);
    const Problem& problem = result_.problem;
    for (const FieldData& file : files_) {
      const TimeSlice& last = file.slices.back();
      const int cells =
          settings_.cells.empty() ? count_cells(last) : settings_.cells[levels_.size()];
      levels_.push_back({(last.right - last.left) / cells, cells});
      for (std::size_t time = 0; time < file.slices.size(); ++time) {
        warn(check_coverage(file, time, problem, result_.reference, settings_.partial));
        const SliceComparison comparison(file, time, problem, result_.reference);
        std::ranges::move(comparison.errors(), std::back_inserter(levels_.back().errors));
        if (&file.slices[time] == &last && finest() + 1 == levels_.size()) {
          result_.outlines = comparison.outlines();
        }
      }
    }
  }

  void measure_histories() {
    if (!settings_.reference.name.empty() && !(case_.exact && choice_.name == "exact")) {
      throw InputError(
          "a history is scored against the uniform solution, and takes no --reference");
    }
    for (const FieldData& file : files_) {
      const HistoryComparison& comparison = histories_.emplace_back(case_, model_, file);
      warn(check_duration(file, case_.problem, settings_.partial));
      const History& history = *file.history;
      const double end = history.times.back();
      const auto rows =
          static_cast<double>(std::ranges::count_if(history.times, [](double t) { return t > 0; }));
      const double step = settings_.cells.empty() ? history.mean_step.value_or(end / rows)
                                                  : end / settings_.cells[levels_.size()];
      levels_.push_back({.h = step, .errors = comparison.errors()});
      result_.reference = comparison.reference();
    }
    for (const Field field : files_[finest()].fields) {
      const Residual whole = histories_[finest()].residual(field);
      result_.outlines.push_back(outline(field, whole.nodes.x, [&](std::size_t row) {
        return std::pair(whole.values[row], whole.truth[row]);
      }));
    }
    warn("Every row is scored. The table shows the worst, and those at the case's times.");
    if (files_.size() > 1 && settings_.cells.empty() && !files_.front().history->mean_step) {
      warn("Each row is taken for one step; a column dt, or the steps in --cells, say otherwise.");
    }
  }

  void judge() {
    for (const MeasuredLevel& level : levels_) {
      result_.errors.insert(result_.errors.end(), level.errors.begin(), level.errors.end());
    }
    if (std::ranges::any_of(result_.errors, [](const FieldError& e) {
          return std::isnan(e.difference.error.l1);
        })) {
      throw SolverError(
          fmt::format("the errors against {} are not finite", result_.reference.info.name));
    }
    if (settings_.max_error) {
      result_.bound =
          judge_bound(levels_[finest()].errors, settings_.criteria, *settings_.max_error);
    }
    if (files_.size() == 1) return;
    StudyCriteria criteria = settings_.criteria;
    criteria.norms_alike = result_.of_histories;
    if (criteria.norms_alike) criteria.norms = {Norm::linf};
    result_.refinement = Refinement{.subject = result_.problem.name,
                                    .model = model_.empty() ? "external" : model_,
                                    .in_time = result_.of_histories,
                                    .against = result_.reference.info.name,
                                    .studies = judge_levels(result_.problem, levels_, criteria)};
    if (boxes_) result_.refinement->unexercised = boxes_->unexercised();
    if (!result_.of_histories && choice_.name.empty() && !case_.exact && !result_.passed()) {
      warn(
          "A closure does not converge to transport. To verify a code that solves one, name that "
          "model.");
    }
  }

  [[nodiscard]] std::size_t finest() const {
    return std::ranges::min_element(levels_, {}, &MeasuredLevel::h) - levels_.begin();
  }

  [[nodiscard]] std::set<Field> failed_fields() const {
    std::set<Field> fields;
    if (result_.bound) fields.insert(result_.bound->failed.begin(), result_.bound->failed.end());
    if (!result_.refinement) return fields;
    for (const Study& study : result_.refinement->studies) {
      if (study.orders.verdict == Verdict::fail) fields.insert(*study.field);
    }
    return fields;
  }

  Diagnosis diagnose(Field field) {
    const FieldData& file = files_[finest()];
    if (boxes_) return diagnose_box(finest_boxes_, field, file.slices.front().box->axes.size());
    if (result_.of_histories) {
      return diagnose_history(file.source, histories_[finest()].residual(field), result_.problem);
    }
    // The fields mostly share their worst time, and so can share the work.
    const auto reference_at = [&](const std::vector<double>& times, double tolerance) {
      if (!nearby_.contains(times)) {
        ReferenceChoice choice = choice_;
        choice.tolerance = std::max(tolerance, choice.tolerance.value_or(0));
        nearby_.emplace(times, plan_reference(case_, choice, model_).make(times, {}));
      }
      return nearby_.at(times);
    };
    return diagnose_profiles(file, field, result_.problem, result_.reference, reference_at);
  }

  /// The model that the reference converges, if it is a closure's.
  [[nodiscard]] std::optional<Model> closure_of_reference() const {
    if (!names_a_model(choice_.name)) return std::nullopt;
    const Model model = find_model(choice_.name);
    return model.closure ? std::optional(model) : std::nullopt;
  }

  void look_at_boundary_flux() {
    const std::optional<Model> model = closure_of_reference();
    if (!model || result_.of_histories || boxes_ || !has_open_end(result_.problem)) return;
    const BoundaryFlux taken = flux_of_reference(case_, *model, choice_);
    std::vector others = shared_boundary_fluxes({&*model, 1});
    std::erase(others, taken);
    const auto reference_with = [&](BoundaryFlux flux, double tolerance) {
      ReferenceChoice choice = choice_;
      choice.boundary_flux = flux;
      choice.tolerance = tolerance;
      return plan_reference(case_, choice, model_).make(result_.problem.times, {});
    };
    const std::optional<Suspicion> found =
        suspect_boundary_flux({result_.problem, files_[finest()], result_.reference, levels_, taken,
                               others, reference_with});
    if (!found) return;
    if (!result_.diagnoses.empty()) result_.diagnoses.front().suspicions.push_back(*found);
    if (result_.bound && !passed(result_.bound->verdict))
      result_.bound->reason += " " + found->text;
    if (!result_.refinement) return;
    for (Study& study : result_.refinement->studies) {
      if (!passed(study.orders.verdict)) study.orders.reason += " " + found->text;
    }
  }

  const Case& case_;
  const std::vector<FieldData>& files_;
  const ScoreSettings& settings_;
  std::string model_;
  ReferenceChoice choice_;
  Score result_;
  std::vector<MeasuredLevel> levels_;  ///< one for each file
  std::vector<HistoryComparison> histories_;
  std::optional<BoxScorer> boxes_;
  std::vector<BoxErrors> finest_boxes_;  ///< by time
  std::map<std::vector<double>, Reference> nearby_;
};

}  // namespace

std::optional<Verdict> Score::verdict() const {
  std::vector<Verdict> verdicts;
  if (refinement) verdicts.push_back(refinement->verdict());
  if (bound) verdicts.push_back(bound->verdict);
  return verdicts.empty() ? std::nullopt : std::optional(worst(verdicts));
}

bool Score::passed() const {
  return radverify::passed(verdict().value_or(Verdict::pass));
}

Score score(const Case& study_case, const std::vector<FieldData>& files,
            const ScoreSettings& settings, const ShareDone& progress) {
  require_one_series(files, settings.cells);
  return Scorer(study_case, files, settings).run(progress);
}

}  // namespace radverify
