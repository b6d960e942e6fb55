// Lines that were surely meant to join. A dead end is suspect within a metre of another line; any
// other vertex only within a centimetre, since bridges pass over streets at all distances.
#include "core/check/check.h"

namespace roadknn {
namespace {

constexpr Problem near_ends{
    "warning", "line ends that nearly touch",
    "These end very close to the end of another line, but are not joined to it. Give both the same "
    "vertex id, or register bare lines with a tolerance."};
constexpr Problem on_other_line{
    "warning", "line ends that touch another line without a shared vertex",
    "These end on or beside another line, but are not joined to it. Unless it is a bridge, split "
    "that line there, or register bare lines with a tolerance."};

class Surroundings {
 public:
  explicit Surroundings(Network& network)
      : topology_(network.topology()),
        segments_(network),
        edges_at_(topology_.edges_by([](Vertex vertex) { return vertex; })),
        eligible_(flags::all_set(topology_.edge_count())) {}

  bool is_dead_end(Vertex vertex) const {
    const std::span<const Edge> edges = edges_at_[vertex];
    return edges.size() == 1 || (edges.size() == 2 && topology_.twin(edges[0]) == edges[1]);
  }

  // The problem of a vertex that has a foreign line within `reach`, or null.
  const Problem* problem_at(Vertex vertex, double reach) {
    const Point point = topology_.vertex_points[vertex];
    if (std::isnan(point.x)) return nullptr;
    gather_junction(vertex, reach);
    SegmentTree::Closest found{reach * reach};
    set_eligible(false);
    segments_.nearest(point, topology_.layout.frame.scale_at(point), eligible_.data(), found);
    set_eligible(true);

    if (found.edge == none || is_on_another_level(vertex, found, reach)) return nullptr;
    const Link other = topology_.links[found.edge];
    return is_near(vertex, other.tail, reach) || is_near(vertex, other.head, reach)
               ? &near_ends
               : &on_other_line;
  }

 private:
  // With levels, lines that meet exactly and are not joined have been kept apart on purpose.
  bool is_on_another_level(Vertex vertex, const SegmentTree::Closest& found, double reach) const {
    if (topology_.layout.has_levels && found.squared_metres < 1e-12) return true;
    const ExtendedArray<double>& heights = topology_.point_heights;
    if (heights.empty()) return false;
    const double other = std::lerp(heights[found.point], heights[found.point + 1], found.t);
    return std::ranges::any_of(edges_at_[vertex], [&](Edge edge) {
      if (topology_.lines[edge].empty()) return false;
      const uint32_t end = topology_.links[edge].tail == vertex
                               ? topology_.lines.first[edge]
                               : topology_.lines.first[edge + 1] - 1;
      return std::abs(heights[end] - other) * topology_.layout.frame.metres_per_height() > reach;
    });
  }

  bool is_near(Vertex a, Vertex b, double reach) const {
    const ExtendedArray<Point>& points = topology_.vertex_points;
    return topology_.layout.frame.metres(points[a], points[b]) <= reach;
  }

  // The vertex, and those that tiny edges join to it. Their lines are near it with good reason.
  void gather_junction(Vertex vertex, double reach) {
    constexpr size_t most = 16;
    junction_.assign(1, vertex);
    for (size_t i = 0; i < junction_.size(); ++i)
      for (const Edge edge : edges_at_[junction_[i]])
        for (const Vertex end : {topology_.links[edge].tail, topology_.links[edge].head})
          if (junction_.size() < most && std::ranges::count(junction_, end) == 0 &&
              is_near(vertex, end, 2 * reach))
            junction_.push_back(end);
  }

  void set_eligible(bool value) {
    for (const Vertex vertex : junction_)
      for (const Edge edge : edges_at_[vertex]) flags::set(eligible_, edge, value);
  }

  const Topology& topology_;
  Segments segments_;
  Lists<Edge> edges_at_;
  std::vector<flags::Word> eligible_;
  std::vector<Vertex> junction_;
};

}  // namespace

Findings check_line_ends(Network& network) {
  const Topology& topology = network.topology();
  if (topology.vertex_points.empty()) return {};
  const double metre = small_distance(topology);
  Surroundings surroundings(network);
  std::vector<const Problem*> problems(topology.vertex_count());
  for (Vertex vertex = 0; vertex < problems.size(); ++vertex) {
    stop::poll();
    problems[vertex] =
        surroundings.problem_at(vertex, surroundings.is_dead_end(vertex) ? metre : metre / 100);
  }

  Findings findings{Finding(near_ends), Finding(on_other_line)};
  for (Finding& finding : findings)
    for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
      if (problems[topology.links[edge].tail] == finding.problem)
        finding.add_edge(topology, edge, 0);
      if (problems[topology.links[edge].head] == finding.problem)
        finding.add_edge(topology, edge, 1);
    }
  return findings;
}

}  // namespace roadknn
