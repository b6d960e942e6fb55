#include "core/aggregate/meeting.h"

#include "core/aggregate/algorithms.h"
#include "core/aggregate/cells.h"
#include "core/aggregate/site_tree.h"
#include "core/base/by_name.h"

namespace roadknn {
namespace {

constexpr size_t most_costs = 100'000'000;

class PoiGoal final : public Goal {
 public:
  PoiGoal(Scene& scene, const Group& of, uint32_t k, Cost max_cost)
      : Goal(scene.network(), of, scene.get<PoiSites>(), max_cost),
        scene_(scene),
        placement_(scene.get<Placement>()),
        k_(k),
        max_cost_(max_cost),
        unjudged_(sites.size()) {
    if (k == 0 || unjudged_ == 0) demand(-1);
  }

  const Cells& cells() override { return scene_.get<PoiCells>(); }
  const PoiTree& tree() override { return scene_.get<PoiSiteTree>(); }

  size_t pois_needed() const override { return std::min<size_t>(k_, sites.pois.items.size()); }

  void judge() override {
    const std::span<const Sites::Stop> pois = sites.pois[site()];
    if (!hopeless(is_edge() && pois.size() > 2 ? lower_bound() : floor()))
      for (const Sites::Stop& at : pois)
        offer(at.poi, [&](size_t member) {
          return is_edge() ? profile().cost(member, at.fraction) : floor(member);
        });
    if (--unjudged_ == 0) demand(-1);
  }

  std::vector<Meeting> take() {
    std::ranges::sort_heap(best_, better);
    return std::move(best_);
  }

 private:
  static bool better(const Meeting& a, const Meeting& b) {
    stop::poll();
    return std::pair(a.cost, a.id) < std::pair(b.cost, b.id);
  }

  std::span<const Position> entrances(Site of) const override {
    return placement_.of_poi[sites.pois[of].front().poi];
  }

  template <class CostOf>
  void offer(Poi poi, CostOf cost_of) {
    stop::poll();
    const Cost cost = group.total(cost_of);
    if (hopeless(cost) || cost > max_cost_) return;
    Meeting meeting{scene_.pois().ids[poi], cost, {}};
    if (best_.size() == k_) {
      if (!better(meeting, best_.front())) return;
      std::ranges::pop_heap(best_, better);
      meeting.costs = std::move(best_.back().costs);
      best_.pop_back();
    }
    check_limit((best_.size() + 1) * group.size(), most_costs, "members' costs in one answer");
    meeting.costs.resize(group.size());
    for (size_t member = 0; member < group.size(); ++member)
      meeting.costs[member] = cost_of(member);
    best_.push_back(std::move(meeting));
    std::ranges::push_heap(best_, better);
    if (best_.size() == k_) demand(best_.front().cost);
  }

  Scene& scene_;
  const Placement& placement_;
  uint32_t k_;
  Cost max_cost_;
  size_t unjudged_;
  std::vector<Meeting> best_;  // a heap with the worst on top
};

class CenterGoal final : public Goal {
 public:
  CenterGoal(Network& on, const Group& of) : Goal(on, of, on.get<StreetSites>(), unreachable) {}

  const Cells& cells() override { return network.get<StreetCells>(); }
  const PoiTree& tree() override { return network.get<StreetTree>(); }

  void judge() override {
    if (hopeless(floor())) return;
    const auto [cost, fraction] = profile().lowest();
    const Center here{cost, sites.edge[site()], fraction};
    if (cost == unreachable || (best && *best < here)) return;
    best = here;
    demand(cost);
  }

  std::optional<Center> best;
};

void pursue(Goal& goal, std::span<const GroupAlgorithm> table, std::string_view name,
            Effort& effort) {
  const bool automatic = name == "auto";
  const GroupAlgorithm* algorithm = automatic ? nullptr : &by_name(table, name);
  goal.group.check(goal.network);
  effort = {automatic ? "auto" : algorithm->name, {}};
  if (goal.group.size() == 0 || (automatic && goal.hopeless(0))) return;

  if (automatic) algorithm = &choose_algorithm(goal);
  effort.algorithm = algorithm->name;
  algorithm->run(goal, effort.counters);
  if (automatic && algorithm->run != meet_by_hierarchy)
    goal.network.regret += static_cast<double>(effort.counters.settled);
}

}  // namespace

std::vector<Meeting> best_pois(Scene& scene, const Group& group, uint32_t k, Cost max_cost,
                               std::string_view algorithm, Effort& effort) {
  PoiGoal goal(scene, group, k, max_cost);
  pursue(goal, group_algorithms, algorithm, effort);
  return goal.take();
}

std::shared_ptr<Scene> scene_among(const Scene& scene, std::span<const PoiId> ids) {
  const PoiRows& pois = scene.pois();
  std::vector<bool> taken(pois.size());
  std::vector<PoiRow> rows;
  for (const PoiId id : ids) {
    stop::poll();
    const Poi poi = pois.find(id);
    if (poi == none || taken[poi]) continue;
    taken[poi] = true;
    for (const Place& place : pois.places[poi]) rows.push_back({id, place});
  }
  return std::make_shared<Scene>(scene.shared_network(), PoiSet::build(std::move(rows)));
}

std::optional<Center> best_spot(Network& network, const Group& group, std::string_view algorithm,
                                Effort& effort) {
  CenterGoal goal(network, group);
  pursue(goal, group_algorithms, algorithm, effort);
  return goal.best;
}

}  // namespace roadknn
