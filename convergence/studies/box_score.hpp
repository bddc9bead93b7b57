// The part of a score that is particular to two and three dimensions.
#pragma once

#include <optional>

#include "convergence/errors/box_errors.hpp"
#include "convergence/studies/diagnosis.hpp"
#include "convergence/studies/study.hpp"

namespace radverify {

class BoxScorer {
 public:
  /// `model` may be empty. Throws InputError for a solution that does not suit it.
  BoxScorer(const Case& study_case, const std::string& model);

  /// For a case with its own dimensions: a reference that has a name and no profiles.
  [[nodiscard]] static Reference exact_reference(std::size_t times);
  [[nodiscard]] const std::vector<std::string>& unexercised() const { return unexercised_; }

  [[nodiscard]] BoxErrors errors(const FieldData& file, std::size_t time, const Problem& problem,
                                 const Reference& reference) const;

 private:
  std::optional<BoxEquations> equations_;
  std::vector<std::string> unexercised_;
};

/// Throws InputError unless the file has every component of F.
void require_whole_flux(const FieldData& file);

/// The h of an order: the geometric mean over the axes.
double mesh_width(const std::vector<MeanWidth>& widths);

/// Throws InputError unless the meshes, by their mean widths, are refined alike along all axes.
void require_refined_alike(const std::vector<MeanWidth>& first,
                           const std::vector<MeanWidth>& second, const std::string& source);

/// Of one field, at its worst time among a file's.
Diagnosis diagnose_box(const std::vector<BoxErrors>& by_time, Field field, std::size_t dimensions);

}  // namespace radverify
