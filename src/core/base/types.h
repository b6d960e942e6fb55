// The words that the whole core shares. A user's id and our dense index are different types, so
// the compiler refuses one in place of the other.
#pragma once

#ifdef PG_VERSION_NUM
#error "The core must not see PostgreSQL: ereport would jump over its destructors."
#endif

#include <cstddef>
#include <cstdint>
#include <limits>

namespace roadknn {

enum class VertexId : int64_t {};
enum class EdgeId : int64_t {};
enum class PoiId : int64_t {};

using Vertex = uint32_t;  // a junction or a dead end of the streets
using Row = uint32_t;     // a row of the edge table; in id order, but see street_edits.h
using Edge = uint32_t;    // a row, or the piece of a bare line between two junctions
using Dart = uint32_t;    // an edge with a direction of travel; see streets/topology.h
using Node = uint32_t;    // a node of the search graph; see graph/search_graph.h
using Poi = uint32_t;     // POIs are numbered in id order, so ties can be broken by index
constexpr uint32_t none = std::numeric_limits<uint32_t>::max();

using Cost = double;
constexpr Cost unreachable = std::numeric_limits<Cost>::infinity();

// Outbound travels from the origin to the POI. Inbound is the same search on the reversed graph.
enum class Direction : uint8_t { outbound, inbound };

constexpr Direction reverse(Direction direction) {
  return direction == Direction::outbound ? Direction::inbound : Direction::outbound;
}

struct NodeCost {
  Node node;
  Cost cost;
};

// A node at which a search for some location starts or ends, and the cost between the two.
using Seed = NodeCost;

struct Hit {
  Poi poi;
  Cost cost;
};

// These are low enough for every index to fit in 32 bits, and for the arcs to fit in the signed 32
// bits of METIS.
namespace limits {
constexpr size_t vertices = 200'000'000;
constexpr size_t edges = 500'000'000;
constexpr size_t points = 2'000'000'000;
constexpr size_t points_per_line = 1'000'000;
constexpr size_t entrances = 500'000'000;
constexpr Cost edge_cost = 1e290;  // no sum of these overflows into "unreachable"
}  // namespace limits

}  // namespace roadknn
