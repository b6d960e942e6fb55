#include "core/catchments/catchments.h"

#include <queue>

#include "core/base/sort.h"
#include "core/graph/graph.h"

namespace roadknn {

Catchments::Catchments(PoiLayer& layer, Direction direction, PoiFilter wanted, Cost max_cost)
    : network_(layer.network()),
      placement_(layer.get<Placement>()),
      direction_(direction),
      wanted_(std::move(wanted)),
      max_cost_(std::min(max_cost, std::numeric_limits<Cost>::max())),
      of_vertex_(network_.topology().vertex_count()) {
  assign_vertices(layer.network().get<Graph>(reverse(direction)), layer.get<Targets>(direction));
}

// The queue is ordered by POI as well as cost, so that free edges carry the lowest id first.
void Catchments::assign_vertices(const Graph& backward, const Targets& targets) {
  using Entry = std::pair<Assignment, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto offer = [&](Vertex vertex, Assignment assignment) {
    stop::poll();
    if (assignment.cost > max_cost_ || assignment >= of_vertex_[vertex]) return;
    of_vertex_[vertex] = assignment;
    queue.emplace(assignment, vertex);
  };
  for (const auto& [vertex, poi, cost] : targets.at.all())
    if (wanted_(poi)) offer(vertex, {cost, poi});
  while (!queue.empty()) {
    const auto [assignment, vertex] = queue.top();
    queue.pop();
    if (assignment != of_vertex_[vertex]) continue;
    for (const Arc& arc : backward.out[vertex]) offer(arc.head, assignment.beyond(arc.cost));
  }
}

void Catchments::find_breakpoints(Edge edge, EdgeCost street) {
  const Topology& topology = network_.topology();
  const Edge listed = std::min(edge, topology.twin(edge));
  const Assignment tail = of_vertex_[topology.links[edge].tail];
  const Assignment head = of_vertex_[topology.links[edge].head];
  breakpoints_ = {{0, tail, tail}};
  for (const auto& [unused, poi, fraction] : placement_.on_edge[listed])
    if (wanted_(poi))
      breakpoints_.push_back({listed == edge ? fraction : 1 - fraction, {0, poi}, {0, poi}});
  std::span inside = std::span(breakpoints_).subspan(1);
  sort_long(inside,
            [](const Breakpoint& a, const Breakpoint& b) { return a.fraction < b.fraction; });
  breakpoints_.push_back({1, head, head});

  for (size_t i = 1; i + 1 < breakpoints_.size(); ++i) {
    const Breakpoint& last = breakpoints_[i - 1];
    const Cost back = along(street, breakpoints_[i].fraction, last.fraction);
    breakpoints_[i].behind = std::min(breakpoints_[i].behind, last.behind.beyond(back));
  }
  for (size_t i = breakpoints_.size() - 2; i > 0; --i) {
    const Breakpoint& next = breakpoints_[i + 1];
    const Cost on = along(street, breakpoints_[i].fraction, next.fraction);
    breakpoints_[i].ahead = std::min(breakpoints_[i].ahead, next.ahead.beyond(on));
  }
}

// From one stop to the next, going back gets dearer and going on gets cheaper. So the first part
// belongs to the POI behind and the last to the one ahead, each as far as the limit allows.
void Catchments::divide(Edge edge) {
  const EdgeCost street = street_cost(network_, edge, direction_);
  find_breakpoints(edge, street);
  for (size_t i = 0; i + 1 < breakpoints_.size(); ++i) {
    stop::poll();
    const double from = breakpoints_[i].fraction;
    const double to = breakpoints_[i + 1].fraction;
    const Assignment behind = breakpoints_[i].behind;
    const Assignment ahead = breakpoints_[i + 1].ahead;
    const bool can_go_back = behind.cost <= max_cost_ && street.backward != unreachable;
    const bool can_go_on = ahead.cost <= max_cost_ && street.forward != unreachable;

    double split = can_go_back ? to : from;
    if (can_go_back && can_go_on) {
      const Cost slope = street.forward + street.backward;
      const Cost lead = ahead.cost + (to - from) * street.forward - behind.cost;
      if (slope == 0 ? ahead < behind : lead <= 0)
        split = from;
      else if (slope > 0 && behind.cost + (to - from) * street.backward > ahead.cost)
        split = std::min(from + lead / slope, to);
    }
    const auto reach = [&](Assignment assignment, Cost rate) {
      return rate > 0 ? (max_cost_ - assignment.cost) / rate : 1;
    };
    if (can_go_back)
      add(behind.poi, {edge, from, std::min(split, from + reach(behind, street.backward))});
    if (can_go_on) add(ahead.poi, {edge, std::max(split, to - reach(ahead, street.forward)), to});
  }
}

// The parts of a MultiLineString follow one another in fractions even where there is a gap between
// them. They stay apart then, so that each stretch is one line.
void Catchments::add(Poi poi, const Leg& leg) {
  const Topology& topology = network_.topology();
  const double from = topology.row_fraction(leg.edge, leg.from);
  const double to = topology.row_fraction(leg.edge, leg.to);
  if (leg.from >= leg.to || from >= to) return;

  if (!stretches_.empty() && stretches_.back().poi == poi && stretches_.back().to == from) {
    std::vector<Leg>& legs = stretches_.back().legs;
    const Edge last = legs.back().edge;
    if (last == leg.edge || topology.links[last].head == topology.links[leg.edge].tail) {
      if (last != leg.edge) legs.push_back(leg);
      legs.back().to = leg.to;
      stretches_.back().to = to;
      return;
    }
  }
  stretches_.push_back({poi, next_row_, from, to, {leg}});
}

std::optional<Stretch> Catchments::next() {
  const Topology& topology = network_.topology();
  for (; next_stretch_ == stretches_.size(); ++next_row_) {
    if (next_row_ == topology.row_count()) return {};
    stretches_.clear();
    next_stretch_ = 0;
    for (Edge edge = topology.first_edge(next_row_); edge < topology.first_edge(next_row_ + 1);
         ++edge)
      divide(edge);
  }
  return std::move(stretches_[next_stretch_++]);
}

}  // namespace roadknn
