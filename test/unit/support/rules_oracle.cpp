#include "test/unit/support/rules_oracle.h"

#include <set>

namespace roadknn::test {
namespace {

// What a search remembers of its route, in the order of the search.
struct History {
  Move last{nullptr, false};
  std::vector<int64_t> rows;    // the last few
  std::vector<int64_t> joints;  // the vertices between them
  int runs = 0;  // 1 on the first local-only roads, 2 on the others, 3 on the last local-only ones

  auto operator<=>(const History&) const = default;
};

// A share of a move: how far the search has come along it, from 0 to 1.
struct Stop {
  Move move;
  double share;
};

class Rulebook {
 public:
  Rulebook(const World& world, Direction direction)
      : world_(world), inbound_(direction == Direction::inbound) {
    for (const Road& road : world.roads) {
      roads_[road.id] = &road;
      for (const Move move : {Move{&road, true}, Move{&road, false}}) {
        if (cost(move) == unreachable) continue;
        open_from_[move.forward ? road.source : road.target].push_back(move);
        searched_from_[start(move)].push_back(move);
      }
    }
    for (const TurnRow& turn : world.turns) {
      std::vector<int64_t> rows;
      for (const EdgeId id : turn.path) rows.push_back(static_cast<int64_t>(id));
      if (inbound_) std::ranges::reverse(rows);
      rules_.emplace(rows, &turn);
      for (rows.pop_back(); !rows.empty(); rows.pop_back()) prefixes_.insert(rows);
    }
  }

  static Cost cost(Move move) { return move.forward ? move.road->cost : move.road->reverse_cost; }
  int64_t start(Move move) const {
    return move.forward != inbound_ ? move.road->source : move.road->target;
  }
  int64_t finish(Move move) const { return start({move.road, !move.forward}); }
  const std::vector<Move>& moves_from(int64_t vertex) { return searched_from_[vertex]; }

  // Adds a move to the history, and returns the cost of turning onto it.
  Cost append(History& history, Move move) {
    const bool local = move.road->local_only;
    if (history.runs == 3 && !local) return unreachable;
    history.runs = !local ? 2 : history.runs < 2 ? 1 : 3;

    const Move last = std::exchange(history.last, move);
    Cost total = 0;
    if (last.road != nullptr) {
      total = inbound_ ? u_turn_cost(move, last) : u_turn_cost(last, move);
      if (row(last) == row(move) && last.road != move.road) return total;
      history.joints.push_back(start(move));
    }
    history.rows.push_back(row(move));

    History rest = history;
    for (bool trimmed = false;; rest.joints.erase(rest.joints.begin())) {
      for (auto [rule, end] = rules_.equal_range(rest.rows); rule != end; ++rule) {
        const VertexId via{inbound_ ? rest.joints.back() : rest.joints.front()};
        if (rule->second->via_vertex.value_or(via) == via) total += rule->second->cost;
      }
      if (!trimmed && (rest.rows.size() == 1 || prefixes_.contains(rest.rows))) {
        history = rest;
        trimmed = true;
      }
      if (rest.rows.size() == 1) return total;
      rest.rows.erase(rest.rows.begin());
    }
  }

  std::optional<int64_t> vertex_of(const Place& place) const {
    if (place.kind == Place::Kind::vertex) return place.id;
    if (place.point.x > 0 && place.point.x < 1) return {};
    return place.point.x == 0 ? roads_.at(place.id)->source : roads_.at(place.id)->target;
  }

  // The open moves that pass a place inside a road, with the place on the driver's side.
  std::vector<Stop> stops_at(const Place& place) const {
    const Road* road = roads_.at(place.id);
    std::array<std::vector<Stop>, 2> by_heading;
    for (const bool forward : {false, true}) {
      const double share = forward != inbound_ ? place.point.x : 1 - place.point.x;
      for (const Move move : {Move{road, forward}, Move{twin_of(road), !forward}})
        if (move.road != nullptr && cost(move) != unreachable)
          by_heading[forward ? 1 : 0].push_back({move, share});
    }
    if (place.side != Side::either && world_.driving_side != Side::either &&
        !by_heading[0].empty() && !by_heading[1].empty())
      return by_heading[place.side == world_.driving_side ? 1 : 0];
    by_heading[0].insert(by_heading[0].end(), by_heading[1].begin(), by_heading[1].end());
    return by_heading[0];
  }

