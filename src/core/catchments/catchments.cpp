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
      of_node_(network_.node_count()) {
  assign_nodes(layer.network().get<Graph>(reverse(direction)), layer.get<Targets>(direction));
}

// The queue is ordered by POI as well as cost, so that free edges carry the lowest id first.
void Catchments::assign_nodes(const Graph& backward, const Targets& targets) {
  using Entry = std::pair<Assignment, Node>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto offer = [&](Node node, Assignment assignment) {
    stop::poll();
    if (assignment.cost > max_cost_ || assignment >= of_node_[node]) return;
    of_node_[node] = assignment;
    queue.emplace(assignment, node);
  };
  for (const auto& [node, poi, cost] : targets.at.all())
    if (wanted_(poi)) offer(node, {cost, poi});
  while (!queue.empty()) {
    const auto [assignment, node] = queue.top();
    queue.pop();
    if (assignment != of_node_[node]) continue;
    for (const Arc& arc : backward.out[node]) offer(arc.head, assignment.beyond(arc.cost));
  }
}

void Catchments::find_breakpoints(Edge edge, const Traversals& ways) {
  const Edge listed = std::min(edge, network_.topology().twin(edge));
  breakpoints_.assign(1, {0, {}});
  for (const Placement::OnEdge& at : placement_.on_edge[listed]) {
    if (!wanted_(at.poi)) continue;
    breakpoints_.push_back({listed == edge ? at.fraction : 1 - at.fraction, {}});
    for (size_t way = 0; way < ways.size(); ++way)
      if (agree(listed == edge ? at.heading : opposite(at.heading), ways[way].heading))
        breakpoints_.back().nearest[way] = {at.access_cost, at.poi};
  }
  std::span inside = std::span(breakpoints_).subspan(1);
  sort_long(inside,
            [](const Breakpoint& a, const Breakpoint& b) { return a.fraction < b.fraction; });
  breakpoints_.push_back({1, {}});

  // Each traversal is walked backwards, from the nodes that it leads to.
  for (size_t way = 0; way < ways.size(); ++way) {
    if (ways[way].cost == unreachable) continue;
    Assignment nearest;
    each_exit(network_, ways[way].dart, direction_, [&](Seed exit) {
      nearest = std::min(nearest, of_node_[exit.node].beyond(exit.cost));
    });
    double next = ways[way].finish();
    for (size_t i = 0; i < breakpoints_.size(); ++i) {
      Breakpoint& at = breakpoints_[ways[way].towards_head ? breakpoints_.size() - 1 - i : i];
      nearest = std::min(at.nearest[way], nearest.beyond(ways[way].between(at.fraction, next)));
      at.nearest[way] = nearest;
      next = at.fraction;
    }
  }
}

// Twins may give two traversals the same way at different costs. The stretch between two
// breakpoints is then cut where one overtakes the other, so that each part has one best exit at
// either end.
void Catchments::divide(Edge edge) {
  const Traversals ways(network_, edge, direction_);
  find_breakpoints(edge, ways);
  for (size_t i = 0; i + 1 < breakpoints_.size(); ++i) {
    stop::poll();
    const auto nearest_from = [&](double fraction, size_t way) {
      const Breakpoint& exit = breakpoints_[ways[way].towards_head ? i + 1 : i];
      return exit.nearest[way].beyond(ways[way].between(fraction, exit.fraction));
    };
    const double start = breakpoints_[i].fraction;
    const double end = breakpoints_[i + 1].fraction;
    std::array<double, 3> cuts{end, end, end};
    for (size_t way = 1; way < ways.size(); ++way)
      if (const auto cut = ways.overtaking(way, start, end, [&](double fraction, size_t by) {
            return nearest_from(fraction, by).cost;
          }))
        cuts[ways[way].towards_head ? 0 : 1] = *cut;
    std::ranges::sort(cuts);

    double from = start;
    for (const double to : cuts) {
      if (from == to) continue;
      const auto best_exit = [&](bool towards_head) {
        Exit best;
        Assignment from_middle;
        for (size_t way = 0; way < ways.size(); ++way) {
          if (ways[way].towards_head != towards_head || ways[way].cost == unreachable) continue;
          if (const Assignment each = nearest_from((from + to) / 2, way); each < from_middle) {
            from_middle = each;
            best = {nearest_from(towards_head ? to : from, way), ways[way].cost};
          }
        }
        return best;
      };
      divide({edge, from, to}, best_exit(false), best_exit(true));
      from = to;
    }
  }
}

// Along the stretch, going back gets dearer and going on gets cheaper. So its first part belongs to
// the POI behind and its last to the one ahead, each as far as the limit allows.
void Catchments::divide(const Leg& stretch, Exit behind, Exit ahead) {
  const auto [edge, from, to] = stretch;
  const bool can_go_back = behind.nearest.cost <= max_cost_;
  const bool can_go_on = ahead.nearest.cost <= max_cost_;

  double split = can_go_back ? to : from;
  if (can_go_back && can_go_on) {
    const Cost slope = ahead.rate + behind.rate;
    const Cost lead = ahead.nearest.cost + (to - from) * ahead.rate - behind.nearest.cost;
    if (slope == 0 ? ahead.nearest < behind.nearest : lead <= 0)
      split = from;
    else if (slope > 0 && behind.nearest.cost + (to - from) * behind.rate > ahead.nearest.cost)
      split = std::min(from + lead / slope, to);
  }
  const auto reach = [&](Exit exit) {
    return exit.rate > 0 ? (max_cost_ - exit.nearest.cost) / exit.rate : 1;
  };
  if (can_go_back) add(behind.nearest.poi, {edge, from, std::min(split, from + reach(behind))});
  if (can_go_on) add(ahead.nearest.poi, {edge, std::max(split, to - reach(ahead)), to});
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
  stretches_.push_back({poi, rows_[next_row_], from, to, {leg}});
}

std::optional<Stretch> Catchments::next() {
  const Topology& topology = network_.topology();
  for (; next_stretch_ == stretches_.size(); ++next_row_) {
    if (next_row_ == rows_.size()) return {};
    stretches_.clear();
    next_stretch_ = 0;
    const Row row = rows_[next_row_];
    if (!network_.has_row(row)) continue;
    for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge)
      divide(edge);
  }
  return std::move(stretches_[next_stretch_++]);
}

}  // namespace roadknn
