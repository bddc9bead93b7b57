// Published tables, digit for digit.
#pragma once

#include <vector>

#include "references/reference.hpp"

namespace radverify {

enum class PublishedTable { su_olson_transport, su_olson_diffusion, marshak_diffusion };

struct PublishedRow {
  double parameter = 0;  ///< sigma_a / sigma_t of the 1997 tables, epsilon of the 1996 one
  double t = 0;
  double x = 0;
  double radiation = 0;  ///< E; NaN where it is not tabulated
  double material = 0;   ///< a T^4; NaN where it is not tabulated
};

std::vector<PublishedRow> published_rows(PublishedTable table);

/// A bound on the error of every printed value, from recomputing them all.
double published_uncertainty(PublishedTable table);

/// Throws InputError("it needs ...") unless the problem is the one that was tabulated.
Reference table_reference(PublishedTable table, const Problem& problem);

}  // namespace radverify
