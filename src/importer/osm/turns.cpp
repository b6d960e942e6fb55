#include "importer/osm/turns.h"

#include <set>

namespace importer {
namespace {

// Finds the paths that one restriction speaks of: the last arc of a `from` way, the arcs along all
// the `via` ways in whatever order they join, and the first arc of a `to` way.
class PathFinder {
 public:
  PathFinder(const Roads& roads, const Streets& streets, const Restriction& restriction)
      : roads_(roads), streets_(streets), restriction_(restriction) {}

  // The edges of a way are a run of the graph's, and none if the way is not in it.
  std::span<const Edge> edges_of(OsmId way) const {
    return std::ranges::equal_range(streets_.edges, way, {},
                                    [&](const Edge& edge) { return roads_.ways[edge.way].id; });
  }

  // The paths between two ways, whether or not their arcs are open.
  std::vector<Path> paths(OsmId from, OsmId to) {
    found_.clear();
    to_ = to;
    steps_ = 0;
    for (const Edge& edge : edges_of(from)) {
      for (Direction direction : kDirections) {
        Path path = {{static_cast<uint32_t>(&edge - streets_.edges.data()) * 2 + direction}};
        if (restriction_.via_nodes.empty() ||
            streets_.vertex_ids[streets_.head(path[0])] == restriction_.via_nodes[0])
          extend(path);
      }
    }
    return found_;
  }

  // Whether the path leaves `from` at one of its ends and enters `to` at one, as it ought to.
  bool joins_at_ends(const Path& path) const {
    return ends_its_way(path.front()) && ends_its_way(path.back().reversed());
  }

 private:
  // Real restrictions take a few steps. This ends the search in a tangle of `via` ways.
  static constexpr int kMaxSteps = 5000;
  static constexpr size_t kLongestTurnRule = 100;  // the extension's limit

  OsmId way_of(Arc arc) const { return roads_.ways[streets_.edges[arc.edge()].way].id; }

  bool ends_its_way(Arc arc) const {
    std::span<const Edge> edges = edges_of(way_of(arc));
    return &streets_.edges[arc.edge()] == (arc.direction() == kForward ? &edges.back() : &edges[0]);
  }

  void extend(Path& path) {
    if (++steps_ > kMaxSteps || path.size() == kLongestTurnRule) return;
    auto travelled = [&](OsmId way) {
      return std::any_of(path.begin() + 1, path.end(), [&](Arc arc) { return way_of(arc) == way; });
    };
    bool complete = std::ranges::all_of(restriction_.via_ways, travelled);
    for (Arc next : streets_.arcs_from(streets_.head(path.back()))) {
      bool is_new = !contains(path, next) && !contains(path, next.reversed());
      path.push_back(next);
      if (complete && way_of(next) == to_ && fits_kind(path)) found_.push_back(path);
      if (is_new && contains(restriction_.via_ways, way_of(next))) extend(path);
      path.pop_back();
    }
  }

  // Where `from` and `to` are one way that runs through the node, the kind says which path is
  // meant.
  bool fits_kind(const Path& path) const {
    if (path.size() > 2 || way_of(path[0]) != to_ || ends_its_way(path[0])) return true;
    return (path[1] == path[0].reversed()) == restriction_.kind.ends_with("_u_turn");
  }

  const Roads& roads_;
  const Streets& streets_;
  const Restriction& restriction_;
  OsmId to_ = 0;
  int steps_ = 0;
  std::vector<Path> found_;
};

// only_* forbids every other way on, at each step of its paths.
std::set<Path> deviations(const Streets& streets, const std::vector<Path>& allowed) {
  std::set<Path> starts, forbidden;
  for (const Path& path : allowed)
    for (auto end = path.begin(); end != path.end(); ++end) starts.emplace(path.begin(), end + 1);
  for (const Path& start : starts) {
    if (contains(allowed, start)) continue;
    for (Arc next : streets.arcs_from(streets.head(start.back()))) {
      Path longer = start;
      longer.push_back(next);
      if (streets.open(next) && !starts.contains(longer)) forbidden.insert(std::move(longer));
    }
  }
  return forbidden;
}

void add_bans(const Roads& roads, const Streets& streets, const Restriction& restriction,
              Turns& turns) {
  PathFinder finder(roads, streets, restriction);
  auto present = [&](OsmId way) { return !finder.edges_of(way).empty(); };
  auto closed = [&](const Path& path) {
    return !std::ranges::all_of(path, [&](Arc arc) { return streets.open(arc); });
  };

  std::vector<Path> named;
  bool broken = false;
  for (OsmId from : restriction.from) {
    for (OsmId to : restriction.to) {
      if (!present(from) || !present(to) || !std::ranges::all_of(restriction.via_ways, present))
        continue;
      std::vector<Path> paths = finder.paths(from, to);
      if (paths.empty()) broken = true;
      // Ways that were not split at the junction still do, if one-way streets leave a single path.
      std::erase_if(paths, closed);
      bool u_turns = from == to && restriction.kind.ends_with("_u_turn");
      if (paths.size() > 1 && !u_turns) {
        std::erase_if(paths, [&](const Path& path) { return !finder.joins_at_ends(path); });
        if (paths.empty()) broken = true;
      }
      named.insert(named.end(), paths.begin(), paths.end());
    }
  }

  (!named.empty() ? turns.applied : broken ? turns.broken : turns.off_the_network)++;
  if (restriction.kind.starts_with("only_"))
    for (const Path& path : deviations(streets, named)) turns.bans.push_back({&restriction, path});
  else
    for (const Path& path : named) turns.bans.push_back({&restriction, path});
}

}  // namespace

Turns find_turn_bans(const Roads& roads, const Streets& streets) {
  Turns turns;
  turns.broken = roads.broken_restrictions;
  for (const Restriction& restriction : roads.restrictions)
    add_bans(roads, streets, restriction, turns);
  return turns;
}

}  // namespace importer
