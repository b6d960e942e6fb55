// Costs and routes between positions: network_cost, and the routes of knn_paths.
#pragma once

#include "core/routes/route.h"

namespace roadknn {

// Made once and started for origin after origin.
class Router {
 public:
  // Unless it is told to use the hierarchy, it takes the best means that the network has.
  Router(Network& network, Direction direction, bool by_hierarchy = false);
  Router(const Router&) = delete;

  void start(Position origin);

  // To the cheapest of the entrances, or `unreachable`.
  Cost cost(std::span<const Position> entrances);

  // One of the entrances must be reachable.
  Route route(std::span<const Position> entrances);

  const char* algorithm() const { return method_->name; }
  const Counters& counters() const { return counters_; }

  struct Method {
    const char* name;
    decltype(&dijkstra_paths) make;
  };

 private:
  void use(const Method& method);
  std::span<const Seed> seeds_of(std::span<const Position> entrances);
  void record_work();

  Network& network_;
  Direction direction_;
  Counters counters_;
  uint64_t recorded_ = 0;
  const Method* method_ = nullptr;
  std::unique_ptr<Pathfinder> pathfinder_;
  Position origin_;
  Seeds departures_;
  std::vector<Seed> arrivals_;
};

}  // namespace roadknn
