#include "core/isochrones/reach.h"

namespace roadknn {

Reach::Reach(Network& network, Direction direction)
    : network_(network),
      direction_(direction),
      index_(network.get<StreetIndex>()),
      search_(network.get<Graph>(direction), counters_),
      nodes_(network.get<Graph>(direction).node_count()),
      followed_(network.topology().edge_count()),
      whole_(network.topology().edge_count()),
      undecided_(network.topology().edge_count()) {}

void Reach::start(std::span<const Position> entrances) {
  for (IndexSet* set : {&nodes_, &followed_, &whole_}) set->clear();
  origin_points_.clear();

  Seeds seeds;
  for (const Position& entrance : entrances) {
    stop::poll();
    add_departures(network_, entrance, direction_, seeds);
    each_edge_point(network_, entrance,
                    [&](const EdgePoint& point) { origin_points_.push_back(point); });
  }
  std::ranges::sort(origin_points_, {}, &EdgePoint::edge);
  counters_.restart();
  search_.start(seeds);
}

// Most edges are an arc that ends within the limit. Only the others need add_parts().
void Reach::extend_to(Cost limit) {
  search_.extend_to(
      limit, [&](Node node) { nodes_.insert(node); },
      [&](const Arc& arc) { followed_.insert(edge_of(arc.dart)); });
  followed_.each([&](Edge edge) { whole_.insert(std::min(edge, network_.topology().twin(edge))); });

  undecided_.clear();
  const auto consider = [&](Edge edge) {
    if (!whole_[edge]) undecided_.insert(edge);
  };
  for (const EdgePoint& point : origin_points_) consider(point.edge);
  Vertex last = none;
  nodes_.each([&](Node node) {
    const Vertex vertex = network_.search_graph().vertex_of(node);
    if (std::exchange(last, vertex) != vertex)
      std::ranges::for_each(index_.at_vertex[vertex], consider);
  });
  parts_.clear();
  undecided_.each([&](Edge edge) { add_parts(edge, limit); });
}

void Reach::add_parts(Edge edge, Cost limit) {
  intervals_.clear();
  for (const Traversal& way : Traversals(network_, edge, direction_)) {
    if (way.cost == unreachable) continue;
    const auto run_from = [&](double from, Cost cost) {
      if (cost == unreachable || cost > limit) return;
      double to = way.finish();
      if (cost + way.between(from, to) > limit)
        to = std::clamp(from + (way.towards_head ? 1 : -1) * (limit - cost) / way.cost, 0.0, 1.0);
      if (from != to) intervals_.push_back({edge, std::min(from, to), std::max(from, to)});
    };
    each_exit(network_, way.dart, reverse(direction_), [&](Seed entry) {
      run_from(way.start(), search_.distances()[entry.node] + entry.cost);
    });
    for (const EdgePoint& point :
         std::ranges::equal_range(origin_points_, edge, {}, &EdgePoint::edge))
      if (agree(way.heading, point.heading)) run_from(point.fraction, point.access_cost);
  }

  std::ranges::sort(intervals_, {}, &Leg::from);
  for (size_t i = 0; i < intervals_.size();) {
    Leg joined = intervals_[i];
    for (++i; i < intervals_.size() && intervals_[i].from <= joined.to; ++i)
      joined.to = std::max(joined.to, intervals_[i].to);
    if (joined.from == 0 && joined.to == 1)
      whole_.insert(edge);
    else
      parts_.push_back(joined);
  }
}

}  // namespace roadknn
