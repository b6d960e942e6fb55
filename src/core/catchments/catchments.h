// knn_catchments: the network Voronoi diagram (Erwig, 2000). One search from all POIs at once gives
// each node its nearest POI. The ends of an edge and the POIs on it are its breakpoints. From a
// place between two of them, every trip passes one or the other, so their nearest POIs are the only
// rivals.
#pragma once

#include <optional>

#include "core/pois/poi_filter.h"
#include "core/pois/poi_layer.h"
#include "core/routes/route.h"

namespace roadknn {

// A part of one row, from every spot inside which `poi` is the first answer of knn_network.
struct Stretch {
  Poi poi;
  Row row;
  double from, to;        // fractions of the row; from < to
  std::vector<Leg> legs;  // the same, as parts of edges
};

// Keeps one POI for each node, and the stretches of one row.
class Catchments {
 public:
  // `layer` must outlive it.
  Catchments(PoiLayer& layer, Direction direction, PoiFilter wanted, Cost max_cost);

  // By row and then fraction. What has no POI within the limit is left out.
  std::optional<Stretch> next();

 private:
  // Ordered as answers are.
  struct Assignment {
    Cost cost = unreachable;
    Poi poi = none;

    Assignment beyond(Cost more) const { return {cost + more, poi}; }
    auto operator<=>(const Assignment&) const = default;
  };

  // For each traversal of the edge, the nearest POI of an origin that sets off from here along it.
  struct Breakpoint {
    double fraction;
    std::array<Assignment, Traversals::most> nearest;
  };

  // The way out of a stretch at one of its ends: the nearest POI from that end, and the cost of the
  // whole edge in the direction that leads there.
  struct Exit {
    Assignment nearest;
    Cost rate = unreachable;
  };

  void assign_nodes(const Graph& backward, const Targets& targets);
  void find_breakpoints(Edge edge, const Traversals& ways);
  void divide(Edge edge);
  void divide(const Leg& stretch, Exit behind, Exit ahead);
  void add(Poi poi, const Leg& leg);

  const Network& network_;
  const Placement& placement_;
  Direction direction_;
  PoiFilter wanted_;
  Cost max_cost_;

  std::vector<Assignment> of_node_;
  std::vector<Breakpoint> breakpoints_;
  std::vector<Row> rows_ = network_.topology().rows_by_id();
  size_t next_row_ = 0;
  std::vector<Stretch> stretches_;
  size_t next_stretch_ = 0;
};

}  // namespace roadknn
