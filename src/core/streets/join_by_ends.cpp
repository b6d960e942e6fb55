// Rows with a source and a target. The ids decide what joins; the lines are then turned to run
// from source to target, because tables often have some that are drawn the other way.
#include <cmath>
#include <map>
#include <utility>

#include "core/base/error.h"
#include "core/streets/draft.h"

namespace roadknn {
namespace {

// Only ever compared with another gap close by, so it needs no unit.
double gap(const Frame& frame, Point a, Point b) {
  b = frame.unwrap(b, a);
  return std::abs(a.x - b.x) + std::abs(a.y - b.y);
}

// Appends the parts of a row as one line: each time the part whose end is nearest to either end.
void append_line(const EdgeRows& rows, const EdgeRows::Entry& row, TopologyDraft& draft) {
  std::vector<Point>& points = draft.points;
  const auto start = static_cast<ptrdiff_t>(points.size());
  std::vector<std::span<const Point>> rest;
  for (uint32_t part = row.first_line; part < row.last_line; ++part) {
    const std::span<const Point> line = rows.line(part);
    if (part == row.first_line)
      points.insert(points.end(), line.begin(), line.end());
    else
      rest.push_back(line);
  }

  while (!rest.empty()) {
    stop::poll();
    std::tuple<double, bool, bool, size_t> best{unreachable, false, false, 0};
    for (size_t i = 0; i < rest.size(); ++i)
      for (const bool in_front : {false, true})
        for (const bool by_last : {false, true}) {
          const Point joint = in_front ? points[static_cast<size_t>(start)] : points.back();
          const Point end = by_last ? rest[i].back() : rest[i].front();
          best = std::min(best, {gap(rows.layout.frame, joint, end), in_front, by_last, i});
        }
    const auto [distance, in_front, by_last, i] = best;
    std::vector<Point> part(rest[i].begin(), rest[i].end());
    rest.erase(rest.begin() + static_cast<ptrdiff_t>(i));
    if (in_front != by_last) std::ranges::reverse(part);
    if (distance == 0) part.erase(in_front ? part.end() - 1 : part.begin());
    points.insert(in_front ? points.begin() + start : points.end(), part.begin(), part.end());
  }
  draft.end_line();
}

// A vertex lies at one of the two ends of its first line: the one that its other lines agree on.
// Lines to the same neighbour cannot tell, so a dead end is whatever end the neighbour does not
// have.
void place_vertices(const Frame& frame, TopologyDraft& draft) {
  struct Guess {
    Edge edge = none;
    double as_drawn = 0, reversed = 0;  // how far the other lines are from each end
  };
  std::vector<Guess> guesses = filled<Guess>(draft.vertex_ids.size());
  const auto end_of = [&](Edge edge, Vertex vertex, bool reversed) {
    const std::span<Point> line = draft.line(edge);
    return (draft.links[edge].tail == vertex) != reversed ? line.front() : line.back();
  };
  const auto neighbour = [&](Edge edge, Vertex vertex) {
    const Link link = draft.links[edge];
    return link.tail == vertex ? link.head : link.tail;
  };

  for (Edge edge = 0; edge < draft.links.size(); ++edge) {
    stop::poll();
    const std::span<Point> line = draft.line(edge);
    if (line.empty()) continue;
    const auto miss = [&](Point point) {
      return std::min(gap(frame, point, line.front()), gap(frame, point, line.back()));
    };
    for (const Vertex vertex : {draft.links[edge].tail, draft.links[edge].head}) {
      Guess& guess = guesses[vertex];
      if (guess.edge == none) guess.edge = edge;
      if (neighbour(edge, vertex) == neighbour(guess.edge, vertex)) continue;
      guess.as_drawn += miss(end_of(guess.edge, vertex, false));
      guess.reversed += miss(end_of(guess.edge, vertex, true));
    }
  }

  draft.vertex_points = filled<Point>(guesses.size(), {NAN, NAN});
  for (const bool undecided : {false, true})
    for (Vertex vertex = 0; vertex < guesses.size(); ++vertex) {
      stop::poll();
      const Guess& guess = guesses[vertex];
      if (guess.edge == none || (guess.as_drawn == guess.reversed) != undecided) continue;
      bool reversed = guess.reversed < guess.as_drawn;
      if (undecided) {
        const Point other = draft.vertex_points[neighbour(guess.edge, vertex)];
        reversed = gap(frame, other, end_of(guess.edge, vertex, false)) <
                   gap(frame, other, end_of(guess.edge, vertex, true));
      }
      draft.vertex_points[vertex] = end_of(guess.edge, vertex, reversed);
    }
}

void turn_lines(const Frame& frame, TopologyDraft& draft) {
  for (Edge edge = 0; edge < draft.links.size(); ++edge) {
    stop::poll();
    const std::span<Point> line = draft.line(edge);
    if (line.empty()) continue;
    const Point tail = draft.vertex_points[draft.links[edge].tail];
    const Point head = draft.vertex_points[draft.links[edge].head];
    if (gap(frame, tail, line.back()) + gap(frame, head, line.front()) <
        gap(frame, tail, line.front()) + gap(frame, head, line.back()))
      std::ranges::reverse(line);
  }
}

// Gives the points their heights again, now that lines may have been turned and their parts joined.
void restore_heights(const EdgeRows& rows, TopologyDraft& draft) {
  for (Edge edge = 0; edge < draft.links.size(); ++edge) {
    stop::poll();
    const std::span<Point> line = draft.line(edge);
    const EdgeRows::Entry& row = rows.rows()[edge];
    if (line.empty()) continue;
    if (const auto drawn = rows.line(row.first_line);
        row.last_line == row.first_line + 1 && drawn.size() == line.size()) {
      const auto heights = std::back_inserter(draft.heights);
      if (std::ranges::equal(drawn, line))
        std::ranges::copy(rows.heights(drawn), heights);
      else
        std::ranges::reverse_copy(rows.heights(drawn), heights);
      continue;
    }
    std::map<std::pair<double, double>, double> height_at;
    for (uint32_t i = rows.first_point(row.first_line); i < rows.first_point(row.last_line); ++i)
      height_at[{rows.point(i).point.x, rows.point(i).point.y}] = rows.point(i).height;
    for (const Point point : line) draft.heights.push_back(height_at[{point.x, point.y}]);
  }
}

// An id that has ends on several levels is several vertices. The one nearest to level 0 keeps the
// id, and the others get a digest.
void rename_stacked_vertices(const std::vector<int32_t>& levels, TopologyDraft& draft) {
  std::vector<VertexId> given = draft.vertex_ids;
  const auto rank = [&](Vertex v) {
    return std::pair(std::abs(int64_t{levels[v]}), levels[v] < 0);
  };
  Interner known(given.size());
  for (Vertex vertex = 0; vertex < given.size(); ++vertex) {
    stop::poll();
    const auto id = static_cast<uint64_t>(given[vertex]);
    Vertex& keeper = known.slot(mix(0, id), [&](Vertex v) { return given[v] == given[vertex]; });
    const Vertex other =
        keeper == none || rank(vertex) < rank(keeper) ? std::exchange(keeper, vertex) : vertex;
    if (other != none)
      draft.vertex_ids[other] =
          static_cast<VertexId>(mix(id, static_cast<uint32_t>(levels[other])));
  }
  if (given != draft.vertex_ids) draft.stacked_ids = std::move(given);
}

}  // namespace

TopologyDraft join_by_ends(const EdgeRows& rows) {
  TopologyDraft draft;
  std::vector<int32_t> levels;  // by vertex, if the rows have any
  const bool has_levels = rows.layout.has_levels;
  Interner known(2 * rows.rows().size());
  const auto vertex_of = [&](VertexId id, int32_t level) {
    const uint64_t hash = mix(static_cast<uint32_t>(level), static_cast<uint64_t>(id));
    Vertex& vertex = known.slot(hash, [&](Vertex other) {
      return draft.vertex_ids[other] == id && (!has_levels || levels[other] == level);
    });
    if (vertex == none) {
      vertex = static_cast<Vertex>(draft.vertex_ids.size());
      push_long(draft.vertex_ids, id);
      if (has_levels) levels.push_back(level);
      check_limit(draft.vertex_ids.size(), limits::vertices, "vertices in a network");
    }
    return vertex;
  };

  draft.links.reserve(rows.rows().size());
  draft.first_point.reserve(rows.rows().size() + 1);
  // A line of one point gets a second.
  draft.points.reserve(rows.point_count() + rows.line_count());
  for (const EdgeRows::Entry& row : rows.rows()) {
    stop::poll();
    draft.links.push_back(
        {vertex_of(row.source, row.source_level), vertex_of(row.target, row.target_level)});
    append_line(rows, row, draft);
  }

  if (rows.layout.has_geometry) {
    place_vertices(rows.layout.frame, draft);
    turn_lines(rows.layout.frame, draft);
  }
  if (rows.layout.uses_heights) restore_heights(rows, draft);
  if (has_levels) rename_stacked_vertices(levels, draft);
  return draft;
}

}  // namespace roadknn
