#pragma once

#include "core/base/image.h"
#include "core/base/types.h"

namespace roadknn {

// The vertices of an undirected graph in a good order to contract them, least important first.
std::vector<Vertex> contraction_order(const Lists<Vertex>& neighbours);

}  // namespace roadknn
