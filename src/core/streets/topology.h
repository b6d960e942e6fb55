// The streets of a network: their ids, ends and lines, but not their costs.
#pragma once

#include <array>
#include <cmath>

#include "core/base/id_index.h"
#include "core/base/part_cache.h"
#include "core/streets/edge_rows.h"

namespace roadknn {

struct Link {
  Vertex tail, head;
};

// Edge e has two darts: 2e runs from its tail to its head, and 2e + 1 runs back.
constexpr Dart dart_of(Edge edge, bool forward) { return 2 * edge + (forward ? 0 : 1); }
constexpr Edge edge_of(Dart dart) { return dart / 2; }
constexpr bool is_forward(Dart dart) { return dart % 2 == 0; }
constexpr Dart opposite(Dart dart) { return dart ^ 1; }

// The stretch of a row's line that an edge covers, as fractions of the row.
struct Piece {
  Row row;
  double from, to;
};

// The points of each edge, tail to head. An edge has two points or more, or none.
struct Lines {
  ExtendedArray<uint32_t> first;  // one more than there are edges
  ExtendedArray<Point> items;

  std::span<const Point> operator[](Edge edge) const {
    return items.slice(first[edge], first[edge + 1]);
  }
  auto fields() { return std::tie(first, items); }
};

struct Topology {
  static constexpr PartInfo info{"topology", Dependency::topology};
  static Topology build(const EdgeRows& rows);

  EdgeLayout layout;
  bool is_edited = false;  // see street_edits.h: some rows may be gone, or out of id order

  // Vertices are numbered depth first, so neighbours are close in memory. Those of bare lines
  // have no ids, and `vertex_ids` holds digests of their coordinates, to recognise them by.
  IdIndex<VertexId> vertex_ids;
  // Where levels make several vertices of one id, only one of them has it in `vertex_ids`. Then
  // this holds the user's id for every vertex; otherwise it is empty.
  Array<VertexId> stacked_ids;
  ExtendedArray<Point> vertex_points;  // empty without geometry; NaN where no line gives one

  IdIndex<EdgeId> row_ids;  // empty if edges are anonymous
  ExtendedArray<ContentHash> row_shapes;
  ExtendedArray<uint8_t> row_snappable;
  ExtendedArray<uint8_t> row_local_only;  // empty if no row is
  Array<Edge> row_first_edge;             // empty unless rows were cut into pieces
  Array<double> row_stretch;  // the factor by which closing gaps raised a row's cost; or empty

  ExtendedArray<Link> links;
  Array<Piece> pieces;        // empty unless rows were cut into pieces
  ExtendedArray<Edge> twins;  // the same line the other way round; empty if no edge has one
  Lines lines;
  ExtendedArray<double> point_fractions;  // beside lines.items; empty if no line bends
  ExtendedArray<double> point_heights;    // beside lines.items, if the layout uses heights

  size_t vertex_count() const { return vertex_ids.size(); }
  size_t edge_count() const { return links.size(); }
  size_t row_count() const { return row_shapes.size(); }

  Piece piece(Edge edge) const { return pieces.empty() ? Piece{edge, 0, 1} : pieces[edge]; }
  Edge twin(Edge edge) const { return twins.has(edge) ? twins[edge] : none; }

  // False for a row that an edit has removed or replaced.
  bool has_row(Row row) const { return row_ids.is_current(row); }

  // The rows that it has, by ascending id.
  std::vector<Row> rows_by_id() const;

  // How far along the edge each point of its line lies.
  std::span<const double> fractions(Edge edge) const {
    static constexpr std::array<double, 2> straight{0, 1};
    const uint32_t first = lines.first[edge];
    const uint32_t last = lines.first[edge + 1];
    return point_fractions.has(first) ? point_fractions.slice(first, last)
                                      : std::span(straight).first(last - first);
  }

  // The fraction of its edge at a spot `t` of the way along the segment that starts at `point`.
  double fraction_on_segment(uint32_t point, double t) const {
    if (!point_fractions.has(point)) return t;
    return std::lerp(point_fractions[point], point_fractions[point + 1], t);
  }

  Vertex head_of(Dart dart) const {
    return is_forward(dart) ? links[edge_of(dart)].head : links[edge_of(dart)].tail;
  }
  Vertex tail_of(Dart dart) const { return head_of(opposite(dart)); }

  bool is_local_only(Row row) const { return !row_local_only.empty() && row_local_only[row] != 0; }

  // A row's edges run from first_edge(row) to just before first_edge(row + 1).
  Edge first_edge(Row row) const { return row_first_edge.empty() ? row : row_first_edge[row]; }

  // A fraction of an edge as a fraction of the user's row.
  double row_fraction(Edge edge, double fraction) const;

  // Needs the edge to have a line.
  Point point_at(Edge edge, double fraction) const;

  // The length of the edge's line; 0 without one.
  double metres(Edge edge) const;

  // The vertex with this id that is an end of the edge, on whatever level; or `none`.
  Vertex end_named(Edge edge, VertexId id) const;

  // The distinct neighbours of every vertex, whichever way the edges run and whatever they cost.
  Lists<Vertex> neighbours() const;

  Lists<Dart> darts_by_tail() const;

  // Each edge in the lists of both its ends, or of the vertices that `stand_in` gives for them.
  template <class StandIn>
  Lists<Edge> edges_by(StandIn stand_in) const {
    return Lists<Edge>::gather(vertex_count(), [&](auto emit) {
      for (Edge edge = 0; edge < edge_count(); ++edge) {
        stop::poll();
        emit(stand_in(links[edge].tail), edge);
        emit(stand_in(links[edge].head), edge);
      }
    });
  }

  auto fields() {
    return std::tie(layout, vertex_ids, vertex_points, row_ids, row_shapes, row_snappable,
                    row_local_only, row_first_edge, links, pieces, twins, lines, point_fractions,
                    stacked_ids, row_stretch, point_heights);
  }
};

}  // namespace roadknn
