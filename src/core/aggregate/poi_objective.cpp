#include "core/aggregate/poi_objective.h"

#include "core/aggregate/venue_cells.h"
#include "core/aggregate/venue_tree.h"
#include "core/base/error.h"

namespace roadknn {
namespace {

constexpr size_t most_costs = 100'000'000;

bool is_better(const GroupResult& a, const GroupResult& b) {
  stop::poll();
  return std::pair(a.cost, a.id) < std::pair(b.cost, b.id);
}

bool is_worse(const GroupResult& a, const GroupResult& b) { return is_better(b, a); }

template <class Less>
GroupResult pop_result(std::vector<GroupResult>& heap, Less less) {
  std::ranges::pop_heap(heap, less);
  GroupResult top = std::move(heap.back());
  heap.pop_back();
  return top;
}

}  // namespace

PoiObjective::PoiObjective(PoiLayer& layer, const Group& of, uint32_t k, Cost max_cost)
    : Objective(layer.network(), of, layer.get<PoiVenues>(), max_cost),
      layer_(layer),
      placement_(layer.get<Placement>()),
      k_(k),
      max_cost_(max_cost),
      unevaluated_(venues.size()) {
  if (k == 0 || unevaluated_ == 0) set_upper_bound(-1);
}

const VenueCells& PoiObjective::cells() { return layer_.get<PoiCells>(); }
const PoiTree& PoiObjective::tree() { return layer_.get<PoiVenueTree>(); }

// Resuming a search has a cost of its own. So while the first POIs are found one at a time, later
// batches look ahead by a quarter of what has been taken.
void PoiObjective::start_batch() {
  batch_size_ = k_ != none ? k_ : 1 + taken_ / 4;
  set_horizon(unreachable);
  while (!waiting_.empty() && batch_.size() < batch_size_)
    add_to_batch(pop_result(waiting_, is_worse));
}

std::vector<GroupResult> PoiObjective::take_batch() {
  has_more_ = k_ == none && batch_.size() == batch_size_;
  taken_ += batch_.size();
  std::ranges::sort_heap(batch_, is_better);
  return std::exchange(batch_, {});
}

void PoiObjective::add_to_batch(GroupResult result) {
  batch_.push_back(std::move(result));
  std::ranges::push_heap(batch_, is_better);
  if (batch_.size() < batch_size_) return;
  if (k_ == none)
    set_horizon(batch_.front().cost);
  else
    set_upper_bound(batch_.front().cost);
}

template <class CostOf>
void PoiObjective::offer(Poi poi, CostOf cost_of) {
  stop::poll();
  const Cost cost = group.total(cost_of);
  if (prunes(cost) || cost > max_cost_) return;
  GroupResult result{layer_.pois().ids[poi], cost, std::move(spare_)};
  result.costs.resize(group.size());
  for (size_t member = 0; member < group.size(); ++member) result.costs[member] = cost_of(member);

  if (batch_.size() < batch_size_) {
    add_to_batch(std::move(result));
  } else {
    if (is_better(result, batch_.front()))
      add_to_batch(std::exchange(result, pop_result(batch_, is_better)));
    if (k_ == none) {
      waiting_.push_back(std::move(result));
      std::ranges::push_heap(waiting_, is_worse);
    } else {
      spare_ = std::move(result.costs);
    }
  }
  check_limit((batch_.size() + waiting_.size()) * group.size(), most_costs,
              "members' costs in one answer");
}

void PoiObjective::evaluate() {
  const std::span<const Poi> pois = venues.pois[venue()];
  if (!prunes(is_edge() && pois.size() > 2 ? lower_bound() : floor()))
    for (const Poi poi : pois) {
      const Position& at = placement_.of_poi[poi].front();
      offer(poi, [&](size_t member) {
        return is_edge() ? profile().cost(member, at.edge_point()) : floor(member);
      });
    }
  if (--unevaluated_ == 0) set_upper_bound(-1);
}

}  // namespace roadknn
