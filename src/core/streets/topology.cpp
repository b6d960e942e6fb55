#include "core/streets/topology.h"

#include <cmath>
#include <ranges>
#include <utility>

#include "core/base/neighbours.h"
#include "core/streets/draft.h"

namespace roadknn {
namespace {

void renumber_depth_first(TopologyDraft& draft) {
  const size_t count = draft.vertex_ids.size();
  const Lists<Vertex> around = adjacency(count, [&](auto join) {
    for (const Link link : draft.links) join(link.tail, link.head);
  });
  std::vector<Vertex> number(count, none);
  std::vector<Vertex> stack;
  Vertex next = 0;
  for (Vertex root = 0; root < count; ++root) {
    stack.push_back(root);
    while (!stack.empty()) {
      stop::poll();
      const Vertex vertex = stack.back();
      stack.pop_back();
      if (number[vertex] != none) continue;
      number[vertex] = next++;
      for (const Vertex other : around[vertex])
        if (number[other] == none) stack.push_back(other);
    }
  }

  const auto permute = [&]<class T>(std::vector<T>& values) {
    std::vector<T> moved = filled<T>(values.size());
    for (size_t i = 0; i < values.size(); ++i) {
      stop::poll();
      moved[number[i]] = values[i];
    }
    values = std::move(moved);
  };
  permute(draft.vertex_ids);
  permute(draft.stacked_ids);
  permute(draft.vertex_points);
  for (Link& link : draft.links) link = {number[link.tail], number[link.head]};
}

// Pairs the edges that have the same ends and points in opposite directions, in id order. Edges on
// one line share a hash slot. Those that have no twin yet all run the same way, and wait in a
// circular list whose newest member the slot holds.
std::vector<Edge> find_twins(TopologyDraft& draft) {
  if (draft.points.empty()) return {};
  std::vector<Edge> twins(draft.links.size(), none);
  std::vector<Edge> ring(draft.links.size());
  bool any = false;
  Interner streets(draft.links.size());
  for (Edge edge = 0; edge < draft.links.size(); ++edge) {
    stop::poll();
    const Link ahead = draft.links[edge], back{ahead.head, ahead.tail};
    const std::span<Point> line = draft.line(edge);
    if (line.empty()) continue;
    const auto is = [&](Edge other, Link link, auto points) {
      return draft.links[other].tail == link.tail && draft.links[other].head == link.head &&
             std::ranges::equal(draft.line(other), points);
    };
    const auto opposes = [&](Edge other) { return is(other, back, std::views::reverse(line)); };
    uint64_t either_way = mix(std::min(ahead.tail, ahead.head), std::max(ahead.tail, ahead.head));
    for (const Point point : line) either_way += mix(bits(point.x), bits(point.y));
    Edge& newest = streets.slot(
        either_way, [&](Edge other) { return opposes(other) || is(other, ahead, line); });

    if (newest == none || twins[newest] != none) {
      newest = ring[edge] = edge;
    } else if (opposes(newest)) {
      const Edge oldest = std::exchange(ring[newest], ring[ring[newest]]);
      twins[edge] = oldest;
      twins[oldest] = edge;
      any = true;
    } else {
      ring[edge] = std::exchange(ring[newest], edge);
      newest = edge;
    }
  }
  return any ? twins : std::vector<Edge>();
}

std::vector<double> measure_lines(const Frame& frame, TopologyDraft& draft) {
  const auto bends = [](uint32_t first, uint32_t next) { return next - first > 2; };
  if (std::ranges::adjacent_find(draft.first_point, bends) == draft.first_point.end()) return {};
  std::vector<double> fractions = filled<double>(draft.points.size());
  for (Edge edge = 0; edge < draft.links.size(); ++edge) {
    stop::poll();
    const std::span<Point> line = draft.line(edge);
    if (line.empty()) continue;
    const std::span<double> along(&fractions[draft.first_point[edge]], line.size());
    if (line.size() > 2) {
      const double* z = draft.heights.empty() ? nullptr : &draft.heights[draft.first_point[edge]];
      for (size_t i = 1; i < line.size(); ++i)
        along[i] =
            along[i - 1] + frame.metres(line[i - 1], line[i], z != nullptr ? z[i] - z[i - 1] : 0);
      if (const double length = along.back(); length > 0)
        for (double& metres : along) metres /= length;
    }
    along.back() = 1;
  }
  return fractions;
}

// A cost per metre also applies to the metres that close a gap. The rows' own costs cannot include
// those, because a changed row is read again without its neighbours.
TopologyDraft join_across_gaps(const EdgeRows& rows, std::vector<double>& row_stretch) {
  const EdgeRows closed = close_gaps(rows);
  if (rows.layout.cost_per_metre)
    for (const EdgeRows::Entry& row : rows.rows()) {
      stop::poll();
      const double drawn = rows.metres(row);
      row_stretch.push_back(drawn > 0 ? closed.metres(row) / drawn : 1);
    }
  return join_by_coordinates(closed);
}

}  // namespace

Topology Topology::build(const EdgeRows& rows) {
  std::vector<double> row_stretch;
  TopologyDraft draft = rows.layout.has_ends        ? join_by_ends(rows)
                        : rows.layout.tolerance > 0 ? join_across_gaps(rows, row_stretch)
                                                    : join_by_coordinates(rows);
  renumber_depth_first(draft);

  std::vector<EdgeId> ids;
  std::vector<ContentHash> shapes;
  std::vector<uint8_t> snappable;
  std::vector<uint8_t> local_only;
  for (const EdgeRows::Entry& row : rows.rows()) {
    stop::poll();
    if (rows.layout.has_ids) push_long(ids, row.id);
    push_long(shapes, row.shape);
    snappable.push_back(row.snappable ? 1 : 0);
    local_only.push_back(row.local_only ? 1 : 0);
  }

  Topology topology;
  topology.layout = rows.layout;
  topology.twins = find_twins(draft);
  topology.point_fractions = measure_lines(rows.layout.frame, draft);
  topology.vertex_ids = IdIndex(std::move(draft.vertex_ids));
  topology.stacked_ids = std::move(draft.stacked_ids);
  topology.row_stretch = std::move(row_stretch);
  topology.point_heights = std::move(draft.heights);
  topology.vertex_points = std::move(draft.vertex_points);
  topology.row_ids = IdIndex(std::move(ids));
  topology.row_shapes = std::move(shapes);
  topology.row_snappable = std::move(snappable);
  if (std::ranges::count(local_only, 1) > 0) topology.row_local_only = std::move(local_only);
  topology.row_first_edge = std::move(draft.row_first_edge);
  topology.links = std::move(draft.links);
  topology.pieces = std::move(draft.pieces);
  topology.lines = {std::move(draft.first_point), std::move(draft.points)};
  return topology;
}

double Topology::row_fraction(Edge edge, double fraction) const {
  const Piece stretch = piece(edge);
  return std::lerp(stretch.from, stretch.to, fraction);
}

Point Topology::point_at(Edge edge, double fraction) const {
  const std::span<const Point> line = lines[edge];
  const std::span<const double> along = fractions(edge);
  const auto next = static_cast<size_t>(std::ranges::upper_bound(along, fraction) - along.begin());
  if (next == line.size()) return line.back();
  const Point a = line[next - 1];
  const Point b = layout.frame.unwrap(line[next], a);
  const double t = (fraction - along[next - 1]) / (along[next] - along[next - 1]);
  const Point point{std::lerp(a.x, b.x, t), std::lerp(a.y, b.y, t)};
  return b == line[next] ? point : layout.frame.unwrap(point, {0, 0});
}

double Topology::metres(Edge edge) const {
  double total = 0;
  for (uint32_t i = lines.first[edge] + 1; i < lines.first[edge + 1]; ++i)
    total +=
        layout.frame.metres(lines.items[i - 1], lines.items[i],
                            point_heights.empty() ? 0 : point_heights[i] - point_heights[i - 1]);
  return total;
}

Vertex Topology::end_named(Edge edge, VertexId id) const {
  for (const Vertex end : {links[edge].tail, links[edge].head})
    if ((stacked_ids.empty() ? vertex_ids[end] : stacked_ids[end]) == id) return end;
  return none;
}

Lists<Vertex> Topology::neighbours() const {
  return distinct_neighbours(vertex_count(), [&](auto join) {
    for (Edge edge = 0; edge < edge_count(); ++edge) join(links[edge].tail, links[edge].head);
  });
}

Lists<Dart> Topology::darts_by_tail() const {
  return Lists<Dart>::gather(vertex_count(), [&](auto emit) {
    for (Edge edge = 0; edge < edge_count(); ++edge) {
      stop::poll();
      emit(links[edge].tail, dart_of(edge, true));
      emit(links[edge].head, dart_of(edge, false));
    }
  });
}

// The rows are in order up to those that edits have added.
std::vector<Row> Topology::rows_by_id() const {
  std::vector<Row> rows;
  rows.reserve(row_count());
  for (Row row = 0; row < row_count(); ++row) {
    stop::poll();
    if (has_row(row)) rows.push_back(row);
  }
  if (!is_edited) return rows;
  const auto id_of = [&](Row row) { return row_ids[row]; };
  const auto added = std::ranges::is_sorted_until(rows, {}, id_of);
  std::ranges::sort(added, rows.end(), {}, id_of);
  std::ranges::inplace_merge(rows, added, {}, id_of);
  return rows;
}

}  // namespace roadknn
