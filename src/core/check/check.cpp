#include "core/check/check.h"

#include <utility>

namespace roadknn {

void Finding::add(int64_t id) {
  ++count;
  if (examples.size() < most_examples) examples.push_back(id);
}

void Finding::add_row(const Topology& topology, Row row) {
  if (std::exchange(last_row_, row) == row) return;
  if (topology.layout.has_ids)
    add(static_cast<int64_t>(topology.row_ids[row]));
  else
    ++count;
}

void Finding::add_edge(const Topology& topology, Edge edge, double fraction) {
  add_row(topology, topology.piece(edge).row);
  if (std::isnan(where.x) && !topology.lines[edge].empty())
    where = topology.point_at(edge, fraction);
}

double small_distance(const Topology& topology) {
  const Frame& frame = topology.layout.frame;
  if (frame.kind != Frame::Kind::unknown) return 1;
  std::vector<double> spans;
  for (Edge edge = 0; edge < topology.edge_count(); edge += 1 + topology.edge_count() / 1000)
    if (const std::span<const Point> line = topology.lines[edge]; !line.empty())
      spans.push_back(frame.metres(line.front(), line.back()));
  if (spans.empty()) return 0;
  std::ranges::sort(spans);
  return spans[spans.size() / 2] / 100;
}

}  // namespace roadknn
