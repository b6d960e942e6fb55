// The algorithms that need no index, in the form of Table V of Nutanong and Samet's paper.
//
//   wavefront              Maine, New York and a social graph
//   wavefront NAME FILE    the edges in FILE, one a line: source, target, cost, reverse cost, and
//                          the longitude and latitude of each end
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>

#include "bench/core/support/data.h"
#include "bench/core/support/measure.h"
#include "core/join/semi_join.h"

namespace roadknn::bench {
namespace {

constexpr uint32_t k = 5;
constexpr size_t poi_sets = 5;
constexpr size_t queries = 200;  // for each set
constexpr size_t origins_per_join = 10;
constexpr int rounds = 3;

constexpr std::array columns{&Figures::settled, &Figures::microseconds, &Figures::queue_operations,
                             &Figures::queue_peak};

using Table = std::map<std::string, Figures>;
using Names = std::vector<std::string>;

// The mean over the sets of each one's fastest round. The algorithms take turns, so that a slow
// spell of the machine does not fall on one of them.
template <class Measure>
Table tabulate(const char* title, const Names& names, const std::string& unit, size_t sets,
               Measure measure) {
  Table table;
  for (size_t set = 0; set < sets; ++set) {
    Table best;
    for (int round = 0; round < rounds; ++round)
      for (const std::string& name : names)
        if (const Figures now = measure(name, set);
            round == 0 || now.microseconds < best[name].microseconds)
          best[name] = now;
    for (const std::string& name : names)
      for (const auto column : columns)
        table[name].*column += best[name].*column / static_cast<double>(sets);
  }

  std::printf("  %-15s %16s %16s %16s %16s\n", title, "settled", "microseconds", "queue operations",
              "queue peak");
  for (const std::string& name : names) {
    std::printf("  %-15s", name.c_str());
    for (const auto column : columns)
      std::printf(" %8.0f (%5.2f)", table[name].*column, table[name].*column / table[unit].*column);
    std::printf("\n");
  }
  return table;
}

Figures measure_join(std::vector<PoiLayer>& groups, PoiLayer& pois, const std::string& algorithm) {
  Figures figures;
  const double time = seconds([&] {
    for (PoiLayer& group : groups) {
      SemiJoin join(group, pois, {.algorithm = algorithm, .k = k});
      while (join.next()) continue;
      figures.count(join.counters(), groups.size());
    }
  });
  figures.microseconds = 1e6 * time / static_cast<double>(groups.size());
  return figures;
}

void print_target(const char* what, double ratio, double least, double most = unreachable) {
  std::printf("  %-28s %5.2f  %s (target: at least %.2f", what, ratio,
              ratio >= least && ratio <= most ? "met" : "MISSED", least);
  if (most != unreachable) std::printf(", at most %.2f", most);
  std::printf(")\n");
}

void run(const std::string& name, const std::shared_ptr<Network>& network, bool has_targets) {
  Random random(1);
  const size_t poi_count = (network->topology().vertex_count() + 500) / 1000;
  std::vector<std::shared_ptr<PoiIndex>> poi_indexes;
  for (size_t i = 0; i < poi_sets; ++i)
    poi_indexes.push_back(pair(network, pois_at_vertices(*network, poi_count, random)));
  const std::vector<Position> origins = origins_at_vertices(*network, queries, random);
  std::vector<PoiLayer> groups;
  for (size_t i = 0; i < queries; ++i)
    groups.emplace_back(network,
                        PoiSet::build(pois_at_vertices(*network, origins_per_join, random)));

  std::printf("%s, %zu sets of %zu POIs, k = %u; in brackets, relative to swh\n", name.c_str(),
              poi_sets, poi_count, k);
  Table knn = tabulate("knn",
                       {"ine", "lbc", "swh", "issmta", "ier_astar", "bidirectional",
                        "swh_landmarks", "lbc_landmarks"},
                       "swh", poi_sets, [&](const std::string& each, size_t set) {
                         return measure(poi_indexes[set], each, origins, k, 1);
                       });
  Table join = tabulate("idsj", {"ine", "lbc", "swh", "swh_landmarks", "lbc_landmarks"}, "swh",
                        poi_sets, [&](const std::string& each, size_t set) {
                          return measure_join(groups, *poi_indexes[set]->layer(), each);
                        });
  if (!has_targets) return;
  const Figures swh = knn["swh"];
  print_target("settled, ine / swh", knn["ine"].settled / swh.settled, 2.3);
  print_target("settled, lbc / swh", knn["lbc"].settled / swh.settled, 0.98, 1.02);
  print_target("settled, issmta / swh", knn["issmta"].settled / swh.settled, 0.98, 1.02);
  print_target("time, ine / swh", knn["ine"].microseconds / swh.microseconds, 1.7);
  print_target("time, lbc / swh", knn["lbc"].microseconds / swh.microseconds, 2.5);
  print_target("idsj time, ine / swh", join["ine"].microseconds / join["swh"].microseconds, 3.5);
}

void run_social() {
  Map map;
  Random random(1);
  for (const std::string& line : data_lines("other/facebook_combined.txt.gz")) {
    Map::Street street{0, 0, static_cast<Cost>(1 + random() % 10)};
    if (std::istringstream(line) >> street.source >> street.target) map.streets.push_back(street);
  }
  if (map.streets.empty()) {
    std::printf("The social graph was skipped, because it is not in $ROADKNN_DATA.\n");
    return;
  }
  const auto network = map.network();
  const auto poi_index = pair(network, pois_at_vertices(*network, 40, random));
  const std::vector<Position> origins = origins_at_vertices(*network, queries / 2, random);
  std::printf("A social graph with no coordinates and costs from 1 to 10, 40 POIs, k = %u\n", k);
  tabulate(
      "knn", {"ine", "lbc_landmarks", "swh_landmarks"}, "swh_landmarks", 1,
      [&](const std::string& each, size_t) { return measure(poi_index, each, origins, k, 1); });
}

std::shared_ptr<Network> read_network(std::istream& in) {
  EdgeRows rows;
  rows.layout.has_geometry = true;
  rows.layout.frame = {Frame::Kind::geographic, 4326};
  int64_t id = 0, source = 0, target = 0;
  EdgeCost cost{};
  Point a{}, b{};
  while (in >> source >> target >> cost.forward >> cost.backward >> a.x >> a.y >> b.x >> b.y) {
    for (Cost* way : {&cost.forward, &cost.backward})
      if (*way < 0) *way = unreachable;
    rows.add({EdgeId{++id}, VertexId{source}, VertexId{target}, cost},
             {Shape::Kind::lines, 4326, {a, b}, {}, {2}});
  }
  rows.finish();
  return id > 0 && in.eof() ? Network::build(rows) : nullptr;
}

}  // namespace
}  // namespace roadknn::bench

int main(int argc, char** argv) {
  using namespace roadknn::bench;
  if (argc == 1) {
    for (const std::string state : {"ME", "NY"}) {
      const Map map = dimacs(state);
      run(map.name, map.network(), state == "ME");
    }
    run_social();
    return 0;
  }
  std::ifstream file(argc == 3 ? argv[2] : "");
  const auto network = read_network(file);
  if (!network) {
    std::fputs("usage: wavefront [NAME FILE], where FILE has eight numbers a line\n", stderr);
    return 2;
  }
  run(argv[1], network, false);
}
