// The semi-joins of Nutanong and Samet (2013): a kNN search whose wavefront starts at every source.
// The search knows costs, but not which source they are from. A target's source is found afterwards
// by walking back along the *tight* arcs, those that lie on shortest paths. Each node is walked
// over once in the whole join.
#include "core/base/sort.h"
#include "core/graph/graph.h"
#include "core/join/pairs.h"

namespace roadknn {
namespace {

class WavefrontPairs : public Pairs {
 public:
  WavefrontPairs(const JoinInput& input, MakeSearch* make, Cost max_cost, Counters& counters)
      : search_(make(input.targets, input.direction, counters)),
        distances_(*search_->distances()),
        wanted_(input.wanted_sources),
        sources_(input.sources.get<Targets>(reverse(input.direction))),
        targets_(input.targets.get<Targets>(input.direction)),
        graph_(input.targets.network().get<Graph>(input.direction)),
        reversed_(input.targets.network().get<Graph>(reverse(input.direction))),
        seen_(targets_.poi_count()),
        owners_(graph_.node_count()) {
    for (const Targets::Entrance& entrance : sources_.at.all())
      if (wanted_(entrance.poi)) seeds_.push_back({entrance.node, entrance.cost});
    search_->start({seeds_, &input.wanted_targets, max_cost, 1});
  }

  void next(Cost bound, std::vector<Pair>& pairs) override {
    const size_t first = pairs.size();
    while (const std::optional<Hit> hit = search_->next(bound)) {
      if (!seen_.insert(hit->poi)) continue;
      bound = pairs.size() == first ? hit->cost : bound;
      pairs.push_back({hit->cost, hit->poi, none});
    }
    for (Pair& pair : std::span(pairs).subspan(first))
      for (const Seed& seed : targets_.of_poi[pair.target])
        if (distances_[seed.node] + seed.cost <= pair.key)
          pair.source = std::min(pair.source, source_of(seed.node));
  }

 private:
  struct Owner {
    Poi source;  // the lowest that reaches the node at its cost; `none` until that is known
    bool visited;
  };

  bool is_tight(Node tail, Cost cost, Node head) const {
    return distances_[tail] + cost <= distances_[head];
  }

  // The lowest source with a shortest path to `node`. Edges of zero cost can make cycles of tight
  // arcs, so it cannot be read off on the way back. Sources are spread forwards, the lowest first.
  Poi source_of(Node node) {
    find_entries(node);
    sort_long(entries_, std::less());
    for (const auto& [source, entry] : entries_) {
      for (stack_.push_back(entry); !stack_.empty();) {
        const Node tail = pop();
        if (!owners_[tail].visited || owners_[tail].source != none) continue;
        owners_.edit(tail).source = source;
        for (const Arc& arc : graph_.out[tail])
          if (is_tight(tail, arc.cost, arc.head)) stack_.push_back(arc.head);
      }
    }
    return owners_[node].source;
  }

  // Walks back from `node` over the nodes whose source is not known yet. Lists in `entries_` each
  // node among them that a source reaches directly or from a node whose source is known.
  void find_entries(Node node) {
    entries_.clear();
    for (stack_.push_back(node); !stack_.empty();) {
      const Node head = pop();
      if (owners_[head].visited) continue;
      owners_.touch(head) = {none, true};
      for (const Targets::Entrance& entrance : sources_.at[head])
        if (entrance.cost <= distances_[head] && wanted_(entrance.poi))
          entries_.emplace_back(entrance.poi, head);
      for (const Arc& back : reversed_.out[head]) {
        if (!is_tight(back.head, back.cost, head)) continue;
        if (const Owner owner = owners_[back.head]; !owner.visited)
          stack_.push_back(back.head);
        else if (owner.source != none)
          entries_.emplace_back(owner.source, head);
      }
    }
  }

  Node pop() {
    stop::poll();
    const Node node = stack_.back();
    stack_.pop_back();
    return node;
  }

  std::unique_ptr<Search> search_;
  const Distances& distances_;
  const PoiFilter& wanted_;
  const Targets& sources_;
  const Targets& targets_;
  const Graph& graph_;
  const Graph& reversed_;
  std::vector<Seed> seeds_;
  Marks seen_;
  Scratch<Owner> owners_;
  std::vector<std::pair<Poi, Node>> entries_;
  std::vector<Node> stack_;
};

}  // namespace

std::unique_ptr<Pairs> wavefront_pairs(const JoinInput& input, MakeSearch* make, Cost max_cost,
                                       Counters& counters) {
  return std::make_unique<WavefrontPairs>(input, make, max_cost, counters);
}

}  // namespace roadknn
