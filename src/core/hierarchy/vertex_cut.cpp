// By Menger's theorem, the smallest cut has one node of each of a largest set of disjoint paths.
// Those are a maximum flow in which a node has an entry and an exit, with room for one unit between
// them. Each round searches the residual graph from all sources at once, and augments along one
// path of each source's tree. When no tree has a sink, the cut is where the search has stopped.
#include "core/hierarchy/vertex_cut.h"

#include "core/base/stop.h"

namespace roadknn {
namespace {

class DisjointPaths {
 public:
  DisjointPaths(const Lists<Node>& graph, std::span<const Node> sinks)
      : graph_(graph), is_sink_(graph.size()), previous_(graph.size(), none) {
    for (const Node sink : sinks) is_sink_[sink] = true;
  }

  // False if there is no room for another path.
  bool add_paths(std::span<const Node> sources) {
    parent_.assign(2 * graph_.size(), none);
    queue_.clear();
    for (uint32_t tree = 0; tree < sources.size(); ++tree)
      reach(entry_of(sources[tree]), {entry_of(sources[tree]), tree});

    std::vector<bool> is_spent(sources.size());
    std::vector<Port> ends;
    for (size_t next = 0; next < queue_.size(); ++next) {  // NOLINT(modernize-loop-convert)
      stop::poll();
      const Visit from = queue_[next];
      const Node node = node_of(from.port);
      if (is_spent[from.tree]) continue;
      if (from.port == entry_of(node)) {
        if (previous_[node] != node)
          reach(exit_of(previous_[node] == none ? node : previous_[node]), from);
      } else if (is_sink_[node]) {
        is_spent[from.tree] = true;
        ends.push_back(from.port);
      } else {
        for (const Node other : graph_[node]) reach(entry_of(other), from);
        reach(entry_of(node), from);
      }
    }
    for (const Port end : ends) augment(end);
    return !ends.empty();
  }

  int32_t side_of(Node node) const {
    if (parent_[exit_of(node)] != none) return 0;
    return parent_[entry_of(node)] != none ? 2 : 1;
  }

 private:
  using Port = uint32_t;
  static Port entry_of(Node node) { return 2 * node; }
  static Port exit_of(Node node) { return 2 * node + 1; }
  static Node node_of(Port port) { return port / 2; }

  struct Visit {
    Port port;
    uint32_t tree;
  };

  void reach(Port port, Visit from) {
    if (parent_[port] != none) return;
    parent_[port] = from.port;
    queue_.push_back({port, from.tree});
  }

  // Entries and exits take turns along a path. Coming to an entry from its own exit frees the node.
  void augment(Port end) {
    for (Port entry = parent_[end];; entry = parent_[parent_[entry]]) {
      const Node node = node_of(entry);
      previous_[node] = parent_[entry] == exit_of(node) ? none : node_of(parent_[entry]);
      if (parent_[entry] == entry) return;
    }
  }

  const Lists<Node>& graph_;
  std::vector<bool> is_sink_;
  std::vector<Node> previous_;  // on the node's path: itself if it is the first, `none` if on none
  std::vector<Port> parent_;    // by port, in the latest search: itself for a root
  std::vector<Visit> queue_;
};

}  // namespace

std::vector<int32_t> minimum_vertex_cut(const Lists<Node>& graph, std::span<const Node> sources,
                                        std::span<const Node> sinks) {
  DisjointPaths paths(graph, sinks);
  while (paths.add_paths(sources)) continue;
  std::vector<int32_t> side(graph.size());
  for (Node node = 0; node < graph.size(); ++node) side[node] = paths.side_of(node);
  return side;
}

}  // namespace roadknn
