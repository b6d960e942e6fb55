// Dynamic shortest paths in the manner of Ramalingam and Reps (1996), for all the lists at once.
// An entry of a node's list is *supported* if the POI is entered there at that cost, or an arc
// leads to a node that lists it for the rest of the cost. First the entries that have lost their
// support are dropped, which spreads backwards from the changes. What is left is the cost of a real
// route. Then Dijkstra's algorithm fills the gaps and spreads whatever has become cheaper.
#include "core/hierarchy/knn_table_repair.h"

#include <queue>

#include "core/graph/incidence.h"
#include "core/hierarchy/knn_lists.h"
#include "core/search/scratch.h"

namespace roadknn {
namespace {

// The table added costs up in another order, so two that differ by this share are the same.
constexpr double rounding = 1e-13;

struct TooWidespread {};

class Repairer {
 public:
  Repairer(PoiLayer& layer, Direction direction, const KnnTable& earlier)
      : topology_(layer.network().topology()),
        targets_(layer.get<Targets>(direction)),
        forward_(layer.network(), direction),
        backward_(layer.network(), reverse(direction)),
        earlier_(earlier),
        width_(earlier.width),
        lists_(width_, 0, targets_.poi_count()),
        states_(topology_.vertex_count()),
        cheapest_(targets_.poi_count()) {}

  KnnTable run(std::span<const Edge> changes) {
    for (const Edge edge : changes)
      for (const Node end : {topology_.links[edge].tail, topology_.links[edge].head}) suspect(end);
    suspect_changed_entrances();
    for (const Node node : pending_) change(node);

    while (!pending_.empty()) {
      const Node node = pending_.back();
      pending_.pop_back();
      states_.edit(node).is_pending = false;
      if (!drop_unsupported(node)) continue;
      change(node);
      for (const Arc& arc : backward_.arcs_from(node)) suspect(arc.head);
    }
    for (const Node node : std::vector(changed_)) refill(node);
    spread();
    return finish();
  }

 private:
  struct State {
    uint32_t list;  // in `lists_`, from 1
    bool is_pending, is_changed;
  };
  struct Improvement {
    Cost cost;
    Node node;
    Poi poi;

    bool operator<(const Improvement& other) const { return cost > other.cost; }
  };

  // The node's list, which is worked out from the earlier table when it is first needed.
  uint32_t list_of(Node node) {
    if (states_[node].list != 0) return states_[node].list - 1;
    if (states_.touched().size() > topology_.vertex_count() / 3 + 1000) throw TooWidespread{};
    const uint32_t list = lists_.add();
    states_.touch(node).list = list + 1;
    if (node >= earlier_.references.size()) return list;
    const KnnTable::References& references = earlier_.references[node];
    for (uint32_t i = 0; i < references.size(); ++i)
      lists_.merge(list, earlier_.list(references.list[i]), references.offset[i]);
    return list;
  }

  void suspect(Node node) {
    list_of(node);
    if (!std::exchange(states_.edit(node).is_pending, true)) pending_.push_back(node);
  }

  void change(Node node) {
    if (!std::exchange(states_.edit(node).is_changed, true)) changed_.push_back(node);
  }

  // A POI may have moved to a new street, or off an old one.
  void suspect_changed_entrances() {
    const auto key = [](const Targets::Entrance& at) { return std::tie(at.node, at.poi, at.cost); };
    const Array<Targets::Entrance>& now = targets_.at.all();
    const Targets::Entrance* old = earlier_.entrances.begin();
    for (const Targets::Entrance& entrance : now) {
      stop::poll();
      for (; old != earlier_.entrances.end() && key(*old) < key(entrance); ++old)
        suspect(old->node);
      if (old != earlier_.entrances.end() && key(*old) == key(entrance))
        ++old;
      else
        suspect(entrance.node);
    }
    for (; old != earlier_.entrances.end(); ++old) suspect(old->node);
  }

  // Calls visit(hit, arc) for each POI that is entered at the node, or listed one arc further on.
  template <class Visit>
  void each_way_on(Node node, Visit visit) {
    stop::poll();
    for (const Targets::Entrance& entrance : targets_.at[node])
      visit(Hit{entrance.poi, entrance.cost}, unreachable);
    for (const Arc& arc : forward_.arcs_from(node)) {
      if (arc.cost == unreachable || arc.head == node) continue;
      const uint32_t list = list_of(arc.head);
      for (uint32_t i = 0; i < width_ && lists_.costs(list)[i] != unreachable; ++i)
        visit(Hit{lists_.pois(list)[i], arc.cost + lists_.costs(list)[i]}, arc.cost);
    }
  }

