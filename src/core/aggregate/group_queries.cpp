#include "core/aggregate/group_queries.h"

#include "core/aggregate/algorithms.h"
#include "core/aggregate/site_cells.h"
#include "core/aggregate/site_tree.h"
#include "core/base/by_name.h"
#include "core/search/dijkstra.h"
#include "core/selection/choices.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

constexpr size_t most_costs = 100'000'000;

class PoiObjective final : public Objective {
 public:
  PoiObjective(PoiLayer& layer, const Group& of, uint32_t k, Cost max_cost)
      : Objective(layer.network(), of, layer.get<PoiSites>(), max_cost),
        layer_(layer),
        placement_(layer.get<Placement>()),
        k_(k),
        max_cost_(max_cost),
        unevaluated_(sites.size()) {
    if (k == 0 || unevaluated_ == 0) set_upper_bound(-1);
  }

  const SiteCells& cells() override { return layer_.get<PoiCells>(); }
  const PoiTree& tree() override { return layer_.get<PoiSiteTree>(); }

  size_t pois_needed() const override { return std::min<size_t>(k_, sites.pois.items.size()); }

  void evaluate() override {
    const std::span<const Poi> pois = sites.pois[site()];
    if (!prunes(is_edge() && pois.size() > 2 ? lower_bound() : floor()))
      for (const Poi poi : pois) {
        const Position& at = placement_.of_poi[poi].front();
        offer(poi, [&](size_t member) {
          return is_edge() ? profile().cost(member, at.edge_point()) : floor(member);
        });
      }
    if (--unevaluated_ == 0) set_upper_bound(-1);
  }

  std::vector<GroupResult> take() {
    std::ranges::sort_heap(best_, better);
    return std::move(best_);
  }

 private:
  static bool better(const GroupResult& a, const GroupResult& b) {
    stop::poll();
    return std::pair(a.cost, a.id) < std::pair(b.cost, b.id);
  }

  std::span<const Position> entrances(Site of) override {
    return placement_.of_poi[sites.pois[of].front()];
  }

  template <class CostOf>
  void offer(Poi poi, CostOf cost_of) {
    stop::poll();
    const Cost cost = group.total(cost_of);
    if (prunes(cost) || cost > max_cost_) return;
    GroupResult result{layer_.pois().ids[poi], cost, {}};
    if (best_.size() == k_) {
      if (!better(result, best_.front())) return;
      std::ranges::pop_heap(best_, better);
      result.costs = std::move(best_.back().costs);
      best_.pop_back();
    }
    check_limit((best_.size() + 1) * group.size(), most_costs, "members' costs in one answer");
    result.costs.resize(group.size());
    for (size_t member = 0; member < group.size(); ++member) result.costs[member] = cost_of(member);
    best_.push_back(std::move(result));
    std::ranges::push_heap(best_, better);
    if (best_.size() == k_) set_upper_bound(best_.front().cost);
  }

  PoiLayer& layer_;
  const Placement& placement_;
  uint32_t k_;
  Cost max_cost_;
  size_t unevaluated_;
  std::vector<GroupResult> best_;  // a heap with the worst on top
};

class CenterObjective final : public Objective {
 public:
  CenterObjective(Network& on, const Group& of)
      : Objective(on, of, on.get<StreetSites>(), unreachable) {}

  const SiteCells& cells() override { return network.get<StreetCells>(); }
  const PoiTree& tree() override { return network.get<StreetTree>(); }

  void evaluate() override {
    if (prunes(floor())) return;
    if (is_edge()) {
      const auto [cost, fraction] = profile().lowest();
      return offer({cost, sites.edge[site()], fraction});
    }
    each_edge_point(network, junction_, [&](const EdgePoint& end) {
      offer({floor(), end.edge, end.fraction});
    });
  }

  std::optional<Center> best;

 private:
  std::span<const Position> entrances(Site of) override {
    const size_t streets = sites.size() - network.topology().vertex_count();
    junction_ = Position::at(static_cast<Vertex>(of - streets));
    return {&junction_, 1};
  }

  void offer(const Center& here) {
    if (here.cost == unreachable || (best && *best < here)) return;
    best = here;
    set_upper_bound(here.cost);
  }

  Position junction_;  // the open site, if that is a vertex
};

// Whether a search from the first member finds all the other members, and enough POIs, before it
// has settled `reach` nodes. Also true if the search ends or passes max_cost before then.
bool lies_within(const Objective& objective, double reach) {
  const Group& group = objective.group;
  Counters uncounted;
  Dijkstra search(objective.network.get<Graph>(group.direction), uncounted);
  search.start(departures(objective.network, group.members[0].position, group.direction));
  const auto has_met = [&](const Position& at) {
    bool met = false;
    each_possible_seed(objective.network, at,
                       [&](Node node) { met = met || search.distances()[node] != unreachable; });
    return met;
  };

  const size_t needed = objective.pois_needed();
  for (size_t met = 1, pois = 0;;) {
    stop::poll();
    while (met < group.size() && has_met(group.members[met].position)) ++met;
    if (met == group.size() && pois >= needed) return true;
    if (objective.prunes(group.weigh(0, search.frontier()))) return true;
    if (static_cast<double>(uncounted.settled) >= reach) return false;
    for (const Sites::EntryNode& entry : objective.sites.at[search.settle().node])
      if (pois < needed) pois += objective.sites.pois[entry.site].size();
  }
}

void optimize(Objective& objective, std::span<const GroupAlgorithm> table, std::string_view name,
              Effort& effort) {
  const bool automatic = name == "auto";
  const GroupAlgorithm* algorithm = automatic ? nullptr : &by_name(table, name);
  objective.group.check(objective.network);
  effort = {automatic ? "auto" : algorithm->name, {}};
  if (objective.group.size() == 0 || (automatic && objective.prunes(0))) return;

  if (automatic)
    algorithm = &by_name(
        table, choose_group_algorithm(objective.network, objective.group.size(),
                                      [&](double reach) { return lies_within(objective, reach); }));
  effort.algorithm = algorithm->name;
  algorithm->run(objective, effort.counters);
  if (automatic && algorithm->run != search_by_hierarchy)
    record_wavefront(objective.network, effort.counters.settled);
}

}  // namespace

std::vector<GroupResult> best_pois(PoiLayer& layer, const Group& group, uint32_t k, Cost max_cost,
                                   std::string_view algorithm, Effort& effort) {
  PoiObjective objective(layer, group, k, max_cost);
  optimize(objective, group_algorithms, algorithm, effort);
  return objective.take();
}

std::shared_ptr<PoiLayer> layer_among(const PoiLayer& layer, std::span<const PoiId> ids) {
  const PoiRows& pois = layer.pois();
  std::vector<bool> taken(pois.size());
  std::vector<PoiRow> rows;
  for (const PoiId id : ids) {
    stop::poll();
    const Poi poi = pois.find(id);
    if (poi == none || taken[poi]) continue;
    taken[poi] = true;
    for (const Place& place : pois.places[poi]) rows.push_back({id, place});
  }
  return std::make_shared<PoiLayer>(layer.shared_network(), PoiSet::build(std::move(rows)));
}

std::optional<Center> best_center(Network& network, const Group& group, std::string_view algorithm,
                                  Effort& effort) {
  CenterObjective objective(network, group);
  optimize(objective, group_algorithms, algorithm, effort);
  return objective.best;
}

}  // namespace roadknn
