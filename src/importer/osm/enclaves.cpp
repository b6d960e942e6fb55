#include "importer/osm/enclaves.h"

namespace importer {
namespace {

struct StrongParts {
  std::vector<uint32_t> of_vertex;
  std::vector<size_t> sizes;
};

// Kosaraju's algorithm, over the arcs that are `usable`.
template <class Usable>
StrongParts strong_parts(const Streets& streets, Usable usable) {
  std::vector<Vertex> finished;
  std::vector<bool> seen(streets.vertex_count());
  std::vector<std::pair<Vertex, uint32_t>> path;  // each vertex with the next arc to try
  for (Vertex root = 0; root < streets.vertex_count(); root++) {
    if (!seen[root]) path.emplace_back(root, 0);
    while (!path.empty()) {
      auto& [vertex, next] = path.back();
      seen[vertex] = true;
      if (next == streets.arcs_from(vertex).size()) {
        finished.push_back(vertex);
        path.pop_back();
      } else if (Arc arc = streets.arcs_from(vertex)[next++];
                 usable(arc) && !seen[streets.head(arc)]) {
        path.emplace_back(streets.head(arc), 0);
      }
    }
  }

  constexpr uint32_t kNone = UINT32_MAX;
  StrongParts parts{std::vector<uint32_t>(streets.vertex_count(), kNone), {}};
  std::vector<Vertex> reached;
  for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
    if (parts.of_vertex[*root] != kNone) continue;
    auto part = parts.of_vertex[*root] = static_cast<uint32_t>(parts.sizes.size());
    reached = {*root};
    for (size_t i = 0; i < reached.size(); i++) {
      for (Arc arc : streets.arcs_from(reached[i])) {
        if (!usable(arc.reversed()) || parts.of_vertex[streets.head(arc)] != kNone) continue;
        parts.of_vertex[streets.head(arc)] = part;
        reached.push_back(streets.head(arc));
      }
    }
    parts.sizes.push_back(reached.size());
  }
  return parts;
}

}  // namespace

Connectivity mark_enclaves(Streets& streets, size_t large) {
  auto is_public = [&](Arc arc) { return streets.open(arc) && !streets.local(arc); };
  StrongParts whole = strong_parts(streets, [&](Arc arc) { return streets.open(arc); });
  StrongParts open_to_all = strong_parts(streets, is_public);
  auto public_size = [&](Vertex vertex) {
    return open_to_all.sizes[open_to_all.of_vertex[vertex]];
  };

  // For each part of the whole graph, the public part in it that has the most vertices.
  std::vector<std::pair<size_t, uint32_t>> main_part(whole.sizes.size());
  for (Vertex vertex = 0; vertex < streets.vertex_count(); vertex++) {
    auto& best = main_part[whole.of_vertex[vertex]];
    best = std::max(best, {public_size(vertex), open_to_all.of_vertex[vertex]});
  }
  auto enclosed = [&](Vertex vertex) {
    auto [size, part] = main_part[whole.of_vertex[vertex]];
    return size > 1 && part != open_to_all.of_vertex[vertex] && public_size(vertex) < large;
  };

  Connectivity found{.largest_part = std::ranges::max(whole.sizes)};
  for (uint32_t index = 0; index < streets.edges.size(); index++) {
    auto [a, b] = streets.edges[index].tail;
    if (whole.of_vertex[a] != whole.of_vertex[b] || !(enclosed(a) || enclosed(b))) continue;
    found.enclosed_edges += is_public({2 * index}) || is_public({2 * index + 1});
    streets.edges[index].local = {true, true};
  }
  return found;
}

}  // namespace importer
