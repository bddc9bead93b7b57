// From whatever a user names as the reference to a way of computing it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "convergence/runs/models.hpp"
#include "input/suite.hpp"

namespace radverify {

struct ReferenceChoice {
  /// Empty for the best that holds; "exact"; one of `list_references`; a file of fields; or a
  /// model, which is then refined until it has converged.
  std::string name;
  std::optional<double> tolerance;       ///< relative L1 error in E, where it can be chosen
  FileFormat format;                     ///< of a file
  double uncertainty = Sample::unknown;  ///< of a file, relative
  /// For a model with no `tolerance`: the one that is needed, judging by the reference so far.
  std::function<double(const Reference&)> needed_tolerance;
  BoundaryFlux boundary_flux = BoundaryFlux::automatic;  ///< of a model
};

/// That with which a model is converged as a reference.
BoundaryFlux flux_of_reference(const Case& study_case, const Model& model,
                               const ReferenceChoice& choice);

/// True for the name of a reference that is a file of fields: it has a dot or a slash in it, or
/// is that of a table in memory.
bool names_a_file(const std::string& name);

/// True for a name that is left to mean a model: no file, and none of the references.
bool names_a_model(const std::string& name);

/// A reference that has been looked up but not yet computed.
struct ReferencePlan {
  std::vector<double> times;  ///< those of the case's times that it has
  /// Computes it at some of them.
  std::function<Reference(const std::vector<double>& times, const ShareDone& progress)> make;
  std::vector<std::string> notes;
};

/// `model` says whose exact solution is meant, where the case has [exact]; it may be empty.
/// Throws InputError for an unknown name or a bad file.
ReferencePlan plan_reference(const Case& study_case, const ReferenceChoice& choice,
                             const std::string& model);

}  // namespace radverify
