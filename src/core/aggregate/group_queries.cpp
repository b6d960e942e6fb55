#include "core/aggregate/group_queries.h"

#include "core/aggregate/venue_cells.h"
#include "core/aggregate/venue_tree.h"
#include "core/base/by_name.h"
#include "core/search/dijkstra.h"
#include "core/selection/choices.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

class CenterObjective final : public Objective {
 public:
  CenterObjective(Network& on, const Group& of)
      : Objective(on, of, on.get<StreetVenues>(), unreachable) {}

  const VenueCells& cells() override { return network.get<StreetCells>(); }
  const PoiTree& tree() override { return network.get<StreetTree>(); }

  void evaluate() override {
    if (prunes(floor())) return;
    if (is_edge()) {
      const auto [cost, fraction] = profile().lowest();
      return offer({cost, venues.edge[venue()], fraction});
    }
    each_edge_point(network, junction_, [&](const EdgePoint& end) {
      offer({floor(), end.edge, end.fraction});
    });
  }

  std::optional<Center> best;

 private:
  std::span<const Position> entrances(Venue of) override {
    const size_t streets = venues.size() - network.topology().vertex_count();
    junction_ = Position::at(static_cast<Vertex>(of - streets));
    return {&junction_, 1};
  }

  bool remains(Edge edge) const {
    return edge != none && network.has_row(network.topology().piece(edge).row);
  }

  // Edited rows are out of id order.
  auto rank(const Center& spot) const {
    const Topology& topology = network.topology();
    return std::tuple(spot.cost, topology.row_ids[topology.piece(spot.edge).row], spot.edge,
                      spot.fraction);
  }

  // A spot on a row that is gone can only be on its twin, or at a junction that others offer too.
  void offer(Center here) {
    if (!remains(here.edge)) {
      here = {here.cost, network.topology().twin(here.edge), 1 - here.fraction};
      if (!remains(here.edge)) return;
    }
    if (here.cost == unreachable || (best && rank(*best) < rank(here))) return;
    best = here;
    set_upper_bound(here.cost);
  }

  Position junction_;  // the open venue, if that is a vertex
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
    for (const Venues::EntryNode& entry : objective.venues.at[search.settle().node])
      if (pois < needed) pois += objective.venues.pois[entry.venue].size();
  }
}

}  // namespace

GroupRun::GroupRun(Objective& objective, std::string_view algorithm, Effort& effort)
    : network_(objective.network), effort_(effort) {
  const std::span<const GroupAlgorithm> table = group_algorithms;
  const bool automatic = algorithm == "auto";
  const GroupAlgorithm* chosen = automatic ? nullptr : &by_name(table, algorithm);
  objective.group.check(network_);
  effort = {automatic ? "auto" : chosen->name, {}};
  if (objective.group.size() == 0 || (automatic && objective.prunes(0))) return;

  if (automatic)
    chosen = &by_name(
        table, choose_group_algorithm(network_, objective.group.size(),
                                      [&](double reach) { return lies_within(objective, reach); }));
  effort.algorithm = chosen->name;
  records_work_ = automatic && chosen->make != search_by_hierarchy;
  search_ = chosen->make(objective, effort.counters);
}

void GroupRun::resume() {
  if (!search_) return;
  const uint64_t before = effort_.counters.settled;
  search_->run();
  if (records_work_) record_wavefront(network_, effort_.counters.settled - before);
}

GroupPois::GroupPois(PoiLayer& layer, Group group, uint32_t k, Cost max_cost,
                     std::string_view algorithm, Effort& effort)
    : group_(std::move(group)),
      objective_(layer, group_, k, max_cost),
      run_(std::in_place, objective_, algorithm, effort) {
  find_batch();
}

void GroupPois::find_batch() {
  objective_.start_batch();
  run_->resume();
  batch_ = objective_.take_batch();
  next_ = 0;
  if (!objective_.has_more_batches()) run_.reset();
}

GroupResult* GroupPois::next() {
  if (next_ == batch_.size() && run_) find_batch();
  return next_ < batch_.size() ? &batch_[next_++] : nullptr;
}

std::vector<GroupResult> best_pois(PoiLayer& layer, const Group& group, uint32_t k, Cost max_cost,
                                   std::string_view algorithm, Effort& effort) {
  GroupPois pois(layer, group, k, max_cost, algorithm, effort);
  std::vector<GroupResult> all;
  while (GroupResult* result = pois.next()) all.push_back(std::move(*result));
  return all;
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
  GroupRun(objective, algorithm, effort).resume();
  return objective.best;
}

}  // namespace roadknn
