// Meshes for the transport model. Steps are implicit, so tiny cells cost no more than large ones.
#pragma once

#include <span>

#include "solver/mesh.hpp"

namespace radverify {

/// A coarse mesh that resolves the problem's data, and the layers at its breaks and boundaries.
Mesh starting_mesh(const Problem& problem, double tolerance);

/// Splits cell i into parts[i] equal cells, as far as double precision allows.
Mesh split_cells(const Mesh& mesh, std::span<const int> parts);

}  // namespace radverify
