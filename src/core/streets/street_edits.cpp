// Which way a line runs, where a vertex lies and which rows are twins all depend on the other rows
// at a junction. So we build a small topology from the new rows, their neighbours and the rows at
// the neighbours' far ends, by the same code as a whole one, and add whatever came out differently.
#include "core/streets/street_edits.h"

#include <map>
#include <set>

namespace roadknn {
namespace {

// Beyond this many rows, or a quarter of all, a new topology is worth its time.
constexpr size_t most_edited_rows = 20'000;

bool is_same_point(Point a, Point b) { return bits(a.x) == bits(b.x) && bits(a.y) == bits(b.y); }

std::pair<VertexId, VertexId> unordered_ends(const EdgeRow& row) {
  return std::minmax(row.source, row.target);
}

void add_line(Shape& shape, std::span<const Point> line, std::span<const double> heights) {
  shape.points.insert(shape.points.end(), line.begin(), line.end());
  shape.heights.insert(shape.heights.end(), heights.begin(), heights.end());
  shape.line_ends.push_back(static_cast<uint32_t>(shape.points.size()));
}

std::span<const double> heights_of(const Topology& topology, Edge edge) {
  if (topology.point_heights.empty()) return {};
  return topology.point_heights.slice(topology.lines.first[edge], topology.lines.first[edge + 1]);
}

template <class T>
Array<T> joined(const Array<T>& earlier, const std::vector<T>& later) {
  std::vector<T> all(earlier.begin(), earlier.end());
  all.insert(all.end(), later.begin(), later.end());
  return all;
}

// The edits of one IdIndex, while they are being made.
template <class Id>
class IdEditor {
 public:
  IdEditor(const IdEdits<Id>& earlier, const IdIndex<Id>& index) : earlier_(earlier), old_(index) {
    for (const auto& [id, moved_to] : earlier.moved) moved_[id] = moved_to;
  }

  uint32_t find(Id id) const { return moved_.contains(id) ? moved_.at(id) : old_.find(id); }
  void remove(Id id) { moved_[id] = none; }
  uint32_t add(Id id) {
    added_.push_back(id);
    return moved_[id] = static_cast<uint32_t>(old_.size() + added_.size() - 1);
  }

  IdEdits<Id> finish() const {
    std::vector<typename IdEdits<Id>::Moved> moved;
    moved.reserve(moved_.size());
    for (const auto& [id, index] : moved_) moved.push_back({id, index});
    return {joined(earlier_.added, added_), std::move(moved)};
  }

 private:
  const IdEdits<Id>& earlier_;
  const IdIndex<Id>& old_;
  std::vector<Id> added_;
  std::map<Id, uint32_t> moved_;
};

// The rows around some edits, as the table now has them. Rows are edges here, since lines that are
// cut at their junctions are never edited.
class Surroundings {
 public:
  Surroundings(const Topology& old, const Lists<Dart>& darts_from, std::span<const EdgeId> ids,
               const EdgeRows& changed)
      : old_(old), darts_from_(darts_from) {
    rows.layout = old.layout;
    for (const EdgeId id : ids)
      if (const Row row = old.row_ids.find(id); row != none) gone.insert(row);
    for (const EdgeRows::Entry& entry : changed.rows()) {
      stop::poll();
      const Row row = old.row_ids.find(entry.id);
      if (row != none && old.row_shapes[row] == entry.shape)
        gone.erase(row);
      else
        add_new(changed, entry);
    }
    for (const Row row : gone) note_edit(old_row(row));
    for (const Vertex vertex : touched)
      each_remaining(vertex, [&](Row row) { neighbours.insert(row); });
    edited_count = gone.size() + rows.rows().size() + neighbours.size();

    std::set<Row> remaining = neighbours;
    for (const Row row : neighbours)
      for (const Vertex end : {old.links[row].tail, old.links[row].head})
        if (old.layout.has_geometry && !touched.contains(end) && far_ends.insert(end).second)
          each_remaining(end, [&](Row other) { remaining.insert(other); });
    for (const Row row : remaining) add_remaining(row);
    rows.finish();
  }

  // Whether an edited row has the same two ends, so that the row's twin may be another now.
  bool is_beside_edit(const EdgeRow& row) const { return edited_.contains(unordered_ends(row)); }

  std::set<Row> gone;         // removed or redrawn
  std::set<Vertex> touched;   // the old vertices at the ends of those, and of the new rows
  std::set<Row> neighbours;   // the other old rows at these vertices
  std::set<Vertex> far_ends;  // the neighbours' other ends, if there are lines
  EdgeRows rows;              // the new rows, and all that remain at those two sets of vertices
  size_t edited_count;        // the rows that are gone, new or neighbours
  bool is_exact = true;       // not if a remaining line was joined from several parts

