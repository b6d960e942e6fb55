#pragma once

#include "core/base/image.h"
#include "core/base/types.h"

namespace roadknn {

// The nodes of an undirected graph in a good order to contract them, least important first.
std::vector<Node> contraction_order(const Lists<Node>& neighbours);

}  // namespace roadknn
