#include "core/routes/router.h"

#include "core/hierarchy/metric.h"
#include "core/nearest/wavefront_hint.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

constexpr Router::Method with_hierarchy{"hierarchy", hierarchy_paths};
constexpr Router::Method astar{"astar", astar_paths};
constexpr Router::Method dijkstra{"dijkstra", dijkstra_paths};

}  // namespace

Router::Router(Network& network, Direction direction, bool by_hierarchy)
    : network_(network), direction_(direction) {
  if (by_hierarchy) use(with_hierarchy);
}

void Router::use(const Method& method) {
  if (method_ != &method) pathfinder_ = method.make(network_, direction_, counters_);
  method_ = &method;
}

void Router::start(Position origin) {
  if (method_ != &with_hierarchy)
    use(hierarchy_is_ready(network_)   ? with_hierarchy
        : straight_lines_pay(network_) ? astar
                                       : dijkstra);
  counters_.restart();
  recorded_ = 0;
  origin_ = origin;
  departures_ = departures(network_, origin, direction_);
  pathfinder_->start(departures_);
}

std::span<const End> Router::ends_of(std::span<const Position> entrances) {
  arrivals_.clear();
  for (const Position& entrance : entrances)
    for (const End& end : arrivals(network_, entrance, direction_)) arrivals_.push_back(end);
  return arrivals_;
}

void Router::record_work() {
  if (method_ != &with_hierarchy)
    network_.forgone_savings += static_cast<double>(counters_.settled - recorded_);
  recorded_ = counters_.settled;
}

Cost Router::cost(std::span<const Position> entrances) {
  Cost best = pathfinder_->cost(ends_of(entrances));
  record_work();
  for (const Position& entrance : entrances)
    best = std::min(best, along(network_, origin_, entrance, direction_));
  return best;
}

Route Router::route(std::span<const Position> entrances) {
  const Path path = pathfinder_->path(ends_of(entrances));
  record_work();
  return {network_, direction_, origin_, entrances, path};
}

}  // namespace roadknn
