// The vertices around a closure, numbered in the order of a breadth-first search from its ends.
#pragma once

#include "core/closures/workspace.h"
#include "core/search/scratch.h"

namespace roadknn {

class Neighbourhood {
 public:
  // The first grow() goes about `start` vertices beyond the closure.
  Neighbourhood(const Topology& topology, const Workspace& workspace, size_t start)
      : topology_(topology), workspace_(workspace), number_(topology.vertex_count()) {
    for (const Edge edge : workspace.closed())
      for (const Vertex end : {topology.links[edge].tail, topology.links[edge].head}) add(end);
    end_count_ = size();
    goal_ = end_count_ + start;
  }

  // Makes it about four times as large. False if it cannot grow, or would be too much of the
  // network to save any work.
  bool grow() {
    if (goal_ > std::max<size_t>(topology_.vertex_count() / 4, 1000)) return false;
    const size_t before = inner_count_;
    for (; inner_count_ < std::min(goal_, size()); ++inner_count_)
      each_neighbour(vertices()[inner_count_], [&](Vertex other) { add(other); });
    goal_ *= 4;
    return inner_count_ > before;
  }

  size_t size() const { return vertices().size(); }
  std::span<const Vertex> vertices() const { return number_.touched(); }
  std::span<const Vertex> closed_ends() const { return vertices().first(end_count_); }
  bool contains(Vertex vertex) const { return number_[vertex] != 0; }
  uint32_t index_of(Vertex vertex) const { return number_[vertex] - 1; }

  // Whether one of its vertices has all its neighbours in it.
  bool is_inner(Vertex vertex) const { return index_of(vertex) < inner_count_; }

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

 private:
  void add(Vertex vertex) {
    if (contains(vertex)) return;
    uint32_t& number = number_.touch(vertex);
    number = static_cast<uint32_t>(size());
  }

  const Topology& topology_;
  const Workspace& workspace_;
  Scratch<uint32_t> number_;  // from 1
  size_t end_count_ = 0, inner_count_ = 0, goal_ = 0;
};

// The nodes of a neighbourhood's vertices, in their order.
class LocalNodes {
 public:
  LocalNodes(const Network& network, const Neighbourhood& around)
      : search_graph_(network.search_graph()), around_(around) {
    for (const Vertex vertex : around.vertices()) {
      first_.push_back(static_cast<uint32_t>(nodes_.size()));
      for (const Node node : search_graph_.nodes_at(vertex)) nodes_.push_back(node);
    }
  }

  size_t size() const { return nodes_.size(); }
  Node node_at(uint32_t index) const { return nodes_[index]; }

  // `none` for a node elsewhere.
  uint32_t index_of(Node node) const {
    const Vertex vertex = search_graph_.vertex_of(node);
    if (!around_.contains(vertex)) return none;
    const uint32_t first = first_[around_.index_of(vertex)];
    return first + (node - nodes_[first]);
  }

  // The arcs between these nodes, by their indexes.
  Graph part_of(const Graph& whole) const {
    std::vector<uint32_t> first{0};
    std::vector<Arc> arcs;
    for (const Node node : nodes_) {
      stop::poll();
      for (const Arc& arc : whole.out[node])
        if (const uint32_t head = index_of(arc.head); head != none)
          arcs.push_back({arc.cost, head, arc.dart});
      first.push_back(static_cast<uint32_t>(arcs.size()));
    }
    return {{std::move(first), std::move(arcs)}};
  }

 private:
  const SearchGraph& search_graph_;
  const Neighbourhood& around_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> first_;  // by the index of a vertex: that of its first node
};

}  // namespace roadknn
