// Group queries without PostgreSQL: every algorithm over group size, area and cost distortion. The
// maps are prepared as Yiu, Mamoulis and Papadias prepared theirs, which suits their algorithms:
// only the largest component is kept, and an edge costs its length times a number from 1 to F.
//
//   groups [STATE...]    DE, ME or NY; by default ME and NY
//   groups paths         only IER's three kinds of shortest-path query, which otherwise come last
#include <cmath>
#include <cstdio>

#include "bench/core/support/data.h"
#include "bench/core/support/measure.h"
#include "bench/core/support/workloads.h"
#include "core/aggregate/group_queries.h"
#include "core/graph/components.h"
#include "core/hierarchy/metric.h"
#include "core/search/dijkstra.h"

namespace roadknn::bench {
namespace {

constexpr std::array names{"ier", "ta", "ce", "hierarchy", "auto"};

struct Setting {
  size_t members = 8;
  double area = 4;        // the share of the network that they are in, per cent
  double distortion = 1;  // F
  size_t queries = 3;
};

Map mainland(Map map) {
  const auto network = map.network();
  const Components components(network->get<Graph>());
  std::erase_if(map.streets, [&, largest = components.largest_size()](const Map::Street& street) {
    const Vertex vertex = network->topology().vertex_ids.find(VertexId{street.source});
    return components.sizes[components.of_node[vertex]] < largest;
  });
  return map;
}

std::shared_ptr<Network> distorted(Map map, double distortion) {
  const Frame frame{Frame::Kind::geographic, 4326};
  Random random(1);
  for (auto& [source, target, cost] : map.streets)
    cost = frame.metres(map.points[source], map.points[target]) *
           std::uniform_real_distribution<double>(1, distortion)(random);
  return map.network();
}

// Members stand on random edges of a connected area around a random vertex.
std::vector<Group> draw_groups(Network& network, Setting setting) {
  const Graph& graph = network.get<Graph>();
  Random random(1);
  Counters counters;
  Dijkstra search(graph, counters);
  std::vector<Group> groups;
  while (groups.size() < setting.queries) {
    const Seed middle{static_cast<Node>(random() % graph.node_count()), 0};
    search.start({&middle, 1});
    std::vector<Edge> area;
    const double wanted = setting.area / 100 * static_cast<double>(graph.out.items.size());
    while (static_cast<double>(area.size()) < wanted && search.frontier() != unreachable)
      for (const Arc& arc : graph.out[search.settle().node]) area.push_back(edge_of(arc.dart));
    groups.emplace_back();
    while (groups.back().size() < setting.members) {
      const Edge edge = area[random() % area.size()];
      const double fraction = std::uniform_real_distribution<double>()(random);
      groups.back().members.push_back({Position::on(network.topology(), edge, fraction)});
    }
  }
  return groups;
}

std::vector<PoiRow> ten_an_edge(const Topology& topology) {
  std::vector<PoiRow> pois;
  for (Row row = 0; row < topology.row_count(); ++row)
    for (int i = 0; i < 10; ++i)
      pois.push_back(
          {static_cast<PoiId>(pois.size()), Place::on(topology.row_ids[row], 0.05 + 0.1 * i)});
  return pois;
}

class Bench {
 public:
  explicit Bench(Map map) : map_(mainland(std::move(map))), plain_(distorted(map_, 1)) {
    Random random(1);
    sparse_ = PoiSet::build(
        pois_at_vertices(*plain_, (plain_->topology().vertex_count() + 500) / 1000, random));
    dense_ = PoiSet::build(ten_an_edge(plain_->topology()));
    use(plain_);
  }

  void sweep() {
    std::printf("%s, k = 10: microseconds a query (and vertices settled)\n", map_.name.c_str());
    std::printf("  %-6s %-3s %7s %6s %2s", "POIs", "", "members", "area", "F");
    for (const char* name : names) std::printf(" %18s", name);
    std::printf("  best/auto  auto/best named\n");

    const double lead = run({.queries = 8}, true);
    for (const size_t members : {1, 2, 32})
      run({.members = members, .queries = members > 8 ? 1U : 3U});
    for (const double area : {0.005, 0.05, 0.5, 16.0})
      run({.area = area, .queries = area > 4 ? 1U : 3U});
    use(distorted(map_, 4));
    run({.distortion = 4, .queries = 2});
    std::printf("  auto on sparse POIs: %.1f times faster than ier, ta and ce (target: 20)\n",
                lead);
    std::printf("  auto at worst: %.2f times the best named algorithm (target: 1.5)\n", worst_);
  }