 private:
  EdgeRow old_row(Row row) const {
    const auto [tail, head] = old_.links[row];
    return {old_.row_ids[row],
            old_.vertex_ids[tail],
            old_.vertex_ids[head],
            {0, 0},
            old_.row_snappable[row] != 0,
            old_.is_local_only(row)};
  }

  template <class Visit>
  void each_remaining(Vertex vertex, Visit visit) const {
    stop::poll();
    for (const Dart dart : darts_from_[vertex])
      if (old_.has_row(edge_of(dart)) && !gone.contains(edge_of(dart))) visit(edge_of(dart));
  }

  void note_edit(const EdgeRow& row) {
    edited_.insert(unordered_ends(row));
    for (const VertexId id : {row.source, row.target})
      if (const Vertex vertex = old_.vertex_ids.find(id); vertex != none) touched.insert(vertex);
  }

  void add_new(const EdgeRows& changed, const EdgeRows::Entry& entry) {
    Shape shape;
    for (uint32_t part = entry.first_line; part < entry.last_line; ++part)
      add_line(shape, changed.line(part), changed.heights(changed.line(part)));
    rows.add(entry, shape);
    note_edit(entry);
  }

  // How a line was drawn settles its direction where nothing else does. Only its hash shows that.
  void add_remaining(Row row) {
    stop::poll();
    Shape shape;
    if (!old_.lines[row].empty()) add_line(shape, old_.lines[row], heights_of(old_, row));
    if (!is_as_drawn(row, shape)) {
      std::ranges::reverse(shape.points);
      std::ranges::reverse(shape.heights);
      is_exact = is_exact && is_as_drawn(row, shape);
    }
    rows.add(old_row(row), shape);
  }

  bool is_as_drawn(Row row, const Shape& shape) const {
    EdgeRows one;
    one.layout = old_.layout;
    one.add(old_row(row), shape);
    return one.rows()[0].shape == old_.row_shapes[row];
  }

  const Topology& old_;
  const Lists<Dart>& darts_from_;
  std::set<std::pair<VertexId, VertexId>> edited_;
};

bool keeps_place(Vertex vertex, const Topology& old, const Topology& local) {
  const Vertex here = local.vertex_ids.find(old.vertex_ids[vertex]);
  return here != none && (!old.layout.has_geometry ||
                          is_same_point(local.vertex_points[here], old.vertex_points[vertex]));
}

// False if a neighbour's line would now be turned the other way or its far end would move, which
// can spread further.
bool keeps_directions(const Surroundings& around, const Topology& old, const Topology& local) {
  const auto keeps_direction = [&](Row row) {
    return std::ranges::equal(local.lines[local.row_ids.find(old.row_ids[row])], old.lines[row]);
  };
  const auto stays = [&](Vertex vertex) { return keeps_place(vertex, old, local); };
  return std::ranges::all_of(around.neighbours, keeps_direction) &&
         std::ranges::all_of(around.far_ends, stays);
}

// Whether there are local-only rows decides on the kind of search graph, so that must not change.
bool keeps_local_only(const Surroundings& around, const Topology& old, const Topology& local) {
  if (!local.row_local_only.empty()) return !old.row_local_only.empty();
  for (Row row = 0; row < old.row_local_only.size(); ++row)
    if (old.is_local_only(row) && old.has_row(row) && !around.gone.contains(row)) return true;
  return old.row_local_only.empty();
}

// Copies rows of the local topology to the end of the old one.
class Appender {
 public:
  Appender(const StreetEdits& earlier, const Topology& old, const Topology& local)
      : vertex_ids(earlier.vertex_ids, old.vertex_ids),
        row_ids(earlier.row_ids, old.row_ids),
        earlier_(earlier),
        old_(old),
        local_(local) {}

  void add(Row row) {
    stop::poll();
    rows_.push_back(row);
    row_ids.add(local_.row_ids[row]);
    shapes_.push_back(local_.row_shapes[row]);
    snappable_.push_back(local_.row_snappable[row]);
    if (!old_.row_local_only.empty()) local_only_.push_back(local_.is_local_only(row) ? 1 : 0);
    links_.push_back({vertex_for(local_.links[row].tail), vertex_for(local_.links[row].head)});
    for (uint32_t i = local_.lines.first[row]; i < local_.lines.first[row + 1]; ++i) {
      points_.push_back(local_.lines.items[i]);
      fractions_.push_back(local_.fractions(row)[i - local_.lines.first[row]]);
      if (old_.layout.uses_heights) heights_.push_back(local_.point_heights[i]);
    }
    line_ends_.push_back(static_cast<uint32_t>(old_.lines.items.size() + points_.size()));
  }

