// Separators of graphs that are too large for METIS, and the minimum cuts that they come from.
#include "core/hierarchy/separator.h"

#include <gtest/gtest.h>

#include <bit>
#include <random>

#include "core/base/neighbours.h"
#include "core/hierarchy/vertex_cut.h"

namespace roadknn::test {
namespace {

using Pairs = std::vector<std::pair<Node, Node>>;

Lists<Node> graph_of(size_t count, const Pairs& pairs) {
  return distinct_neighbours(count, [&](auto join) {
    for (const auto& [a, b] : pairs) join(a, b);
  });
}

Pairs random_pairs(Node nodes, size_t count, std::mt19937& random) {
  Pairs pairs(count);
  for (auto& [a, b] : pairs) a = random() % nodes, b = random() % nodes;
  return pairs;
}

Pairs grid(Node width, Node height, Node first = 0) {
  Pairs pairs;
  for (Node i = 0; i < width * height; ++i) {
    if (i % width > 0) pairs.emplace_back(first + i, first + i - 1);
    if (i >= width) pairs.emplace_back(first + i, first + i - width);
  }
  return pairs;
}

bool joins_the_sides(const Pairs& pairs, const std::vector<int32_t>& side) {
  return std::ranges::any_of(pairs, [&](auto at) { return side[at.first] + side[at.second] == 1; });
}

// Tries every set of nodes. A set is a bit mask.
int smallest_cut(Node count, const Pairs& pairs, uint32_t sources, uint32_t sinks) {
  int smallest = std::popcount(sources);
  for (uint32_t cut = 0; cut < 1U << count; ++cut) {
    if (std::popcount(cut) >= smallest) continue;
    uint32_t reached = sources & ~cut;
    for (uint32_t before = 0; std::exchange(before, reached) != reached;)
      for (const auto& [a, b] : pairs)
        if (const uint32_t ends = 1U << a | 1U << b; (reached & ends) != 0) reached |= ends & ~cut;
    if ((reached & sinks) == 0) smallest = std::popcount(cut);
  }
  return smallest;
}

TEST(VertexCut, IsTheSmallestOfAllSets) {
  for (uint32_t seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Pairs pairs = random_pairs(14, 10 + seed % 20, random);
    const std::vector<Node> sources{0, 1, 2, 3};
    const std::vector<Node> sinks{10, 11, 12, 13};
    const std::vector<int32_t> side = minimum_vertex_cut(graph_of(14, pairs), sources, sinks);
    ASSERT_FALSE(joins_the_sides(pairs, side));
    for (const Node source : sources) ASSERT_NE(side[source], 1);
    for (const Node sink : sinks) ASSERT_NE(side[sink], 0);
    ASSERT_EQ(std::ranges::count(side, 2), smallest_cut(14, pairs, 0xf, 0xf << 10));
  }
}

// The size of the separator, which must part the graph about evenly.
ptrdiff_t separator_size(Node count, const Pairs& pairs) {
  const std::vector<int32_t> side = find_separator(graph_of(count, pairs), 400);
  EXPECT_FALSE(joins_the_sides(pairs, side));
  EXPECT_LT(std::ranges::count(side, 0), count * 3 / 4);
  EXPECT_LT(std::ranges::count(side, 1), count * 3 / 4);
  return std::ranges::count(side, 2);
}

TEST(Separator, CrossesAGridTheShortWay) { EXPECT_EQ(separator_size(30 * 200, grid(30, 200)), 30); }

TEST(Separator, FindsTheBridgesBetweenTwoTowns) {
  Pairs pairs = grid(50, 50);
  std::ranges::copy(grid(50, 50, 2500), std::back_inserter(pairs));
  for (const Node bank : {5U, 25U, 45U}) pairs.emplace_back(2450 + bank, 2500 + bank);
  EXPECT_EQ(separator_size(5000, pairs), 3);
}

TEST(Separator, PartsGraphsUnlikeRoads) {
  EXPECT_EQ(separator_size(5000, {}), 0);

  Pairs star;
  for (Node leaf = 1; leaf < 5000; ++leaf) star.emplace_back(0, leaf);
  EXPECT_EQ(separator_size(5000, star), 1);

  for (const uint32_t count : {1000U, 3000U, 10'000U, 50'000U}) {
    std::mt19937 random(count);
    EXPECT_LE(separator_size(3000, random_pairs(3000, count, random)), 1800);
  }
}

}  // namespace
}  // namespace roadknn::test
