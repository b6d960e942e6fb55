#include "core/routes/router.h"

#include "core/base/by_name.h"
#include "core/selection/choices.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

constexpr Router::Method methods[] = {{"hierarchy", hierarchy_paths},
                                      {"astar", astar_paths},
                                      {"dijkstra", dijkstra_paths},
                                      {"detour", detour_paths}};
constexpr const Router::Method& with_hierarchy = methods[0];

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
  if (method_ != &with_hierarchy) use(by_name<Method>(methods, choose_route_algorithm(network_)));
  counters_.restart();
  recorded_ = 0;
  origin_ = origin;
  departures_.clear();
  add_departures(network_, origin, direction_, departures_);
  pathfinder_->start(departures_);
}

std::span<const Seed> Router::seeds_of(std::span<const Position> entrances) {
  arrivals_.clear();
  for (const Position& entrance : entrances)
    add_arrivals(network_, entrance, direction_, arrivals_);
  return arrivals_;
}

void Router::record_work() {
  if (method_ != &with_hierarchy) record_wavefront(network_, counters_.settled - recorded_);
  recorded_ = counters_.settled;
}

Cost Router::cost(std::span<const Position> entrances) {
  Cost best = pathfinder_->cost(seeds_of(entrances));
  record_work();
  for (const Position& entrance : entrances)
    best = std::min(best, along(network_, origin_, entrance, direction_).cost);
  return best;
}

Route Router::route(std::span<const Position> entrances) {
  const Path path = pathfinder_->path(seeds_of(entrances));
  record_work();
  return {network_, direction_, origin_, entrances, path};
}

}  // namespace roadknn
