// What the two ways of computing a matrix have in common: paths through the search graph from a
// block of origins to all the targets. Trips that stay inside one edge are not their concern.
#pragma once

#include "core/graph/network.h"
#include "core/search/queue.h"

namespace roadknn {

// The origins that are searched together, one in each vector lane.
constexpr size_t matrix_block = 32;

// A seed of an origin or a target, with the metres between the two if lengths are wanted.
struct MatrixSeed {
  Node node;
  uint32_t owner;  // the origin's row in the block, or the target's column
  Cost cost;
  double length;
};

struct MatrixOptions {
  Direction direction = Direction::outbound;
  Cost max_cost = unreachable;
  bool with_lengths = false;
};

// A row for each origin of a block, with rows and columns to spare up to a multiple of four. A
// length means nothing where the cost is `unreachable`.
struct MatrixRows {
  size_t stride = 0;
  std::vector<Cost> costs;
  std::vector<double> lengths;  // empty unless they are wanted
};

class MatrixSearch {
 public:
  virtual ~MatrixSearch() = default;

  // Overwrites the first `count` rows. `seeds` are in the order of their rows. What costs more than
  // max_cost is `unreachable`.
  virtual void run(std::span<const MatrixSeed> seeds, size_t count, MatrixRows& rows) = 0;
};

// The bytes in a vector register. Every choice gives the same bits.
enum class VectorWidth { baseline = 16, avx2 = 32, avx512 = 64 };
VectorWidth widest_vectors();

// The network and the counters must outlive the search.
struct MatrixSetup {
  Network& network;
  std::vector<MatrixSeed> targets;
  size_t column_count;
  MatrixOptions options;
  Counters& counters;
};

std::unique_ptr<MatrixSearch> rphast_matrix(MatrixSetup setup, VectorWidth width);
std::unique_ptr<MatrixSearch> dijkstra_matrix(MatrixSetup setup);

}  // namespace roadknn
