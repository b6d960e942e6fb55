// One version of a network: its streets, their costs, its turn rules, and the parts derived from
// those. Versions share every part whose data they have in common.
#pragma once

#include <array>
#include <optional>

#include "core/base/prefetch.h"
#include "core/graph/costs.h"
#include "core/graph/search_graph.h"

namespace roadknn {

// Two nodes of the search graph, and the costs of the arcs between them. The arc from the tail to
// the head follows `dart`, and the arc back, if there is one, follows the opposite dart.
struct SearchLink {
  uint32_t index;  // below Network::link_count()
  Node tail, head;
  Dart dart;
  EdgeCost cost;
};

// Enough to find a version, without its turn rules, in the shared cache again.
struct NetworkHashes {
  ContentHash topology, costs;
};

class Network;
struct StreetEdits;

// How a network differs from the one that it was made from by leaving out some rows.
struct Closure {
  std::shared_ptr<Network> open;
  std::vector<Row> rows;              // ascending
  std::vector<Vertex> lost_vertices;  // ascending: those that no other row has

  // A place keeps its position unless that is on one of these edges, on a twin or at an end.
  // Nothing if any place may have moved.
  std::optional<std::vector<Edge>> lost_edges;

  std::shared_ptr<const void> memory;  // holds the arrays that the network views
};

class Network {
 public:
  // `rows` must be finished.
  static std::shared_ptr<Network> build(const EdgeRows& rows, const Owner& owner = {});

  // Null if the shared cache no longer has that version.
  static std::shared_ptr<Network> attach(NetworkHashes hashes, const Owner& owner);

  // The version in which the edges `ids` are now `rows`; null if it must be built from all rows.
  static std::shared_ptr<Network> patch(const std::shared_ptr<Network>& old,
                                        std::span<const EdgeId> ids, const EdgeRows& rows,
                                        const Owner& owner);

  // The same edges under turn rules. Only `edges` itself can be patched or attached to.
  static std::shared_ptr<Network> with_turns(const Network& edges,
                                             std::shared_ptr<TurnTable> turns);

  // The closure's open network with other costs, in private memory. See closures/closures.h.
  static std::shared_ptr<Network> with_closure(std::shared_ptr<const Closure> closure,
                                               std::span<const EdgeCost> costs);

  // Whether this is what with_turns() would make.
  bool is_made_of(const Network& edges, const TurnTable& turns) const;

  const Topology& topology() const { return *topology_; }
  const Costs& costs() const { return *costs_; }
  const TurnRules& turn_rules() const;
  const std::shared_ptr<TurnTable>& turn_table() const { return turns_; }  // or null
  const Closure* closure() const { return closure_.get(); }                // or null
  const Owner& owner() const { return cache(Dependency::costs).owner(); }
  ContentHash hash(Dependency depends_on) const { return cache(depends_on).hash(); }

  NetworkHashes hashes() const { return {hash(Dependency::topology), edge_costs_->hash()}; }

  // Built on first use, which throws if a turn rule is bad.
  const SearchGraph& search_graph() const {
    return search_graph_ != nullptr ? *search_graph_ : load_search_graph();
  }

  size_t node_count() const {
    return is_identity() ? topology_->vertex_count() : search_graph().vertices.size();
  }
  size_t link_count() const {
    return is_identity() ? topology_->edge_count() : search_graph().transitions.items.size();
  }

  // Calls visit(link) for all links but the loops, which no shortest path has. In the identity they
  // are the edges, closed or not.
  template <class Visit>
  void each_link(Visit visit) const {
    if (is_identity()) return each_edge(visit);
    const SearchGraph& graph = search_graph();
    uint32_t index = 0;
    for (Node tail = 0; tail < graph.transitions.size(); ++tail) {
      stop::poll();
      for (const SearchGraph::Transition& transition : graph.transitions[tail]) {
        const EdgeCost cost{graph.cost_of(transition) + cost_of(transition.dart), unreachable};
        if (transition.head != tail)
          visit(SearchLink{index, tail, transition.head, transition.dart, cost});
        ++index;
      }
    }
  }

  // The links that the identity would have: the streets, whatever the rules.
  template <class Visit>
  void each_edge(Visit visit) const {
    for (Edge edge = 0; edge < topology_->edge_count(); ++edge) {
      stop::poll();
      const auto [tail, head] = topology_->links[edge];
      if (tail != head)
        visit(SearchLink{edge, tail, head, dart_of(edge, true), costs_->edges[edge]});
    }
  }

  // The distinct neighbours of every node, whichever way its links run.
  Lists<Node> neighbours() const;

