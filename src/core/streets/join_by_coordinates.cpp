// Bare lines. A coordinate is a vertex if a line ends there or it occurs more than once, so streets
// that share a node join, and a bridge that only crosses a street does not. A coordinate
// includes the level and the height, where the layout has those.
#include "core/base/error.h"
#include "core/streets/draft.h"

namespace roadknn {
namespace {

class Junctions {
 public:
  explicit Junctions(const EdgeRows& rows) : rows_(rows) {
    Interner known(rows.point_count());
    for (const EdgeRows::Entry& row : rows.rows())
      for (uint32_t part = row.first_line; part < row.last_line; ++part) {
        stop::poll();
        const uint32_t first = rows.first_point(part);
        const uint32_t last = rows.first_point(part + 1) - 1;
        for (uint32_t i = first; i <= last; ++i) {
          const LinePoint point = point_at(i);
          uint32_t& coordinate = known.slot(digest(point), [&](uint32_t other) {
            return point_at(coordinates_[other].point) == point;
          });
          const bool repeated = coordinate != none;
          if (!repeated) {
            coordinate = static_cast<uint32_t>(coordinates_.size());
            coordinates_.push_back({i});
          }
          if (repeated || i == first || i == last) coordinates_[coordinate].is_junction = true;
          visits_.push_back(coordinate);
        }
      }
  }

  // The vertex at the next point, in the order in which the constructor saw them, or `none`.
  Vertex next(TopologyDraft& draft) {
    Coordinate& coordinate = coordinates_[visits_[position_++]];
    if (coordinate.is_junction && coordinate.vertex == none) {
      coordinate.vertex = static_cast<Vertex>(draft.vertex_ids.size());
      const LinePoint at = point_at(coordinate.point);
      draft.vertex_ids.push_back(static_cast<VertexId>(digest(at)));
      draft.vertex_points.push_back(at.point);
      check_limit(draft.vertex_ids.size(), limits::vertices, "vertices in a network");
    }
    return coordinate.vertex;
  }

 private:
  struct Coordinate {
    uint32_t point;  // the first that lies here
    Vertex vertex = none;
    bool is_junction = false;
  };

  LinePoint point_at(uint32_t index) const {
    return canonical(rows_.layout.frame, rows_.point(index));
  }

  const EdgeRows& rows_;
  std::vector<Coordinate> coordinates_;
  std::vector<uint32_t> visits_;
  size_t position_ = 0;
};

// Adds an edge for each stretch between junctions. Its piece ends at the row's metres so far.
void cut(const EdgeRows& rows, Row row, std::span<const Point> line, Junctions& junctions,
         double& metres, TopologyDraft& draft) {
  Vertex tail = junctions.next(draft);
  size_t start = 0;
  const auto add_edge = [&](size_t end, Vertex head) {
    const std::span<const Point> stretch = line.subspan(start, end - start + 1);
    const double from = metres;
    metres += rows.metres(stretch);
    draft.points.insert(draft.points.end(), stretch.begin(), stretch.end());
    std::ranges::copy(rows.heights(stretch), std::back_inserter(draft.heights));
    draft.end_line();
    draft.links.push_back({tail, head});
    draft.pieces.push_back({row, from, metres});
    check_limit(draft.links.size(), limits::edges, "edges in a network");
    tail = head;
    start = end;
  };

  if (line.size() == 1) add_edge(0, tail);
  for (size_t i = 1; i < line.size(); ++i)
    if (const Vertex head = junctions.next(draft); head != none) add_edge(i, head);
}

}  // namespace

TopologyDraft join_by_coordinates(const EdgeRows& rows) {
  TopologyDraft draft;
  Junctions junctions(rows);
  for (Row row = 0; row < rows.rows().size(); ++row) {
    stop::poll();
    const auto first = static_cast<Edge>(draft.links.size());
    draft.row_first_edge.push_back(first);
    double metres = 0;
    for (uint32_t part = rows.rows()[row].first_line; part < rows.rows()[row].last_line; ++part)
      cut(rows, row, rows.line(part), junctions, metres, draft);

    for (Piece& piece : std::span(draft.pieces).subspan(first)) {
      piece.from = metres > 0 ? piece.from / metres : 0;
      piece.to = metres > 0 ? piece.to / metres : 1;
    }
  }
  draft.row_first_edge.push_back(static_cast<Edge>(draft.links.size()));
  return draft;
}

}  // namespace roadknn
