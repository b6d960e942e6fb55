// Points snap only to edges inside a large strongly connected component, and a closure can split
// one. We find the components of a neighbourhood of the closure, and call *cut off* the vertices of
// the small ones that touch the closure, directly or through one another.
//
// Suppose that each connected patch of closed edges and cut-off vertices lies well inside the
// neighbourhood, and borders on at most one large component. Every old path through the patch then
// has a detour through that component, so only the cut-off vertices have left theirs. If that
// cannot be shown, we look at a larger neighbourhood.
#include "core/closures/islands.h"

#include "core/base/disjoint_sets.h"
#include "core/graph/components.h"
#include "core/search/scratch.h"

namespace roadknn {
namespace {

class Neighbourhood {
 public:
  Neighbourhood(const Network& open, const Workspace& workspace)
      : open_(open),
        topology_(open.topology()),
        workspace_(workspace),
        number_(topology_.vertex_count()) {
    for (const Edge edge : workspace.closed())
      for (const Vertex end : {topology_.links[edge].tail, topology_.links[edge].head}) add(end);
    end_count_ = size();
  }

  size_t size() const { return number_.touched().size(); }

  // Breadth first, until `inner` vertices have all their neighbours in it. False if it cannot grow.
  bool grow(size_t inner) {
    const size_t before = inner_count_;
    for (; inner_count_ < std::min(inner, size()); ++inner_count_)
      each_neighbour(vertex_at(inner_count_), [&](Vertex other) { add(other); });
    return inner_count_ > before;
  }

  // The vertices that are cut off, if this neighbourhood is enough to tell.
  std::optional<std::vector<Vertex>> cut_off() const {
    const Components components(local_graph());
    const auto is_large = [&](uint32_t component) {
      return components.sizes[component] >= topology_.layout.island_size;
    };
    if (!is_large(components.largest())) return {};

    DisjointSets patches(components.sizes.size());
    const auto join = [&](Vertex a, Vertex b) {
      patches.join(components.of_node[index_of(a)], components.of_node[index_of(b)]);
    };
    for (const Edge edge : workspace_.closed())
      join(topology_.links[edge].tail, topology_.links[edge].head);

    std::vector<Vertex> found;
    std::vector<bool> is_found(size());
    const auto visit = [&](Vertex vertex) {
      if (is_found[index_of(vertex)] || is_large(components.of_node[index_of(vertex)])) return;
      is_found[index_of(vertex)] = true;
      found.push_back(vertex);
    };
    for (size_t end = 0; end < end_count_; ++end) visit(vertex_at(end));
    for (size_t next = 0; next < found.size(); ++next) {
      const Vertex vertex = found[next];
      if (index_of(vertex) >= inner_count_) return {};
      each_neighbour(vertex, [&](Vertex other) {
        join(vertex, other);
        visit(other);
      });
    }

    // Where all streets run both ways, it does not matter whether two large parts still meet.
    if (open_.costs().symmetric) return found;
    const std::vector<uint32_t> patch = std::move(patches).finish();
    std::vector<bool> has_large(patch.size());
    for (uint32_t component = 0; component < patch.size(); ++component) {
      if (!is_large(component)) continue;
      if (has_large[patch[component]]) return {};
      has_large[patch[component]] = true;
    }
    return found;
  }

 private:
  Vertex vertex_at(size_t index) const { return number_.touched()[index]; }
  uint32_t index_of(Vertex vertex) const { return number_[vertex] - 1; }
  bool contains(Vertex vertex) const { return number_[vertex] != 0; }

  void add(Vertex vertex) {
    if (contains(vertex)) return;
    uint32_t& number = number_.touch(vertex);
    number = static_cast<uint32_t>(size());
  }

  // Those that an open edge joins it to, whichever way it runs.
  template <class Visit>
  void each_neighbour(Vertex vertex, Visit visit) const {
    stop::poll();
    for (const Edge edge : workspace_.edges_at(vertex)) {
      const EdgeCost cost = workspace_.costs()[edge];
      const auto [tail, head] = topology_.links[edge];
      if (std::min(cost.forward, cost.backward) != unreachable) visit(tail == vertex ? head : tail);
    }
  }

  Graph local_graph() const {
    const Graph whole = workspace_.graph(Direction::outbound);
    return {Lists<Arc>::gather(size(), [&](auto emit) {
      for (size_t index = 0; index < size(); ++index)
        for (const Arc& arc : whole.out[vertex_at(index)])
          if (contains(arc.head)) emit(index, {arc.cost, index_of(arc.head), arc.dart});
    })};
  }

  const Network& open_;
  const Topology& topology_;
  const Workspace& workspace_;
  Scratch<uint32_t> number_;  // from 1, in the order of discovery; the closed edges' ends are first
  size_t end_count_ = 0, inner_count_ = 0;
};

}  // namespace

std::optional<Snappable> snappable_after_closure(Network& open, const Workspace& workspace) {
  const Topology& topology = open.topology();
  const Snappable& before = open.get<Snappable>();
  std::vector<flags::Word> edges(before.edges.begin(), before.edges.end());
  const Array<flags::Word>& all = before.with_islands.empty() ? before.edges : before.with_islands;
  std::vector<flags::Word> with_islands(all.begin(), all.end());
  for (const Edge edge : workspace.closed()) {
    flags::set(edges, edge, false);
    flags::set(with_islands, edge, false);
  }
  const auto finish = [&] {
    if (with_islands == edges) with_islands.clear();
    return Snappable{std::move(edges), std::move(with_islands), before.largest_component};
  };
  if (before.largest_component < topology.layout.island_size || workspace.closed().empty())
    return finish();

  Neighbourhood around(open, workspace);
  const size_t most = std::max<size_t>(topology.vertex_count() / 4, 1000);
  for (size_t inner = around.size() + 4 * size_t{topology.layout.island_size};
       inner <= most && around.grow(inner); inner *= 4) {
    const std::optional<std::vector<Vertex>> cut_off = around.cut_off();
    if (!cut_off) continue;
    for (const Vertex vertex : *cut_off)
      for (const Edge edge : workspace.edges_at(vertex)) flags::set(edges, edge, false);
    return finish();
  }
  return {};
}

}  // namespace roadknn
