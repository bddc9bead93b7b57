#include "python/core/job.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

#include "convergence/runs/parallel.hpp"
#include "input/closures.hpp"
#include "radverify/errors.hpp"
#include "solver/common/interrupt.hpp"

namespace radverify {
namespace {

/// A closure's name holds for one command. Here it holds until no job is at work, so that a user
/// may change the formula between two calls.
class AtWork {
 public:
  explicit AtWork(const std::atomic<bool>& stopped) : scope_(&stopped) {
    const std::lock_guard lock(mutex_);
    ++jobs_;
  }
  ~AtWork() {
    const std::lock_guard lock(mutex_);
    if (--jobs_ > 0) return;
    for (const std::string& name : forget_formula_closures()) unregister_closure(name);
  }
  AtWork(const AtWork&) = delete;
  AtWork& operator=(const AtWork&) = delete;

 private:
  static inline std::mutex mutex_;
  static inline int jobs_ = 0;
  InterruptScope scope_;
};

}  // namespace

std::string Mailbox::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(text_, {});
}

Mailbox::int_type Mailbox::overflow(int_type letter) {
  const std::lock_guard lock(mutex_);
  if (letter != traits_type::eof()) text_ += traits_type::to_char_type(letter);
  return traits_type::not_eof(letter);
}

void Job::amend(Options& options) const {
  options.subject_text = request_.subject_text;
  options.reference.format.held = request_.tables;
  if (!request_.points.empty()) options.points = request_.points;
}

Options Job::parsed() const {
  std::ostringstream unused;
  Options options = parse_options(request_.arguments, unused);
  amend(options);
  return options;
}

Outcome Job::command() {
  const AtWork at_work(stopped_);
  Outcome outcome;
  std::ostringstream out;
  std::ostream err(&messages_);
  Console console(request_.arguments, out, err, terminal_);
  console.keep_in(outcome.result);
  run_on(console, out, [this](Options& options) { amend(options); });
  outcome.printed = out.str();
  return outcome;
}

ComputedReference Job::reference() {
  const AtWork at_work(stopped_);
  const Options options = parsed();
  const Case loaded = options.load_subject();
  // As in `score`, a model stands for its own limit.
  const std::string model = options.models.empty() ? "" : find_model(options.models.front()).name;
  ReferenceChoice choice = options.reference;
  if (choice.name.empty() && !loaded.exact) choice.name = model;
  if (choice.boundary_flux != BoundaryFlux::automatic && !names_a_model(choice.name)) {
    throw InputError("--boundary-flux needs a closure as the reference: name it with --model");
  }
  std::ostream err(&messages_);
  ProgressMeter meter(err, terminal_);
  const ReferencePlan plan = plan_reference(loaded, choice, model);
  Reference reference = plan.make(plan.times, [&](double share) {
    if (!options.quiet) meter.show(share);
  });
  meter.clear();
  return {loaded.problem, std::move(reference)};
}

std::pair<std::size_t, bool> Job::shape() {
  const AtWork at_work(stopped_);
  const Case loaded = parsed().load_subject();
  return {std::max<std::size_t>(loaded.box.size(), 1), loaded.problem.geometry == Geometry::sphere};
}

ExactFunctions Job::manufactured() {
  const AtWork at_work(stopped_);
  const Options options = parsed();
  const Case solution = options.load_subject();
  if (!solution.exact) throw InputError(solution.source + " has no [exact] table");
  const std::vector<std::string> models =
      options.models.empty() ? solution.exact->suited_models() : options.models;
  return exact_functions(solution, find_model(models.front()).name);
}

}  // namespace radverify