  // On a closed road, a place can be reached only from itself.
  bool is_same_closed_place(const Place& a, const Place& b) const {
    const Road* twin = twin_of(roads_.at(a.id));
    return stops_at(a).empty() &&
           ((a.id == b.id && a.point.x == b.point.x) ||
            (twin != nullptr && twin->id == b.id && a.point.x == 1 - b.point.x));
  }

 private:
  static int64_t row(Move move) { return move.road->row.value_or(move.road->id); }

  const Road* twin_of(const Road* road) const {
    return road->twin && !world_.points.empty() ? roads_.at(*road->twin) : nullptr;
  }

  // The two are in travel order.
  Cost u_turn_cost(Move first, Move second) {
    const auto turns_back = [&](Move next) {
      return next == Move{first.road, !first.forward} ||
             next == Move{twin_of(first.road), first.forward};
    };
    if (!turns_back(second)) return 0;
    const int64_t vertex = first.forward ? first.road->target : first.road->source;
    const bool dead_end = std::ranges::all_of(open_from_[vertex], turns_back);
    return dead_end && world_.u_turn_cost == unreachable ? 0 : world_.u_turn_cost;
  }

  const World& world_;
  bool inbound_;
  std::map<int64_t, const Road*> roads_;
  std::map<int64_t, std::vector<Move>> open_from_, searched_from_;
  std::multimap<std::vector<int64_t>, const TurnRow*> rules_;
  std::set<std::vector<int64_t>> prefixes_;
};

struct Reached {
  std::map<int64_t, Cost> vertices;
  std::map<Move, Cost> starts;  // the cost of being about to make a move, its turn paid
};

Reached search(Rulebook& rules, const Place& origin) {
  std::set<std::tuple<Cost, int64_t, History>> queue;
  if (const auto vertex = rules.vertex_of(origin)) {
    queue.emplace(0, *vertex, History{});
  } else {
    for (const auto& [move, share] : rules.stops_at(origin)) {
      History history;
      rules.append(history, move);
      queue.emplace((1 - share) * Rulebook::cost(move), rules.finish(move), history);
    }
  }

  Reached reached;
  for (std::set<History> settled; !queue.empty();) {
    const auto [cost, vertex, history] = queue.extract(queue.begin()).value();
    if (!settled.insert(history).second) continue;
    reached.vertices.try_emplace(vertex, cost);
    for (const Move move : rules.moves_from(vertex)) {
      History next = history;
      const Cost turned = cost + rules.append(next, move);
      if (turned == unreachable) continue;
      Cost& best = reached.starts.try_emplace(move, turned).first->second;
      best = std::min(best, turned);
      queue.emplace(turned + Rulebook::cost(move), rules.finish(move), next);
    }
  }
  return reached;
}

Cost cost_to(const Rulebook& rules, const Reached& reached, const Place& origin,
             const Place& target) {
  if (const auto vertex = rules.vertex_of(target))
    return reached.vertices.contains(*vertex) ? reached.vertices.at(*vertex) : unreachable;
  const bool starts_inside = !rules.vertex_of(origin);
  if (starts_inside && rules.is_same_closed_place(origin, target)) return 0;
  Cost best = unreachable;
  for (const auto& [move, share] : rules.stops_at(target)) {
    if (reached.starts.contains(move))
      best = std::min(best, reached.starts.at(move) + share * Rulebook::cost(move));
    for (const Stop& from : starts_inside ? rules.stops_at(origin) : std::vector<Stop>())
      if (from.move == move && from.share <= share)
        best = std::min(best, (share - from.share) * Rulebook::cost(move));
  }
  return best;
}

}  // namespace

std::vector<std::vector<Cost>> legal_costs(const World& world, const std::vector<Place>& origins,
                                           const std::vector<Place>& targets, Direction direction) {
  Rulebook rules(world, direction);
  std::vector<std::vector<Cost>> table;
  for (const Place& origin : origins) {
    const Reached reached = search(rules, origin);
    table.emplace_back();
    for (const Place& target : targets)
      table.back().push_back(origin.delay + cost_to(rules, reached, origin, target) + target.delay);
  }
  return table;
}

Cost cost_of_turns(const World& world, const std::vector<Move>& route) {
  Rulebook rules(world, Direction::outbound);
  History history;
  Cost total = 0;
  for (const Move move : route) total += rules.append(history, move);
  return total;
}

}  // namespace roadknn::test
