// Rows with a source and a target. The ids decide what joins; the lines are then turned to run
// from source to target, because tables often have some that are drawn the other way.
#include <cmath>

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
  std::vector<Guess> guesses(draft.vertex_ids.size());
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

  draft.vertex_points.assign(guesses.size(), {NAN, NAN});
  for (const bool undecided : {false, true})
    for (Vertex vertex = 0; vertex < guesses.size(); ++vertex) {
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
    const std::span<Point> line = draft.line(edge);
    if (line.empty()) continue;
    const Point tail = draft.vertex_points[draft.links[edge].tail];
    const Point head = draft.vertex_points[draft.links[edge].head];
    if (gap(frame, tail, line.back()) + gap(frame, head, line.front()) <
        gap(frame, tail, line.front()) + gap(frame, head, line.back()))
      std::ranges::reverse(line);
  }
}

}  // namespace

TopologyDraft join_by_ends(const EdgeRows& rows) {
  TopologyDraft draft;
  Interner known(2 * rows.rows().size());
  const auto vertex_of = [&](VertexId id) {
    Vertex& vertex = known.slot(mix(0, static_cast<uint64_t>(id)),
                                [&](Vertex other) { return draft.vertex_ids[other] == id; });
    if (vertex == none) {
      vertex = static_cast<Vertex>(draft.vertex_ids.size());
      draft.vertex_ids.push_back(id);
      check_limit(draft.vertex_ids.size(), limits::vertices, "vertices in a network");
    }
    return vertex;
  };

  draft.links.reserve(rows.rows().size());
  draft.points.reserve(rows.point_count());
  for (const EdgeRows::Entry& row : rows.rows()) {
    stop::poll();
    draft.links.push_back({vertex_of(row.source), vertex_of(row.target)});
    append_line(rows, row, draft);
  }

  if (rows.layout.has_geometry) {
    place_vertices(rows.layout.frame, draft);
    turn_lines(rows.layout.frame, draft);
  }
  return draft;
}

}  // namespace roadknn
