#include "cli/options.hpp"

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/parser.hpp"
#include "convergence/runs/storage.hpp"
#include "solver/common/limits.hpp"

namespace radverify {
namespace {

Reader<double> time_reader() {
  return {"T", [](const std::string& word) {
            return word == "steady" ? steady_time : number_of("T", false).read(word);
          }};
}

/// The flags that commands share.
class CommandFlags : public Flags {
 public:
  CommandFlags(Parser& parser, Options& options, const char* name, const char* summary,
               Command command)
      : Flags(parser.command(name, summary, [&options, command] { options.command = command; })),
        o(options) {
    flag("-q,--quiet", o.quiet, "Show no progress");
    one("--threads", o.threads, integer_of("N", 1, 1 << 16),
        "Use at most N threads (default: all cores)");
  }

  Flag subject(const char* name, const char* help) {
    return one(name, o.subject, text_of(""), help);
  }

  void outputs(bool junit) {
    for (std::size_t i = 0; i < format_flags.size(); ++i) {
      if (!junit && static_cast<Format>(i) == Format::junit) continue;
      one(format_flags.at(i), o.outputs.at(i), text_of("PATH"),
          "Write this format to a file, or to - for standard output")
          .group("Output");
    }
  }

  void case_changes() {
    many("--set", o.overrides, text_of("NAME=VALUE"), "Change a parameter of the case", true);
    many("--times", o.times, time_reader(), "Output times, or steady, in place of the case's");
  }

  void scheme() {
    one("--scheme", o.solver.scheme, choice_of<Scheme>(), "The discretisation (default: imex)");
    one("--limiter", o.solver.limiter, choice_of<Limiter>(), "The slope limiter");
    one("--stepper", o.solver.stepper, choice_of<Stepper>(),
        "ssprk goes with --scheme paper, sbdf with imex");
    boundary_flux("What crosses an open end (default: auto, the closure's and scheme's own)");
  }

  Flag boundary_flux(const char* help) {
    return one("--boundary-flux", o.solver.boundary_flux, choice_of<BoundaryFlux>(), help);
  }

  void one_mesh() {
    single("--cells", o.cells, integer_of("N", 1, max_cells), "Cells (default: the case's)");
    single("--degree", o.degrees, integer_of("K", 0, max_degree), "Polynomial degree (default: 2)");
    scheme();
  }

  void reference(const char* help) {
    one("--reference", o.reference.name, text_of("R"), help);
    one("--tol", o.reference.tolerance, number_of("X"),
        "Relative L1 error in E that the reference aims for");
    one("--reference-uncertainty", o.reference.uncertainty, number_of("X"),
        "Relative uncertainty of a reference file");
    columns();
    flag("--partial", o.reference.format.partial,
         "Accept data that reach beyond the domain, or miss much of it");
  }

  void columns() {
    one("--columns", o.reference.format.columns, text_of("LIST"),
        "The file's columns: in order as x,-,E, or as x=pos,E=3, or as F=c*E*f");
  }

  void order(const char* help) {
    one("--expect", o.criteria.order.expected, number_of("P"), help);
    one("--order-tolerance", o.criteria.order.tolerance, number_of("X"),
        "How far below P an order may lie (default: 0.2)");
  }

  void fields_and_norms() {
    many("--fields", o.criteria.fields, choice_of<Field>(), "The fields to judge (default: all)");
    many("--norms", o.criteria.norms, choice_of<Norm>(), "The norms to judge (default: all)");
  }

  Flag refinement() {
    case_changes();
    many("--cells", o.cells, integer_of("N", 1, max_cells),
         "The meshes (default: refine until the verdict is clear)");
    many("--degree", o.degrees, integer_of("K", 0, max_degree), "Polynomial degrees (default: 2)");
    scheme();
    flag("--in-time", o.in_time,
         "Refine the step on one mesh; with no --stepper, for each of the scheme's");
    many("--step-factors", o.step_factors, number_of("X"),
         "The steps of --in-time, as shares of the stable step")
        .needs("--in-time");
    fields_and_norms();
    flag("-v,--verbose", o.verbose, "Show the levels of studies that pass, too");
    outputs(true);
    return many("--model,--models", o.models, text_of("M"), "The models to study");
  }