  // An arc that costs next to nothing gives no support, or two entries could hold each other up.
  bool drop_unsupported(Node node) {
    cheapest_.clear();
    each_way_on(node, [&](Hit hit, Cost arc) {
      if (arc > 4 * rounding * hit.cost) cheapest_.lower(hit.poi, hit.cost);
    });
    Cost* const cost = lists_.costs(list_of(node));
    Poi* const poi = lists_.pois(list_of(node));
    uint32_t kept = 0;
    uint32_t i = 0;
    for (; i < width_ && cost[i] != unreachable; ++i) {
      if (cheapest_[poi[i]] > cost[i] * (1 + rounding)) continue;
      cost[kept] = cost[i];
      poi[kept++] = poi[i];
    }
    std::fill(cost + kept, cost + i, unreachable);
    return kept < i;
  }

  void offer(Node node, Hit hit) {
    const uint32_t list = list_of(node);
    if (!(hit.cost < lists_.costs(list)[width_ - 1]) ||
        listed_cost(list, hit.poi) * (1 - rounding) <= hit.cost || !lists_.offer(list, hit))
      return;
    change(node);
    improvements_.push({hit.cost, node, hit.poi});
  }

  Cost listed_cost(uint32_t list, Poi poi) {
    const Poi* const pois = lists_.pois(list);
    const auto at = static_cast<uint32_t>(std::find(pois, pois + width_, poi) - pois);
    return at < width_ ? lists_.costs(list)[at] : unreachable;
  }

  void refill(Node node) {
    each_way_on(node, [&](Hit hit, Cost) { offer(node, hit); });
  }

  void spread() {
    while (!improvements_.empty()) {
      stop::poll();
      const auto [cost, node, poi] = improvements_.top();
      improvements_.pop();
      if (listed_cost(list_of(node), poi) != cost) continue;
      for (const Arc& arc : backward_.arcs_from(node))
        if (arc.cost != unreachable) offer(arc.head, {poi, cost + arc.cost});
    }
  }

  // Each changed node gets a list of its own, and the lists that nobody refers to are left out.
  KnnTable finish() {
    KnnLists kept(width_, earlier_.list_count() + changed_.size(), targets_.poi_count());
    const auto keep = [&](KnnTable::List list) {
      const uint32_t index = kept.add();
      kept.merge(index, list, 0);
      return index;
    };
    std::vector<uint32_t> renumbered(earlier_.list_count(), none);
    renumbered[0] = kept.add();

    std::vector<KnnTable::References> references;
    references.reserve(topology_.vertex_count());
    for (Node node = 0; node < topology_.vertex_count(); ++node) {
      stop::poll();
      KnnTable::References& own = references.emplace_back();
      if (states_[node].is_changed) {
        own.list[0] = keep(lists_[list_of(node)]);
      } else if (node < earlier_.references.size()) {
        own = earlier_.references[node];
        for (uint32_t i = 0; i < own.size(); ++i) {
          uint32_t& index = renumbered[own.list[i]];
          if (index == none) index = keep(earlier_.list(own.list[i]));
          own.list[i] = index;
        }
      }
    }
    return kept.finish(std::move(references), targets_, earlier_.lists_when_built);
  }

  const Topology& topology_;
  const Targets& targets_;
  IncidentArcs forward_, backward_;
  const KnnTable& earlier_;
  uint32_t width_;
  KnnLists lists_;  // of the nodes that have been looked at
  Scratch<State> states_;
  Distances cheapest_;  // by POI
  std::vector<Node> pending_, changed_;
  std::priority_queue<Improvement> improvements_;
};

}  // namespace

// Every repair leaves more nodes with lists of their own, so at some point a new table is better.
std::optional<KnnTableRepair> KnnTableRepair::find(PoiLayer& layer, Direction direction,
                                                   uint32_t size) {
  const Network& network = layer.network();
  if (!network.is_identity()) return {};
  const History& history = network.costs().history;
  KnnTableRepair repair(layer, direction, size);
  for (const History::Version& version : std::views::reverse(history.versions)) {
    const Direction form = version.is_symmetric ? Direction::outbound : direction;
    repair.holder_ = layer.cache_on_version(version.costs);
    repair.earlier_ =
        repair.holder_->peek_as<KnnTable>(KnnTable::info_of(size), static_cast<int32_t>(form));
    if (repair.earlier_ == nullptr) continue;
    const size_t most_lists = repair.earlier_->lists_when_built + network.node_count() / 3 + 1000;
    if (repair.earlier_->list_count() > most_lists) return {};
    repair.changes_ = history.changes.slice(version.first_change, history.changes.size());
    return repair;
  }
  return {};
}

bool KnnTableRepair::run() {
  try {
    layer_->get_as<KnnTable>(KnnTable::info_of(size_), direction_, [&](Direction form) {
      return Repairer(*layer_, form, *earlier_).run(changes_);
    });
    return true;
  } catch (const TooWidespread&) {
    return false;
  }
}

}  // namespace roadknn
