// The lower bound that geometry gives. Each node has a *spot*, a point in a space where distances
// are metres. No edge costs less than `cost_per_metre` times the distance between the spots of its
// ends, so by the triangle inequality no path does, whatever the costs mean.
#pragma once

#include <cmath>
#include <string_view>

#include "core/graph/network.h"

namespace roadknn {

inline double squared_metres(const Point3& a, const Point3& b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

// Stands for several seeds: the box around their spots, and the least of their costs.
struct Box {
  Point3 low{unreachable, unreachable, unreachable};
  Point3 high{-unreachable, -unreachable, -unreachable};
  Cost cost = unreachable;

  void add(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y),
           std::min(low.z, other.low.z)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y),
            std::max(high.z, other.high.z)};
    cost = std::min(cost, other.cost);
  }

  Point3 nearest_to(const Point3& spot) const {
    return {std::min(std::max(spot.x, low.x), high.x), std::min(std::max(spot.y, low.y), high.y),
            std::min(std::max(spot.z, low.z), high.z)};
  }
};

// The seeds of one target, ready to be measured many times. They must outlive it.
struct Destination {
  static constexpr size_t few = 8;  // more seeds than this are measured by their box

  Box box;
  std::span<const Seed> seeds;
};

struct StraightLine {
  static constexpr PartInfo info{"straight_line", Dependency::costs};
  static StraightLine build(Network& network, Direction);

  // Throws Fault::cannot_run, naming `algorithm`, if the network has no geometry.
  static const StraightLine& require(Network& network, std::string_view algorithm);

  Array<Point3> spots;  // by node; good for bounds, and not for drawing
  double cost_per_metre = 0;
  double tightness = 0;  // the share of a typical edge's cost that the bound sees

  // All bounds hold in both directions, and include the costs of the seeds.
  Cost bound(const Point3& a, const Point3& b) const {
    return cost_per_metre * std::sqrt(squared_metres(a, b));
  }

  Cost bound(Node from, std::span<const Seed> to) const {
    Cost least = unreachable;
    for (const Seed& seed : to)
      least = std::min(least, bound(spots[from], spots[seed.node]) + seed.cost);
    return least;
  }

  Cost bound(Node from, const Box& to) const {
    return bound(spots[from], to.nearest_to(spots[from])) + to.cost;
  }

  Cost bound(Node from, const Destination& to) const {
    if (to.seeds.size() == 1) return bound(spots[from], to.box.low) + to.box.cost;
    return to.seeds.size() <= Destination::few ? bound(from, to.seeds) : bound(from, to.box);
  }

  Cost bound(const Box& from, const Box& to) const {
    const Point3 near = to.nearest_to(from.low);
    return from.cost + bound(from.nearest_to(near), near) + to.cost;
  }

  // `to` is a span of seeds, a Box or a Destination.
  template <class To>
  Cost bound(std::span<const Seed> from, const To& to) const {
    Cost least = unreachable;
    for (const Seed& seed : from) least = std::min(least, seed.cost + bound(seed.node, to));
    return least;
  }

  Box box(std::span<const Seed> seeds) const {
    Box all;
    for (const Seed& seed : seeds) all.add({spots[seed.node], spots[seed.node], seed.cost});
    return all;
  }

  Destination destination(std::span<const Seed> seeds) const { return {box(seeds), seeds}; }

  auto fields() { return std::tie(spots, cost_per_metre, tightness); }
};

}  // namespace roadknn