 private:
  // `auto` is measured as it runs on a registered network that has been warmed.
  void use(const std::shared_ptr<Network>& network) {
    Metric::require(*network);
    layers_ = {std::make_shared<PoiLayer>(network, sparse_, layers_[0].get()),
               std::make_shared<PoiLayer>(network, dense_, layers_[1].get())};
  }

  // Returns by how much `auto` leads the paper's algorithms on sparse POIs.
  double run(Setting setting, bool with_center = false) {
    Network& network = layers_[0]->network();
    std::vector<Group> groups = draw_groups(*plain_, setting);
    double lead = unreachable;
    for (const Aggregate aggregate : {Aggregate::sum, Aggregate::max}) {
      for (Group& group : groups) group.aggregate = aggregate;
      const auto among = [&](PoiLayer& layer) {
        return [&](const Group& group, const char* name, Effort& effort) {
          return best_pois(layer, group, 10, unreachable, name, effort).back().cost;
        };
      };
      lead = std::min(lead, compare("sparse", setting, groups, among(*layers_[0])));
      compare("dense", setting, groups, among(*layers_[1]));
      if (with_center)
        compare("centre", setting, groups,
                [&](const Group& group, const char* name, Effort& effort) {
                  return best_center(network, group, name, effort).value().cost;
                });
    }
    return lead;
  }

  template <class Ask>
  double compare(const char* pois, Setting setting, const std::vector<Group>& groups, Ask ask) {
    std::printf("  %-6s %-3s %7zu %5g%% %2g", pois,
                groups[0].aggregate == Aggregate::sum ? "sum" : "max", setting.members,
                setting.area, setting.distortion);
    std::vector<double> times;
    Cost agreed = 0;
    for (const char* name : names) {
      Figures figures{unreachable};
      Cost checksum = 0;
      const auto pass = [&] {
        figures = {figures.microseconds};
        checksum = 0;
        for (const Group& group : groups) {
          Effort effort;
          checksum += ask(group, name, effort);
          figures.count(effort.counters, groups.size());
        }
      };
      // A group of one builds what the algorithm needs. Short passes are repeated for the fastest.
      Effort unused;
      ask(Group{{groups[0].members[0]}}, name, unused);
      for (double spent = 0; spent < 0.005;) {
        const double time = seconds(pass);
        figures.microseconds =
            std::min(figures.microseconds, 1e6 * time / static_cast<double>(groups.size()));
        spent += time;
      }
      if (times.empty()) agreed = checksum;
      if (std::abs(checksum - agreed) > 1e-9 * agreed)
        throw std::logic_error(std::string(name) + " disagrees with " + names[0]);
      times.push_back(figures.microseconds);
      std::printf(" %9.1f (%6.0f)", figures.microseconds, figures.settled);
    }
    const double paper = std::min({times[0], times[1], times[2]});
    const double behind = times[4] / std::min(paper, times[3]);
    worst_ = std::max(worst_, behind);
    std::printf("  %9.1f  %5.2f\n", paper / times[4], behind);
    return paper / times[4];
  }

  Map map_;
  std::shared_ptr<Network> plain_;
  std::shared_ptr<PoiSet> sparse_, dense_;
  std::array<std::shared_ptr<PoiLayer>, 2> layers_;
  double worst_ = 0;
};

// The paper's Table 2, on a piece of Maine that is small enough for all its costs to be stored.
void compare_paths() {
  const auto network = distorted(piece_of(dimacs("ME"), 6000), 1);
  PoiLayer layer(network, PoiSet::build(ten_an_edge(network->topology())));
  std::vector<Group> groups = draw_groups(*network, {.queries = 20});
  std::printf("IER on %zu vertices with ten POIs an edge: microseconds a query\n",
              network->node_count());
  for (const Aggregate aggregate : {Aggregate::sum, Aggregate::max}) {
    for (Group& group : groups) group.aggregate = aggregate;
    std::printf("  %s", aggregate == Aggregate::sum ? "sum" : "max");
    for (const char* name : {"ier", "ier_hiti", "ier_materialized"}) {
      const auto pass = [&] {
        Effort effort;
        for (const Group& group : groups) best_pois(layer, group, 10, unreachable, name, effort);
      };
      const double time = std::min({seconds(pass), seconds(pass), seconds(pass)});
      std::printf("  %s %.0f", name, 1e6 * time / static_cast<double>(groups.size()));
    }
    std::printf("\n");
  }
}

}  // namespace
}  // namespace roadknn::bench

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  std::vector<std::string> states(argv + 1, argv + argc);
  if (states.empty()) states = {"ME", "NY", "paths"};
  for (const std::string& state : states) {
    if (state == "paths")
      roadknn::bench::compare_paths();
    else
      roadknn::bench::Bench(roadknn::bench::dimacs(state)).sweep();
  }
}
