// The thesis's comparison of Bi-k-NN-R with the network Voronoi diagram, on pieces of Maine as
// large as its Monaco and its Andorra, and on all of Maine. Each cell is measured with POIs that
// stay, and with one POI leaving and another coming before every query.
#include <cmath>
#include <cstdio>

#include "bench/core/support/data.h"
#include "bench/core/support/measure.h"
#include "bench/core/support/thesis_search.h"
#include "bench/core/support/workloads.h"

namespace roadknn::bench {
namespace {

std::unique_ptr<Search> make_thesis(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<ThesisSearch>(layer, direction, counters);
}

constexpr Algorithm competitors[] = {{"voronoi", make_voronoi},
                                     {"thesis", make_thesis},
                                     {"bidirectional", make_bidirectional},
                                     {"ine", make_ine}};

// One algorithm on one version of the POIs.
class Asker {
 public:
  Asker(PoiLayer& layer, MakeSearch* make)
      : search_(make(layer, Direction::outbound, counters_)), merger_(layer, Direction::outbound) {}

  // The sum of the k least costs.
  Cost ask(const Position& origin, uint32_t k) {
    merger_.start(*search_, origin, {{}, &all_, unreachable, k});
    Cost sum = 0;
    for (uint32_t i = 0; i < k; ++i) sum += merger_.next(unreachable).value_or(Hit{}).cost;
    return sum;
  }

 private:
  Counters counters_;
  PoiFilter all_;
  std::unique_ptr<Search> search_;
  ResultMerger merger_;
};

void compare(const std::shared_ptr<Network>& network, double density, uint32_t k, size_t queries) {
  const size_t vertices = network->topology().vertex_count();
  Random random(1);
  const std::vector<PoiRow> pois = pois_at_vertices(
      *network, static_cast<size_t>(std::ceil(density * static_cast<double>(vertices))), random);
  const std::vector<Position> origins = origins_at_vertices(*network, queries, random);
  const std::vector<Position> arrivals = origins_at_vertices(*network, queries, random);
  std::printf("  %8zu %6g%% %4u", vertices, 100 * density, k);

  for (const bool changing : {false, true}) {
    std::printf(" |");
    std::optional<Cost> agreed;
    for (const Algorithm& algorithm : competitors) {
      std::vector<PoiRow> now = pois;
      auto layer = std::make_unique<PoiLayer>(network, PoiSet::build(now));
      auto asker = std::make_unique<Asker>(*layer, algorithm.make);
      asker->ask(origins[0], k);
      Cost checksum = 0;
      const double time = seconds([&] {
        for (size_t i = 0; i < queries; ++i) {
          if (changing) {
            now[i % now.size()].place =
                Place::at(network->topology().vertex_ids[arrivals[i].vertex]);
            asker.reset();
            layer = std::make_unique<PoiLayer>(network, PoiSet::build(now), layer.get());
            asker = std::make_unique<Asker>(*layer, algorithm.make);
          }
          checksum += asker->ask(origins[i], k);
        }
      });
      if (std::abs(checksum - agreed.value_or(checksum)) > 1e-9 * checksum)
        throw std::logic_error(std::string(algorithm.name) + " disagrees with voronoi");
      agreed = checksum;
      std::printf(" %13.1f", 1e6 * time / static_cast<double>(queries));
    }
  }
  std::printf("\n");
}

void run() {
  const Map map = dimacs("ME");
  std::printf("%s: microseconds a query, with POIs that stay | with one moved before each\n",
              map.name.c_str());
  std::printf("  %8s %7s %4s", "vertices", "density", "k");
  for (int half = 0; half < 2; ++half) {
    std::printf(" |");
    for (const Algorithm& algorithm : competitors) std::printf(" %13s", algorithm.name);
  }
  std::printf("\n");
  for (const size_t vertices : {777, 3496}) {
    const auto network = piece_of(map, vertices).network();
    for (const uint32_t k : {1, 4}) compare(network, 0.01, k, 100);
    for (const double density : {0.25, 1.0})
      for (const uint32_t k : {1, 16, 128}) compare(network, density, k, 100);
  }
  compare(map.network(), 0.001, 10, 20);
}

}  // namespace
}  // namespace roadknn::bench

int main() {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  roadknn::bench::run();
}
