#include "bench/core/support/data.h"

#include <zlib.h>

#include <array>
#include <cstdlib>
#include <numeric>

namespace roadknn::bench {
namespace {

// A jittered grid that lacks a good part of its streets.
Map generated(int64_t side) {
  Map map{"generated", {}, {}};
  Random random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  for (int64_t row = 0; row < side; ++row)
    for (int64_t column = 0; column < side; ++column)
      map.points.push_back({-70 + 0.004 * (static_cast<double>(column) + 0.6 * unit(random)),
                            44 + 0.003 * (static_cast<double>(row) + 0.6 * unit(random))});
  const Frame frame{Frame::Kind::geographic, 4326};
  for (int64_t from = 0; from < side * side; ++from)
    for (const int64_t to : {(from + 1) % side != 0 ? from + 1 : -1, from + side})
      if (to >= 0 && to < side * side && unit(random) < 0.62)
        map.streets.push_back({from, to, frame.metres(map.points[from], map.points[to])});
  return map;
}

}  // namespace

std::vector<std::string> data_lines(const std::string& path) {
  const char* folder = std::getenv("ROADKNN_DATA");
  const std::string full = std::string(folder != nullptr ? folder : "../shared/data") + "/" + path;
  std::vector<std::string> lines;
  gzFile file = gzopen(full.c_str(), "rb");
  if (file == nullptr) return lines;
  std::array<char, 1024> line{};
  while (gzgets(file, line.data(), line.size()) != nullptr) lines.emplace_back(line.data());
  gzclose(file);
  return lines;
}

Map dimacs(const std::string& state, char weight) {
  // Each line of interest is a letter and three numbers.
  const auto each = [](const std::string& path, char letter, auto visit) {
    for (std::string& line : data_lines(path)) {
      if (line[0] != letter) continue;
      char* at = &line[1];
      const int64_t a = std::strtoll(at, &at, 10);
      const int64_t b = std::strtoll(at, &at, 10);
      visit(a, b, std::strtod(at, nullptr));
    }
  };
  Map map{state + (weight == 'd' ? " by distance" : " by time"), {}, {}};
  each("dimacs/USA-road-d." + state + ".co.gz", 'v', [&](int64_t id, int64_t x, double y) {
    map.points.resize(static_cast<size_t>(id) + 1);
    map.points.back() = {static_cast<double>(x) / 1e6, y / 1e6};
  });
  each(std::string("dimacs/USA-road-") + weight + "." + state + ".gr.gz", 'a',
       [&](int64_t from, int64_t to, Cost cost) {
         if (from < to) map.streets.push_back({from, to, cost});
       });
  return map.streets.empty() ? generated(state == "DE" ? 220 : 440) : map;
}

std::shared_ptr<Network> Map::network(const Owner& owner) const {
  EdgeRows rows;
  rows.layout.has_geometry = !points.empty();
  rows.layout.frame = {Frame::Kind::geographic, 4326};
  Shape line;
  int64_t id = 0;
  for (const auto& [source, target, cost] : streets) {
    if (!points.empty())
      line = {Shape::Kind::lines, 4326, {points[source], points[target]}, {}, {2}};
    rows.add({EdgeId{++id}, VertexId{source}, VertexId{target}, {cost, cost}}, line);
  }
  rows.finish();
  return Network::build(rows, owner);
}

std::vector<PoiRow> pois_at_vertices(const Network& network, size_t count, Random& random) {
  std::vector<Vertex> vertices(network.topology().vertex_count());
  std::iota(vertices.begin(), vertices.end(), 0);
  std::ranges::shuffle(vertices, random);
  std::vector<PoiRow> pois;
  for (size_t i = 0; i < std::min(count, vertices.size()); ++i)
    pois.push_back(
        {static_cast<PoiId>(i + 1), Place::at(network.topology().vertex_ids[vertices[i]])});
  return pois;
}

std::vector<Position> origins_at_vertices(const Network& network, size_t count, Random& random) {
  std::vector<Position> origins(count);
  for (Position& origin : origins)
    origin = Position::at(static_cast<Vertex>(random() % network.topology().vertex_count()));
  return origins;
}

std::shared_ptr<PoiIndex> pair(std::shared_ptr<Network> network, std::vector<PoiRow> pois) {
  return std::make_shared<PoiIndex>(std::move(network),
                                    std::make_shared<PoiVersion>(PoiSet::build(std::move(pois))));
}

}  // namespace roadknn::bench
