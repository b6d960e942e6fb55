#include "core/search/straight_line.h"

#include "core/base/disjoint_sets.h"
#include "core/base/error.h"

namespace roadknn {
namespace {

// Far more than the rounding in a bound, and too little to slow a search.
constexpr double margin = 1 - 1e-7;

// A vertex with no coordinate takes the spot of the nearest that has one, counting edges.
std::vector<Point3> place_vertices(const Topology& topology) {
  std::vector<Point3> spots(topology.vertex_count());
  std::vector<bool> placed(spots.size());
  std::vector<Vertex> queue;
  for (Vertex vertex = 0; vertex < topology.vertex_points.size(); ++vertex) {
    stop::poll();
    if (std::isnan(topology.vertex_points[vertex].x)) continue;
    spots[vertex] = topology.layout.frame.spot(topology.vertex_points[vertex]);
    placed[vertex] = true;
    queue.push_back(vertex);
  }
  if (queue.size() == spots.size()) return spots;

  const Lists<Vertex> neighbours = topology.neighbours();
  for (size_t i = 0; i < queue.size(); ++i) {
    stop::poll();
    for (const Vertex other : neighbours[queue[i]]) {
      if (placed[other]) continue;
      spots[other] = spots[queue[i]];
      placed[other] = true;
      queue.push_back(other);
    }
  }
  return spots;
}

// The spots of the vertices, while they are being adjusted. The *rate* of an edge is its cost in
// the cheaper direction, divided by the distance between the spots of its ends.
class Embedding {
 public:
  Embedding(const Network& network, std::vector<Point3> spots)
      : network_(network), links_(network.topology().links), spots_(std::move(spots)) {}

  std::vector<Point3> take_spots() { return std::move(spots_); }

  // Infinite for an edge that is closed or has no length.
  double rate(Edge edge) const {
    const double metres = length(spots_[links_[edge].tail], spots_[links_[edge].head]);
    return metres > 0 ? cost(edge) / metres : unreachable;
  }

  double least_rate() const {
    double least = limits::edge_cost;
    for (Edge edge = 0; edge < links_.size(); ++edge) {
      stop::poll();
      least = std::min(least, rate(edge));
    }
    return least;
  }

  // The rate that this percentage of the paid edges are below, from a sample; 0 if none is paid.
  double rate_at(size_t percent) const {
    std::vector<double> rates;
    for (size_t edge = 0; edge < links_.size(); edge += links_.size() / 4096 + 1)
      if (const double each = rate(static_cast<Edge>(edge)); each > 0 && each < limits::edge_cost)
        rates.push_back(each);
    std::ranges::sort(rates);
    return rates.empty() ? 0 : rates[rates.size() * percent / 100];
  }

  // Shortens every edge whose rate is below `wanted`, which stretches its neighbours, and so on.
  // Gives up, and returns false, if that does not die down soon.
  bool shrink_to(double wanted) {
    if (around_.size() == 0) tie_free_edges();
    std::vector<Point3> moved = spots_;
    std::vector<Edge> work;
    for (Edge edge = 0; edge < links_.size(); ++edge)
      if (rate(edge) < wanted) work.push_back(edge);
    for (size_t next = 0; next < work.size(); ++next) {
      stop::poll();
      if (work.size() > 4 * links_.size() + 10'000) return false;
      const Vertex tail = cluster_[links_[work[next]].tail];
      const Vertex head = cluster_[links_[work[next]].head];
      const double metres = length(moved[tail], moved[head]);
      if (metres * wanted <= cost(work[next])) continue;
      const double step = (1 - overshoot * cost(work[next]) / (metres * wanted)) / 2;
      std::tie(moved[tail], moved[head]) = std::pair(between(moved[tail], moved[head], step),
                                                     between(moved[head], moved[tail], step));
      for (const Vertex end : {tail, head})
        work.insert(work.end(), around_[end].begin(), around_[end].end());
    }
    for (Vertex vertex = 0; vertex < spots_.size(); ++vertex)
      spots_[vertex] = moved[cluster_[vertex]];
    return true;
  }

 private:
  static constexpr double overshoot = 0.9995;

  static double length(const Point3& a, const Point3& b) { return std::sqrt(squared_metres(a, b)); }

  static Point3 between(Point3 a, Point3 b, double t) {
    return {std::lerp(a.x, b.x, t), std::lerp(a.y, b.y, t), std::lerp(a.z, b.z, t)};
  }

  Cost cost(Edge edge) const {
    return std::min(network_.costs().edges[edge].forward, network_.costs().edges[edge].backward);
  }

  // The ends of an edge that costs nothing must share a spot exactly, so they move as one cluster.
  void tie_free_edges() {
    DisjointSets clusters(spots_.size());
    for (Edge edge = 0; edge < links_.size(); ++edge)
      if (cost(edge) == 0) clusters.join(links_[edge].tail, links_[edge].head);
    cluster_ = std::move(clusters).finish();
    for (Vertex vertex = 0; vertex < spots_.size(); ++vertex)
      spots_[vertex] = spots_[cluster_[vertex]];
    around_ = network_.topology().edges_by([&](Vertex vertex) { return cluster_[vertex]; });
  }

  const Network& network_;
  const ExtendedArray<Link>& links_;
  std::vector<Point3> spots_;
  std::vector<Vertex> cluster_;  // by vertex: the one whose spot it shares
  Lists<Edge> around_;           // by cluster
};

// A turn only adds to the cost of the edge that follows it, so a node can stand where its vertex
// does.
std::vector<Point3> spots_of_nodes(const Network& network, std::vector<Point3> of_vertices) {
  if (network.is_identity()) return of_vertices;
  std::vector<Point3> spots;
  spots.reserve(network.node_count());
  for (const Vertex vertex : network.search_graph().vertices) spots.push_back(of_vertices[vertex]);
  return spots;
}

}  // namespace

// One short edge whose cost was rounded down, or one that is free, would set the rate for the whole
// network. Any spots at all give a valid bound, so the ends of such edges are drawn together first.
StraightLine StraightLine::build(Network& network, Direction) {
  Embedding embedding(network, place_vertices(network.topology()));
  const double usual = embedding.rate_at(1);
  double least = embedding.least_rate();
  for (const double share : {0.999, 0.99, 0.95, 0.8, 0.5, 0.2}) {
    if (least >= share * usual) break;
    const bool shrunk = embedding.shrink_to(share * usual);
    least = embedding.least_rate();
    if (shrunk) break;
  }
  const double median = embedding.rate_at(50);
  return {spots_of_nodes(network, embedding.take_spots()), least * margin,
          median > 0 ? least / median : 0};
}

const StraightLine& StraightLine::require(Network& network, std::string_view algorithm) {
  if (!network.topology().layout.has_geometry)
    throw Error(Fault::cannot_run,
                "algorithm \"" + std::string(algorithm) +
                    "\" needs coordinates, and the network has no geometry column",
                "Add a LineString column to the edges, or leave the algorithm as \"auto\".");
  return network.get<StraightLine>();
}

}  // namespace roadknn