  Cost cost_of(Dart dart) const { return costs_->edges[edge_of(dart)].of(is_forward(dart)); }

  // False for a row of the topology that an edit has removed, or a closure has left out.
  bool has_row(Row row) const {
    return topology_->has_row(row) &&
           (!closure_ || !std::ranges::binary_search(closure_->rows, row));
  }

  // Whether the nodes of the search graph are simply the vertices.
  bool is_identity() const { return is_identity_; }

  // Whether the cost between two locations is the same both ways.
  bool is_symmetric() const {
    return costs_->symmetric && is_identity() && topology_->layout.driving_side == Side::either;
  }

  // Tells the shared cache that this version is in use.
  void touch();

  // Builds the part if nobody has. The reference is good for as long as the network is.
  template <class Part>
  const Part& get(Direction direction = Direction::outbound) {
    PartCache& on = cache(Part::info.depends_on);
    const bool is_shared = closure_ && &on == &closure_->open->cache(Part::info.depends_on);
    return get<Part>(on, is_shared ? *closure_->open : *this, direction);
  }

  // A part that is made of the topology as it was before any edits, and so outlasts them.
  template <class Part>
  const Part& get_unedited() {
    return unedited_cache_->get<Part>([&] { return Part::build(*unedited_); });
  }

  const Topology& unedited_topology() const { return *unedited_; }

  // Takes a part that was made in a quicker way than by Part::build(), unless it has one already.
  template <class Part>
  void adopt(Part part, Direction direction = Direction::outbound) {
    cache(Part::info.depends_on)
        .template get<Part>([&] { return std::move(part); },
                            static_cast<int32_t>(form_of(Part::info, direction)));
  }

  // Null if nobody has built the part.
  template <class Part>
  const Part* peek(Direction direction = Direction::outbound) {
    return peek<Part>(cache(Part::info.depends_on), direction);
  }

  // The same for a part that is kept in another cache and built from `context`.
  template <class Part, class Context>
  const Part& get(PartCache& on, Context& context, Direction direction) {
    if constexpr (requires { typename Part::Foundation; }) get<typename Part::Foundation>();
    const Direction form = form_of(Part::info, direction);
    return on.get<Part>([&] { return Part::build(context, form); }, static_cast<int32_t>(form),
                        salt<Part>());
  }

  template <class Part>
  const Part* peek(PartCache& on, Direction direction) {
    return on.peek<Part>(static_cast<int32_t>(form_of(Part::info, direction)), salt<Part>());
  }

  // On a symmetric network, one part serves both directions.
  Direction form_of(const PartInfo& part, Direction direction) const {
    const bool same = !part.directed || (part.depends_on == Dependency::costs && is_symmetric());
    return same ? Direction::outbound : direction;
  }

  // An array by vertex that searches have been reading at the ends of their origin's edge.
  PrefetchHint read_after_snapping;

  // The work that `auto` could have saved on this version with a hierarchy.
  double forgone_savings = 0;
  // The nodes that it has settled on this version without a Graph.
  double settled_without_graph = 0;

 private:
  PartCache& cache(Dependency depends_on) const {
    return *caches_[static_cast<size_t>(depends_on)];
  }
  void open_cache(Dependency depends_on, const Owner& owner, ContentHash hash);
  void set_unedited(const Topology& topology);
  void set_edits(std::shared_ptr<PartCache> holder, const StreetEdits& edits);
  bool edit_streets(std::span<const EdgeId> ids, const EdgeRows& rows, const Owner& owner);
  void set_costs(std::vector<EdgeCost> edges, History history, const Owner& owner);
  void open_derived_caches(const Owner& owner);
  const SearchGraph& load_search_graph() const;

  template <class Part>
  ContentHash salt() {
    if constexpr (requires { Part::salt(*this); }) return Part::salt(*this);
    return 0;
  }

  std::array<std::shared_ptr<PartCache>, 4> caches_;  // by Dependency
  std::shared_ptr<PartCache> edge_costs_;             // holds `costs_`
  std::shared_ptr<TurnTable> turns_;                  // null if there are none
  std::shared_ptr<const Closure> closure_;
  std::shared_ptr<PartCache> unedited_cache_;  // holds `unedited_`
  std::shared_ptr<const Topology> edited_;     // null without edits
  const Topology* unedited_ = nullptr;
  const StreetEdits* edits_ = nullptr;
  const Topology* topology_ = nullptr;  // the edited one if there is one
  const Costs* costs_ = nullptr;
  mutable const SearchGraph* search_graph_ = nullptr;
  bool is_identity_ = true;
};

}  // namespace roadknn
