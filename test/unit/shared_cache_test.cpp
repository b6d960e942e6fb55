// Parts that have been through the store, and the saved order.
#include <gtest/gtest.h>

#include "core/hierarchy/hierarchy.h"
#include "core/knn/knn_cursor.h"
#include "test/unit/support/memory_cache.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"
#include "test/unit/support/two_way.h"

namespace roadknn::test {
namespace {

void expect_true_answer(const World& world, const Owner& owner, const char* algorithm,
                        const Place& origin) {
  const auto poi_index = world.poi_index(owner);
  KnnCursor cursor(poi_index, Direction::inbound, algorithm);
  cursor.start(locate(poi_index->network(), origin), {});
  ASSERT_EQ(drain(cursor), true_neighbours(world, origin, Direction::inbound)) << algorithm;
}

TEST(SharedCache, ServesEveryAlgorithmASecondTimeWithoutBuilding) {
  for_all_worlds(6, 150, [](World& world, Random& random) {
    MemoryCache shared_cache;
    const Place origin = random_place(random, world);
    for (const Algorithm& algorithm : algorithms) {
      World its_world = world;
      make_two_way_for(algorithm.name, its_world);
      expect_true_answer(its_world, shared_cache.owner(), algorithm.name, origin);
      const int builds = shared_cache.builds;
      expect_true_answer(its_world, shared_cache.owner(), algorithm.name, origin);
      ASSERT_EQ(shared_cache.builds, builds) << algorithm.name;
    }
  });
}

TEST(SavedOrder, NeverChangesAnAnswer) {
  for_all_worlds(40, 150, [](World& world, Random& random) {
    MemoryCache shared_cache;
    shared_cache.order = {1'000'000};
    for (const auto& [id, point] : world.points)
      for (auto copies = random() % 8; copies > 0; --copies) shared_cache.order.push_back(id);
    std::shuffle(shared_cache.order.begin() + 1, shared_cache.order.end(), random);
    expect_true_answer(world, shared_cache.owner(), "hierarchy", random_place(random, world));
  });
}

TEST(SavedOrder, SurvivesANewStreetButNotAnotherNetwork) {
  World world;
  const auto add = [&](int64_t from, int64_t to) {
    world.roads.push_back({static_cast<int64_t>(world.roads.size()), from, to, 1, 1});
  };
  for (int64_t i = 0; i < 900; ++i) {
    if (i % 30 < 29) add(i, i + 1);
    if (i < 870) add(i, i + 30);
  }
  MemoryCache shared_cache;
  const auto grid = world.network();
  shared_cache.order = grid->get<Hierarchy>().saved_order(*grid);

  add(0, 5000);
  add(5000, 31);
  EXPECT_TRUE(world.network(shared_cache.owner())->get<Hierarchy>().adapted);

  for (Road& road : world.roads) {
    road.source = road.source * 7 % 901;
    road.target = road.target * 7 % 901;
  }
  EXPECT_FALSE(world.network(shared_cache.owner())->get<Hierarchy>().adapted);
}

}  // namespace
}  // namespace roadknn::test
