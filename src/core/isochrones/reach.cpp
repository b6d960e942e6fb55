#include "core/isochrones/reach.h"

#include "core/base/sort.h"

namespace roadknn {

Reach::Reach(Network& network, Direction direction)
    : network_(network),
      direction_(direction),
      graph_(network.get<Graph>(direction)),
      index_(network.get<StreetIndex>()),
      search_(graph_, counters_),
      seen_vertices_(network.topology().vertex_count()),
      seen_edges_(network.topology().edge_count()),
      whole_(network.topology().edge_count()) {}

void Reach::start(std::span<const Position> entrances) {
  for (Marks* marks : {&seen_vertices_, &seen_edges_, &whole_}) marks->clear();
  origin_points_.clear();
  undecided_.clear();
  whole_edges_.clear();

  Seeds seeds;
  for (const Position& entrance : entrances) {
    stop::poll();
    add_departures(network_, entrance, direction_, seeds);
    each_edge_point(network_, entrance, [&](const EdgePoint& point) {
      origin_points_.push_back(point);
      if (seen_edges_.insert(point.edge)) undecided_.push_back(point.edge);
    });
  }
  std::ranges::sort(origin_points_, {}, &EdgePoint::edge);
  counters_.restart();
  search_.start(seeds);
}

void Reach::extend_to(Cost limit) {
  settle_to(limit);
  std::erase_if(undecided_, [&](Edge edge) { return whole_[edge]; });
  sort_long(undecided_, std::less());
  parts_.clear();
  for (const Edge edge : undecided_) {
    stop::poll();
    add_parts(edge, limit);
  }

  // A pass over all edges is quicker than sorting, unless few are reached.
  const size_t edge_count = network_.topology().edge_count();
  if (50 * whole_edges_.size() < edge_count) return sort_long(whole_edges_, std::less());
  for (Edge edge = 0, found = 0; found < whole_edges_.size(); ++edge) {
    stop::poll();
    whole_edges_[found] = edge;
    found += whole_[edge] ? 1 : 0;
  }
}

// Most edges are an arc that ends within the limit. Only the others need add_parts().
void Reach::settle_to(Cost limit) {
  const SearchGraph& nodes = network_.search_graph();
  for (Cost next; (next = search_.frontier()) != unreachable && next <= limit;) {
    stop::poll();
    const auto [node, cost] = search_.settle();
    for (const Arc& arc : graph_.out[node])
      if (const Edge edge = edge_of(arc.dart); cost + arc.cost <= limit && arc.cost != unreachable)
        add_whole(std::min(edge, network_.topology().twin(edge)));
    if (const Vertex vertex = nodes.vertex_of(node); seen_vertices_.insert(vertex))
      for (const Edge edge : index_.at_vertex[vertex])
        if (!whole_[edge] && seen_edges_.insert(edge)) undecided_.push_back(edge);
  }
}

void Reach::add_whole(Edge edge) {
  if (whole_.insert(edge)) whole_edges_.push_back(edge);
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
      add_whole(edge);
    else
      parts_.push_back(joined);
  }
}

}  // namespace roadknn
