// The result of each command in each format. docs/output.md describes the JSON and the CSV.
#pragma once

#include <string>
#include <vector>

#include "convergence/gate/baseline.hpp"
#include "convergence/gate/gate.hpp"
#include "convergence/studies/compare.hpp"
#include "convergence/studies/score.hpp"
#include "convergence/studies/table_studies.hpp"
#include "reports/document.hpp"

namespace radverify {

/// The release, such as "1.2.0".
std::string version();

/// What `list` shows.
struct Catalogue {
  struct Entry {
    std::string name;
    std::string description;
  };
  struct Section {
    std::string key;  ///< in JSON
    std::string title;
    std::vector<Entry> entries;
  };
  std::vector<Section> sections;
};

/// A run, sampled.
struct SampledRun {
  Problem problem;
  Run run;
  std::vector<double> points;
  std::vector<std::vector<Sample>> samples;  ///< for each time
  bool points_chosen = false;                ///< by the user, who then wants to see them all
};

struct Refinements {
  std::vector<Refinement> all;
  bool detailed = false;  ///< show the levels of those that passed, too

  [[nodiscard]] Verdict verdict() const;
};

/// Why a command has no result.
struct Failure {
  std::string message;
};

Document to_document(const Catalogue& catalogue);
Document to_document(const SampledRun& sampled);
Document to_document(const Comparison& comparison);
Document to_document(const Sweep& sweep);
Document to_document(const Refinements& refinements);
Document to_document(const Score& scored);
Document to_document(const MeshLimit& limit);
Document to_document(const GateResult& gate);
Document to_document(const Failure& failure);

/// What every JSON document starts with, beside its format and the release.
struct Invocation {
  std::vector<std::string> arguments;
  int status = 0;
};

std::string to_json(const Catalogue& catalogue, const Invocation& invocation);
std::string to_json(const SampledRun& sampled, const Invocation& invocation);
std::string to_json(const Comparison& comparison, const Invocation& invocation);
std::string to_json(const Sweep& sweep, const Invocation& invocation);
std::string to_json(const Refinements& refinements, const Invocation& invocation);
std::string to_json(const Score& scored, const Invocation& invocation);
std::string to_json(const MeshLimit& limit, const Invocation& invocation);
std::string to_json(const GateResult& gate, const Invocation& invocation);
std::string to_json(const Failure& failure, const Invocation& invocation);

std::string to_csv(const Catalogue& catalogue);
std::string to_csv(const SampledRun& sampled);
std::string to_csv(const Comparison& comparison);
std::string to_csv(const Sweep& sweep);
std::string to_csv(const Refinements& refinements);
std::string to_csv(const Score& scored);
std::string to_csv(const MeshLimit& limit);
std::string to_csv(const GateResult& gate);

std::string to_junit(const Refinements& refinements);
std::string to_junit(const Score& scored);
std::string to_junit(const GateResult& gate);
std::string to_junit(const Failure& failure);

/// The text that `read_baseline` reads.
std::string to_toml(const Baseline& baseline);

}  // namespace radverify
