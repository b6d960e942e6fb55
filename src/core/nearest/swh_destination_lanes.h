// The straight-line bound from a node to the nearest of several destinations. Each destination has
// a SIMD lane, so eight are measured at once. The arithmetic is in single precision, and the bound
// is lowered by more than rounding could raise it.
#pragma once

#include "core/base/dispatch.h"
#include "core/nearest/swh_packed_nodes.h"

namespace roadknn {

class DestinationLanes {
 public:
  DestinationLanes(const StraightLine& line, const PackedNodes& packed_nodes);

  void clear();
  void add(const Destination& destination);

  // `unreachable` if there is no destination.
  Cost bound(Node from) const { return bounds(std::array{NodeCost{from, 0}})[0]; }

  // The same for up to four nodes, which share the work of comparing lanes.
  template <size_t count>
  std::array<Cost, 4> bounds(const std::array<NodeCost, count>& from) const {
    if (count_ == 0) return {unreachable, unreachable, unreachable, unreachable};
    Floats metres[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) measure(from[i].node, blocks_.front(), metres[i]);
    for (const Block& block : std::span(blocks_).subspan(1)) {
#pragma GCC unroll 4
      for (size_t i = 0; i < count; ++i) {
        Floats other;
        measure(from[i].node, block, other);
        metres[i] = metres[i] < other ? metres[i] : other;
      }
    }
#pragma GCC unroll 4
    for (size_t i = count; i < 4; ++i) metres[i] = metres[0];
    const Four least = least_of_each(metres);
    return {rate_ * least[0], rate_ * least[1], rate_ * least[2], rate_ * least[3]};
  }

 private:
  struct alignas(64) Block {
    float x[float_lanes], y[float_lanes], z[float_lanes];
    float beyond[float_lanes];  // metres to add; infinite in a lane that is not in use
  };

  using Four = float __attribute__((vector_size(4 * sizeof(float))));

  // The least lane of each of four vectors. Each step halves the lanes that are left of every
  // vector, and packs two vectors into one.
  static Four least_of_each(const Floats (&all)[4]) {
    Floats pairs[2];
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; ++i) {
      const Floats a =
          __builtin_shufflevector(all[2 * i], all[2 * i + 1], 0, 8, 1, 9, 4, 12, 5, 13);
      const Floats b =
          __builtin_shufflevector(all[2 * i], all[2 * i + 1], 2, 10, 3, 11, 6, 14, 7, 15);
      pairs[i] = a < b ? a : b;
    }
    const Floats a = __builtin_shufflevector(pairs[0], pairs[1], 0, 1, 8, 9, 4, 5, 12, 13);
    const Floats b = __builtin_shufflevector(pairs[0], pairs[1], 2, 3, 10, 11, 6, 7, 14, 15);
    const Floats twice = a < b ? a : b;
    const Four low = __builtin_shufflevector(twice, twice, 0, 1, 2, 3);
    const Four high = __builtin_shufflevector(twice, twice, 4, 5, 6, 7);
    const Four least = low < high ? low : high;
    return least > 0 ? least : 0;
  }

  void measure(Node node, const Block& to, Floats& metres) const {
    const PackedNode& from = packed_nodes_.of_node[node];
    const Floats x = *reinterpret_cast<const StoredFloats*>(to.x) - from.x;
    const Floats y = *reinterpret_cast<const StoredFloats*>(to.y) - from.y;
    const Floats z = *reinterpret_cast<const StoredFloats*>(to.z) - from.z;
    const Floats squared = x * x + y * y + z * z;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < float_lanes; ++lane) metres[lane] = std::sqrt(squared[lane]);
    metres += *reinterpret_cast<const StoredFloats*>(to.beyond);
  }

  void add(const PackedNode& centre, double radius, Cost cost);

  const StraightLine& line_;
  const PackedNodes& packed_nodes_;
  double rate_;
  std::vector<Block> blocks_;
  size_t count_ = 0;
};

}  // namespace roadknn
