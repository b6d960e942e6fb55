// Every query is made to fail at each of its allocations in turn, and cancelled at points all along
// its way. It must throw, leak nothing (LeakSanitizer sees to that), hold no claim, and leave the
// cache and the scratch pool fit to give the answer that it gives undisturbed.
#include <gtest/gtest.h>

#include <cstdlib>

#include "core/aggregate/group_queries.h"
#include "core/catchments/catchments.h"
#include "core/join/semi_join.h"
#include "core/knn/knn_cursor.h"
#include "core/routes/target_routes.h"
#include "test/unit/support/memory_cache.h"
#include "test/unit/support/two_way.h"

namespace {

// How many more allocations, or polls, succeed; negative for all.
int64_t allocations_left = -1;
int64_t polls_left = -1;

}  // namespace

void* operator new(size_t size) {
  void* memory = allocations_left-- == 0 ? nullptr : std::malloc(std::max<size_t>(size, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void* operator new(size_t size, const std::nothrow_t&) noexcept { return std::malloc(size); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }

namespace roadknn::test {
namespace {

// A query from scratch, as a checksum of its rows.
using Ask = std::function<double(PoiIndex& poi_index, const std::shared_ptr<PoiIndex>& shared)>;

struct Case {
  std::string name;
  Ask ask;
};

void PrintTo(const Case& each, std::ostream* out) { *out << each.name; }

// Four by four crossings, with POIs on edges and one street that is one-way.
World town() {
  World world;
  for (int64_t i = 0; i < 16; ++i) {
    const int64_t row = i / 4;
    world.points[i] = {static_cast<double>(i % 4), static_cast<double>(row)};
    if (i % 4 < 3) world.roads.push_back({2 * i, i, i + 1, 2, i == 5 ? unreachable : 3});
    if (i < 12) world.roads.push_back({2 * i + 1, i, i + 4, 4, 4});
    if (i % 4 == 1) world.pois.push_back({PoiId{i % 8}, Place::on(EdgeId{2 * i}, 0.25)});
  }
  world.pois.push_back({PoiId{99}, Place::at(Point{2.9, 2.5})});
  return world;
}

double sum_of_nearest(const std::shared_ptr<PoiIndex>& poi_index, const char* algorithm) {
  KnnCursor cursor(poi_index, Direction::inbound, algorithm);
  cursor.start({none, 0, 0.5}, {});
  double sum = 0;
  while (const auto row = cursor.next()) sum += row->cost;
  return sum;
}

std::vector<Case> cases() {
  std::vector<Case> all;
  for (const Algorithm& algorithm : algorithms)
    all.push_back({algorithm.name, [&](PoiIndex&, const auto& shared) {
                     return sum_of_nearest(shared, algorithm.name);
                   }});
  all.push_back({"warm", [](PoiIndex& poi_index, const auto& shared) {
                   KnnSelector::warm(*poi_index.layer(), Direction::inbound);
                   return sum_of_nearest(shared, "auto");
                 }});
  all.push_back({"patch", [](PoiIndex& poi_index, const auto&) {
                   const PoiId id{1};
                   const auto base = std::make_shared<PoiVersion>(poi_index.pois().base());
                   const auto moved = std::make_shared<PoiIndex>(
                       poi_index.layer()->shared_network(),
                       PoiVersion::patch(base, {&id, 1}, {{id, Place::at(VertexId{3})}}, {}),
                       &poi_index);
                   return sum_of_nearest(moved, "auto") + sum_of_nearest(moved, "hierarchy");
                 }});

  all.push_back(
      {"edit", [](PoiIndex& poi_index, const auto&) {
         const EdgeId id{23};
         const auto network = Network::patch(poi_index.layer()->shared_network(), {&id, 1}, {}, {});
         const auto pois = std::make_shared<PoiVersion>(poi_index.pois().base());
         return sum_of_nearest(std::make_shared<PoiIndex>(network, pois), "auto");
       }});

  for (const std::string name : {"hierarchy", "ine", "swh", "lbc"})
    all.push_back({"idsj_" + name, [=](PoiIndex& poi_index, const auto&) {
                     PoiLayer origins(poi_index.layer()->shared_network(),
                                      PoiSet::build({{PoiId{1}, Place::at(VertexId{0})}}));
                     SemiJoin join(origins, *poi_index.layer(), {.algorithm = name});
                     double sum = 0;
                     while (const auto row = join.next()) sum += row->cost;
                     return sum;
                   }});
  for (const std::string name : {"hierarchy", "ssmta"})
    all.push_back({"paths_" + name, [=](PoiIndex& poi_index, const auto&) {
                     TargetRoutes routes(*poi_index.layer(), Position::at(0), Direction::outbound,
                                         name);
                     double sum = 0;
                     while (const auto hit = routes.next()) {
                       routes.route(hit->poi);
                       sum += hit->cost;
                     }
                     return sum;
                   }});
  for (const std::string name : {"hierarchy", "ier", "ier_hiti", "ier_materialized", "ta", "ce"})
    all.push_back(
        {"group_" + name, [=](PoiIndex& poi_index, const auto&) {
           const Group group{{{Position::at(0)}, {Position::at(9)}}, Aggregate::max};
           Effort for_pois;
           Effort for_center;
           const Cost sum =
               best_pois(*poi_index.layer(), group, 2, unreachable, name, for_pois).at(1).cost +
               best_pois(*poi_index.layer(), group, none, unreachable, name, for_pois).at(2).cost +
               best_center(poi_index.network(), group, name, for_center).value().cost;
           EXPECT_STREQ(for_pois.algorithm, name.c_str());
           EXPECT_STREQ(for_center.algorithm, name.c_str());
           return sum;
         }});
  all.push_back({"group_auto", [](PoiIndex& poi_index, const auto&) {
                   const Group group{{{Position::at(0)}, {Position::at(9)}}, Aggregate::max};
                   Effort effort;
                   return best_center(poi_index.network(), group, "auto", effort).value().cost;
                 }});
  all.push_back({"catchments", [](PoiIndex& poi_index, const auto&) {
                   Catchments catchments(*poi_index.layer(), Direction::outbound, {}, unreachable);
                   double sum = 0;
                   while (const auto stretch = catchments.next())
                     sum += stretch->to - stretch->from;
                   return sum;
                 }});
  return all;
}

class Failure : public testing::TestWithParam<Case> {
 protected:
  void TearDown() override { stop::flag = &stop::never; }

  // Sets `left` to 0, then step(0), and so on, until the query gets through. With `from_rows`, the
  // network is built under the same threat.
  template <class Thrown, class Step>
  void fail_everywhere(int64_t& left, bool from_rows, Step step) {
    World world = town();
    make_two_way_for(GetParam().name, world);
    const Ask& ask = GetParam().ask;
    const auto undisturbed = world.poi_index();
    const double expected = ask(*undisturbed, undisturbed);
    ASSERT_GT(expected, 0);

    for (int64_t successes = 0;; successes = step(successes)) {
      MemoryCache shared_cache;
      std::shared_ptr<PoiIndex> poi_index =
          from_rows ? nullptr : world.poi_index(shared_cache.owner());
      bool failed = false;
      left = successes;
      try {
        if (from_rows) poi_index = world.poi_index(shared_cache.owner());
        ask(*poi_index, poi_index);
      } catch (const Thrown&) {
        failed = true;
      }
      const bool was_struck = std::exchange(left, -1) < 0;
      ASSERT_EQ(failed, was_struck) << "after " << successes;
      ASSERT_TRUE(failed || successes > 0);
      ASSERT_EQ(shared_cache.claims, 0);
      if (!poi_index) poi_index = world.poi_index(shared_cache.owner());
      ASSERT_EQ(ask(*poi_index, poi_index), expected) << "after " << successes;
      if (!failed) return;
    }
  }
};

TEST_P(Failure, OfAnyAllocationIsClean) {
  fail_everywhere<std::bad_alloc>(allocations_left, GetParam().name == "ine",
                                  [](int64_t n) { return n + 1; });
}

// The flag is up throughout, so this also shows that a harmless interrupt changes nothing.
TEST_P(Failure, ByCancelIsClean) {
  static const volatile std::sig_atomic_t up = 1;
  stop::flag = &up;
  stop::must_stop = [] { return polls_left-- == 0; };
  fail_everywhere<stop::Stopped>(polls_left, GetParam().name == "ine",
                                 [](int64_t n) { return n + 1 + n / 8; });
}

INSTANTIATE_TEST_SUITE_P(Core, Failure, testing::ValuesIn(cases()),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace roadknn::test