 private:
  Options& o;
};

constexpr const char* case_help = "A built-in case, or the path of a TOML file";

void declare_solving(Parser& app, Options& o) {
  CommandFlags(app, o, "list", "Cases, models, manufactured solutions, references and suites",
               list_command)
      .outputs(false);
  CommandFlags(app, o, "show", "The TOML of a case or suite, to start one's own from", show_command)
      .subject("CASE", case_help)
      .required();

  CommandFlags run(app, o, "run", "Solve a case with one model", run_command);
  run.subject("CASE", case_help).required();
  run.single("--model", o.models, text_of("M"), "A model of `list`, or the path of a closure file")
      .required();
  run.case_changes();
  run.one_mesh();
  run.many("--at", o.points, number_of("X", false), "Where to give the fields");
  run.one("--tol", o.reference.tolerance, number_of("X"),
          "For transport: largest error in E over largest E (default: 1e-4)");
  run.outputs(false);

  CommandFlags compare(app, o, "compare", "Errors of models against a reference, and which wins",
                       compare_command);
  compare.subject("CASE", case_help).required();
  compare.many("--models,--model", o.models, text_of("M"), "The models (default: m1,pm1)");
  compare.case_changes();
  compare.one_mesh();
  compare.reference("A reference of `list`, a model or a CSV file (default: the best that holds)");
  compare.one("--sweep", o.sweep, text_of("NAME=V,V,..."), "Compare at each value of a parameter");
  compare.outputs(false);
}

void declare_verifying(Parser& app, Options& o) {
  CommandFlags mms(app, o, "mms", "Orders of convergence to a manufactured solution", mms_command);
  mms.subject("SOLUTION",
              "A built-in solution, or a case file with [exact] (default: all built-in)");
  mms.refinement();
  mms.order("The order to hold to (default: degree + 1, or the stepper's)");
  mms.one("--emit", o.emit, text_of("c|fortran|python"),
          "Print the solution and its forcing as source code");

  CommandFlags converge(app, o, "converge", "A refinement study, also with no exact solution",
                        converge_command);
  converge.subject("CASE", case_help).required();
  converge.refinement().required();
  converge.order("The order to hold to (default: any steady order)");
  converge.reference("Measure against this (default: the next finer run)");
  converge.many("--at", o.points, number_of("X", false),
                "Extrapolate the fields at these points too");

  CommandFlags check(app, o, "check", "The CI gate: run a suite of checks", check_command);
  check.subject("SUITE", "A built-in suite, or the path of a TOML file (default: default)");
  check.many("--filter", o.filters, text_of("TEXT"),
             "Only checks whose names hold TEXT; * is a wildcard", true);
  check.one("--shard", o.shard, text_of("I/N"), "Only the I-th of N equal shares, from 1");
  check.flag("--list", o.list, "Print the names of the checks, and run none");
  check.one("--baseline", o.baseline, text_of("PATH"),
            "Also fail where figures have drifted from these");
  check.one("--drift", o.drift, number_of("X"), "The relative change that is drift (default: 0.01)")
      .needs("--baseline");
  check
      .one("--save-baseline", o.save_baseline, text_of("PATH"),
           "Store the figures, if all checks pass")
      .excludes("--baseline");
  check.outputs(true);
}

void declare_scoring(Parser& app, Options& o) {
  CommandFlags score(app, o, "score",
                     "Errors of another code's output, and orders from several files",
                     score_command);
  score.subject("CASE", case_help).required();
  score.positionals("FILE", o.files,
                    "Tables with columns x and E, and t, F, T if there are any; or histories in t");
  score.single("--model", o.models, text_of("M"),
               "The closure that the code solves: score against it, converged");
  score.boundary_flux("What crosses an open end in that code (default: auto)");
  score.case_changes();
  score.reference("A reference of `list`, a model or a CSV file (default: the best that holds)");
  score.flag("--averages", o.reference.format.averages,
             "The values are cell averages, not point values");
  score.many("--normal", o.reference.format.normal, number_of("N", false),
             "For files in two or three dimensions: the direction of a slab case's x");
  score.many("--centre,--center", o.reference.format.centre, number_of("X", false),
             "For files in three dimensions: the centre of a sphere case");
  score.many("--cells", o.cells, integer_of("N", 1, 1 << 30),
             "The cells of each file (default: told from its rows)");
  score.order("The order to hold to (default: any steady order)");
  score.one("--max-error", o.max_error, number_of("X"),
            "Fail if the finest file's relative L1 error in E is larger; 0.01 is 1%");
  score.fields_and_norms();
  score.outputs(true);

  CommandFlags orders(app, o, "orders", "Orders from a table of errors", orders_command);
  orders.subject("FILE", "A table with columns error, and h or cells").required();
  orders.order("The order to hold to (default: any steady order)");
  orders.one("--scale", o.scale, number_of("S"),
             "The size of the solution: errors below 1e-12 S are round-off");
  orders.columns();
  orders.outputs(true);

  CommandFlags limit(app, o, "extrapolate",
                     "Richardson's limit and the GCI from values on three meshes or more",
                     extrapolate_command);
  limit.subject("FILE", "A table with columns value, and h or cells").required();
  limit.order("The scheme's order, to hold the values to (default: no verdict)");
  limit.columns();
  limit.outputs(false);
}

void declare_report(Parser& app, Options& o) {
  CommandFlags report(app, o, "report", "The whole study, as a page and the data behind it",
                      report_command);
  report.one("--out", o.out, text_of("DIR"), "The folder to write (default: report)");
  report.flag("--full", o.full, "Score all closures on every built-in case, on finer meshes");
}

}  // namespace

Case Options::load_subject() const {
  Case loaded = load_case_at(subject, overrides, times, subject_text);
  require_storable(loaded.problem);
  return loaded;
}

void Options::require_storable(const Problem& problem) const {
  radverify::require_storable(problem, cells.empty() ? 0 : std::ranges::max(cells),
                              degrees.empty() ? solver.degree : std::ranges::max(degrees));
}

RunSettings Options::run_settings() const {
  RunSettings settings{solver};
  if (!cells.empty()) settings.solver.cells = cells.front();
  if (!degrees.empty()) settings.solver.degree = degrees.front();
  settings.transport.tolerance = reference.tolerance.value_or(settings.transport.tolerance);
  return settings;
}

Options parse_options(const std::vector<std::string>& arguments, std::ostream& out) {
  Options options;
  Parser parser("radverify", version(),
                "Verifies and compares moment closures of grey radiative transfer.",
                "Start with: radverify compare two-beam\n"
                "Exit status: 0 passed, 1 a check failed, 2 bad input or usage, 3 a solver failed");
  declare_solving(parser, options);
  declare_verifying(parser, options);
  declare_scoring(parser, options);
  declare_report(parser, options);
  if (!parser.parse(arguments, out)) return {};
  if (!parser.given("--scheme")) options.solver.scheme = scheme_of(options.solver.stepper);
  options.reference.boundary_flux = options.solver.boundary_flux;
  return options;
}

}  // namespace radverify
