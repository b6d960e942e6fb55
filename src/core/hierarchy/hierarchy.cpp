#include "core/hierarchy/hierarchy.h"

#include <optional>

#include "core/base/error.h"
#include "core/graph/metis.h"
#include "core/hierarchy/order.h"

namespace roadknn {
namespace {

// Finds the shortcuts as a sparse Cholesky factorisation finds its fill: `high` is above exactly
// the vertices on the tree paths from its lower neighbours up to it. That takes time in proportion
// to the arcs and no memory for them, so a ranking can be priced before it is paid for.
class Contraction {
 public:
  Contraction(const Lists<Vertex>& neighbours, std::vector<Vertex> order)
      : neighbours_(neighbours), order_(std::move(order)), rank_(order_.size()) {
    for (Rank rank = 0; rank < order_.size(); ++rank) rank_[order_[rank]] = rank;
  }

  // False if there would be more than `most_arcs`, or too many triangles to customize in good time.
  bool fits(size_t most_arcs) const {
    std::vector<uint32_t> degree(order_.size());
    size_t arcs = 0;
    size_t triangles = 0;
    const size_t most_triangles = 2'000 * order_.size() + 200'000'000;
    return each_arc([&](Rank low, Rank) {
      triangles += degree[low]++;
      return ++arcs <= most_arcs && triangles <= most_triangles;
    });
  }

  Hierarchy finish(const Topology& topology, bool adapted) {
    Hierarchy hierarchy;
    hierarchy.usable = true;
    hierarchy.adapted = adapted;
    hierarchy.above = Lists<Rank>::gather(order_.size(), [&](auto emit) {
      each_arc([&](Rank low, Rank high) {
        emit(low, high);
        return true;
      });
    });

    std::vector<uint32_t> depth(order_.size());
    for (auto rank = static_cast<Rank>(order_.size()); rank-- > 0;) {
      if (!hierarchy.above[rank].empty()) depth[rank] = depth[hierarchy.above[rank][0]] + 1;
      hierarchy.height = std::max(hierarchy.height, depth[rank] + 1);
      hierarchy.hash = mix(hierarchy.hash, order_[rank]);
    }

    std::vector<uint32_t> arc_of_edge(topology.edge_count(), none);
    for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
      stop::poll();
      const Link link = topology.links[edge];
      if (link.tail == link.head) continue;
      arc_of_edge[edge] = hierarchy.arc(rank_[link.tail], rank_[link.head]);
    }

    hierarchy.depth = std::move(depth);
    hierarchy.arc_of_edge = std::move(arc_of_edge);
    hierarchy.rank = std::move(rank_);
    return hierarchy;
  }

 private:
  // Calls visit(low, high) by ascending `high`, for as long as it returns true.
  template <class Visit>
  bool each_arc(Visit visit) const {
    std::vector<Rank> parent(order_.size(), none);
    std::vector<Rank> joined_to(order_.size(), none);
    for (Rank high = 0; high < order_.size(); ++high) {
      stop::poll();
      for (const Vertex other : neighbours_[order_[high]])
        for (Rank low = rank_[other]; low < high && joined_to[low] != high; low = parent[low]) {
          joined_to[low] = high;
          if (parent[low] == none) parent[low] = high;
          if (!visit(low, high)) return false;
        }
    }
    return true;
  }

  const Lists<Vertex>& neighbours_;
  std::vector<Vertex> order_;
  std::vector<Rank> rank_;
};

// The saved order for the vertices that it knows, and before them the new ones. Nothing if it
// knows too few.
std::optional<std::vector<Vertex>> adapt(std::span<const int64_t> saved_ids,
                                         const Topology& topology,
                                         const Lists<Vertex>& neighbours) {
  std::vector<bool> is_known(topology.vertex_count());
  std::vector<Vertex> known;
  for (const int64_t id : saved_ids) {
    stop::poll();
    const Vertex vertex = topology.vertex_ids.find(VertexId{id});
    if (vertex == none || is_known[vertex]) continue;
    is_known[vertex] = true;
    known.push_back(vertex);
  }
  if (known.size() < topology.vertex_count() / 2) return {};

  std::vector<Vertex> added;
  for (Vertex vertex = 0; vertex < topology.vertex_count(); ++vertex)
    if (!is_known[vertex]) added.push_back(vertex);
  std::vector<Vertex> scratch(topology.vertex_count(), none);
  std::vector<Vertex> order = contraction_order(metis::subgraph(neighbours, added, scratch));
  for (Vertex& vertex : order) vertex = added[vertex];
  order.insert(order.end(), known.begin(), known.end());
  return order;
}

}  // namespace

Hierarchy Hierarchy::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const Lists<Vertex> neighbours = topology.neighbours();
  const size_t most_arcs =
      std::min<size_t>(20 * (topology.vertex_count() + topology.edge_count()) + 2'000'000, none);

  const Owner& owner = network.owner();
  const std::vector<int64_t> saved =
      owner.store != nullptr ? owner.store->saved_order(owner) : std::vector<int64_t>();
  if (saved.size() > 1 && saved[0] >= 0)
    if (auto order = adapt(std::span(saved).subspan(1), topology, neighbours)) {
      // It serves until it needs a quarter more arcs a vertex than it did when it was saved.
      const double per_vertex =
          static_cast<double>(saved[0]) / static_cast<double>(saved.size() - 1);
      const double allowed = 1.25 * per_vertex * static_cast<double>(topology.vertex_count());
      Contraction contraction(neighbours, std::move(*order));
      if (contraction.fits(static_cast<size_t>(std::min(allowed, static_cast<double>(most_arcs)))))
        return contraction.finish(topology, true);
    }

  Contraction contraction(neighbours, contraction_order(neighbours));
  return contraction.fits(most_arcs) ? contraction.finish(topology, false) : Hierarchy();
}

const Hierarchy& Hierarchy::require(Network& network) {
  const Hierarchy& hierarchy = network.get<Hierarchy>();
  if (!hierarchy.usable)
    throw Error(Fault::cannot_run,
                "the network has no small separators, so its hierarchy would be too large",
                "Use algorithm => 'auto', which does without one.");
  return hierarchy;
}

std::vector<Vertex> Hierarchy::vertices_by_rank() const {
  std::vector<Vertex> order(rank.size());
  for (Vertex vertex = 0; vertex < rank.size(); ++vertex) order[rank[vertex]] = vertex;
  return order;
}

std::vector<int64_t> Hierarchy::saved_order(const Topology& topology) const {
  std::vector<int64_t> saved{static_cast<int64_t>(above.items.size())};
  for (const Vertex vertex : vertices_by_rank())
    saved.push_back(static_cast<int64_t>(topology.vertex_ids[vertex]));
  return saved;
}

}  // namespace roadknn
