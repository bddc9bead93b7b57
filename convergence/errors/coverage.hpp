// Data that leave out much of the solution must not pass for a score of all of it.
#pragma once

#include <string>

#include "convergence/errors/field_data.hpp"
#include "references/reference.hpp"

namespace radverify {

/// A warning of what the file's rows leave out at the time of that index; empty if that is
/// nothing. Unless `partial`, throws InputError if it is too much.
std::string check_coverage(const FieldData& file, std::size_t time, const Problem& problem,
                           const Reference& reference, bool partial);

}  // namespace radverify