  // The twin of an added row must have been added too.
  StreetEdits finish() const {
    std::vector<Edge> twins;
    twins.reserve(rows_.size());
    for (const Row row : rows_)
      twins.push_back(local_.twin(row) != none ? row_ids.find(local_.row_ids[local_.twin(row)])
                                               : none);
    return {earlier_.unedited_hash,
            vertex_ids.finish(),
            joined(earlier_.vertex_points, vertex_points_),
            row_ids.finish(),
            joined(earlier_.row_shapes, shapes_),
            joined(earlier_.row_snappable, snappable_),
            joined(earlier_.row_local_only, local_only_),
            joined(earlier_.links, links_),
            joined(earlier_.twins, twins),
            {joined(earlier_.lines.first, line_ends_), joined(earlier_.lines.items, points_)},
            joined(earlier_.point_fractions, fractions_),
            joined(earlier_.point_heights, heights_)};
  }

  IdEditor<VertexId> vertex_ids;
  IdEditor<EdgeId> row_ids;

 private:
  Vertex vertex_for(Vertex local) {
    const VertexId id = local_.vertex_ids[local];
    if (const Vertex known = vertex_ids.find(id); known != none) return known;
    if (old_.layout.has_geometry) vertex_points_.push_back(local_.vertex_points[local]);
    return vertex_ids.add(id);
  }

  const StreetEdits& earlier_;
  const Topology& old_;
  const Topology& local_;
  std::vector<Row> rows_;
  std::vector<Point> vertex_points_, points_;
  std::vector<ContentHash> shapes_;
  std::vector<uint8_t> snappable_, local_only_;
  std::vector<Link> links_;
  std::vector<uint32_t> line_ends_;
  std::vector<double> fractions_, heights_;
};

}  // namespace

std::optional<StreetEdits> StreetEdits::after(const StreetEdits& earlier, const Topology& topology,
                                              const Lists<Dart>& darts_from,
                                              std::span<const EdgeId> ids, const EdgeRows& rows) {
  const size_t most = std::min(most_edited_rows, topology.row_count() / 4);
  const size_t so_far = std::max(earlier.row_ids.added.size(), earlier.row_ids.moved.size());
  const Surroundings around(topology, darts_from, ids, rows);
  if (so_far + around.edited_count > most || !around.is_exact) return {};
  const Topology local = Topology::build(around.rows);
  if (!keeps_directions(around, topology, local) || !keeps_local_only(around, topology, local))
    return {};

  Appender appender(earlier, topology, local);
  for (const Row row : around.gone) appender.row_ids.remove(topology.row_ids[row]);
  for (const Vertex vertex : around.touched)
    if (!keeps_place(vertex, topology, local))
      appender.vertex_ids.remove(topology.vertex_ids[vertex]);
  for (Row here = 0; here < local.row_count(); ++here) {
    const EdgeRows::Entry& entry = around.rows.rows()[here];
    const Row row = appender.row_ids.find(entry.id);
    if (row == none || around.is_beside_edit(entry) ||
        appender.vertex_ids.find(entry.source) != topology.links[row].tail ||
        appender.vertex_ids.find(entry.target) != topology.links[row].head)
      appender.add(here);
  }
  return appender.finish();
}

Topology StreetEdits::over(const Topology& unedited) const {
  const size_t points = unedited.lines.items.size();
  Topology both;
  both.layout = unedited.layout;
  both.is_edited = true;
  both.vertex_ids = unedited.vertex_ids.with(vertex_ids);
  both.vertex_points = unedited.vertex_points.with(vertex_points);
  both.row_ids = unedited.row_ids.with(row_ids);
  both.row_shapes = unedited.row_shapes.with(row_shapes);
  both.row_snappable = unedited.row_snappable.with(row_snappable);
  both.row_local_only = unedited.row_local_only.with(row_local_only);
  both.links = unedited.links.with(links);
  both.twins = unedited.twins.with(unedited.edge_count(), twins);
  both.lines = {unedited.lines.first.with(lines.first), unedited.lines.items.with(lines.items)};
  both.point_fractions = unedited.point_fractions.with(points, point_fractions);
  both.point_heights = unedited.point_heights.with(point_heights);
  return both;
}

// The rest follows from the rows' shapes.
ContentHash StreetEdits::hash() const {
  ContentHash hash = mix(unedited_hash, row_shapes.size());
  for (const ContentHash shape : row_shapes) hash = mix(hash, shape);
  for (const Link link : links) hash = mix(mix(hash, link.tail), link.head);
  for (const Edge twin : twins) hash = mix(hash, twin);
  for (const Array<Point>* points : {&vertex_points, &lines.items})
    for (const Point point : *points) hash = mix(mix(hash, bits(point.x)), bits(point.y));
  for (const auto& [id, row] : row_ids.moved) hash = mix(mix(hash, static_cast<uint64_t>(id)), row);
  return hash;
}

}  // namespace roadknn
