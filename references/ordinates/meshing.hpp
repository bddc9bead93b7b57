// Meshes for the transport model. Steps are implicit, so tiny cells cost no more than large ones.
#pragma once

#include <span>

#include "references/reference.hpp"
#include "solver/common/data_map.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {

/// A coarse mesh that resolves the problem's data, and the layers at its breaks and boundaries.
Mesh starting_mesh(const Problem& problem, const DataMap& map, const TransportSettings& settings,
                   bool steady);

/// Shares each time's error out among the cells by their roughness [time][cell] on the way to it,
/// and returns into how many parts to split those whose share is within `reach` of the largest.
std::vector<int> parts_by_blame(const Mesh& mesh, const std::vector<std::vector<double>>& roughness,
                                std::span<const double> errors, bool by_width, double reach);

/// Splits cell i into parts[i] equal cells, as far as double precision allows.
Mesh split_cells(const Mesh& mesh, std::span<const int> parts);

}  // namespace radverify
