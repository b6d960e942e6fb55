// The fast path without PostgreSQL: what each part takes to build, and each gear against `ine`.
#include <cstdio>

#include "bench/core/support/data.h"
#include "bench/core/support/measure.h"
#include "core/graph/graph.h"
#include "core/hierarchy/buckets.h"
#include "core/hierarchy/knn_table.h"
#include "core/hierarchy/metric.h"

namespace roadknn::bench {
namespace {

template <class Part, class Get>
void time_build(const char* name, size_t vertices, Get get) {
  const Part* part = nullptr;
  const double time = seconds([&] { part = get(); });
  const auto bytes = static_cast<double>(image::size(*const_cast<Part*>(part)));
  std::printf("  build %-14s %8.1f ms %7.1f bytes a vertex\n", name, 1e3 * time,
              bytes / static_cast<double>(vertices));
}

template <class Part, class Holder>
void build(Holder& holder, size_t vertices) {
  time_build<Part>(Part::info.name, vertices, [&] { return &holder.template get<Part>(); });
}

void time_snapping(Network& network, std::span<const Position> origins, Random& random) {
  std::uniform_real_distribution<double> offset(-0.001, 0.001);
  std::vector<Point> points;
  for (const Position& origin : origins) {
    const Point point = network.topology().vertex_points[origin.vertex];
    points.push_back({point.x + offset(random), point.y + offset(random)});
  }
  Locator locator(network);
  const double time = seconds([&] {
    for (const Point point : points) locator.locate(Place::at(point));
  });
  std::printf("  snapping     %9.2f us\n", 1e6 * time / static_cast<double>(points.size()));
}

void run(const Map& map) {
  const auto network = map.network();
  const size_t vertices = network->topology().vertex_count();
  Random random(1);
  const auto poi_index = pair(network, pois_at_vertices(*network, (vertices + 500) / 1000, random));
  const std::vector<Position> origins = origins_at_vertices(*network, 100'000, random);

  std::printf("%s, one POI a thousand vertices, k = 10\n", map.name.c_str());
  build<Graph>(*network, vertices);
  time_build<SegmentTree>("segment_tree", vertices,
                          [&] { return &network->get_unedited<SegmentTree>(); });
  build<Snappable>(*network, vertices);
  build<Hierarchy>(*network, vertices);
  build<Metric>(*network, vertices);
  build<Buckets>(*poi_index->layer(), vertices);
  const Figures ine = measure(poi_index, "ine", std::span(origins).first(500), 10);
  const Figures buckets = measure(poi_index, "hierarchy", origins, 10);
  time_build<KnnTable>("answers", vertices,
                       [&] { return &KnnTable::get(*poi_index->layer(), Direction::outbound, 0); });
  const Figures answers = measure(poi_index, "hierarchy", origins, 10);

  std::printf("  ine          %9.2f us, %.0f vertices settled\n", ine.microseconds, ine.settled);
  std::printf("  buckets      %9.2f us, %.0f settled, %.0f times faster (target: 100)\n",
              buckets.microseconds, buckets.settled, ine.microseconds / buckets.microseconds);
  std::printf("  answer table %9.2f us, %.0f times faster\n", answers.microseconds,
              ine.microseconds / answers.microseconds);
  time_snapping(*network, origins, random);
}

}  // namespace
}  // namespace roadknn::bench

int main() {
  for (const char* state : {"ME", "NY"}) roadknn::bench::run(roadknn::bench::dimacs(state));
}
