// Looks for the faults that people's data has. Each check takes one pass over the network or the
// POIs, with one or two searches of the segment tree for each vertex or entrance.
#pragma once

#include <cmath>

#include "core/pois/poi_set.h"

namespace roadknn {

struct Problem {
  const char *severity, *name, *hint;
};

// The rows that have one problem.
struct Finding {
  static constexpr size_t most_examples = 5;

  explicit Finding(const Problem& of) : problem(&of) {}

  // Counts the row of an edge, once. Edges must come in ascending order.
  void add_edge(const Topology& topology, Edge edge, double fraction = 0.5);
  void add_row(const Topology& topology, Row row);
  void add(int64_t id);

  const Problem* problem;
  size_t count = 0;
  std::vector<int64_t> examples;  // none for anonymous edges
  Point where{NAN, NAN};          // of the first example that has a line

 private:
  Row last_row_ = none;
};

// A check returns what it looked for, whether or not it found any.
using Findings = std::vector<Finding>;

// The largest part of a network that hangs together, and the largest part of that in which every
// vertex can reach every other.
class Mainland {
 public:
  explicit Mainland(const Network& network);

  bool is_joined(Vertex vertex) const { return part_[vertex] == main_part_; }
  bool is_reachable(Vertex vertex) const { return component_[vertex] == main_component_; }
  bool is_mostly_unreachable() const { return 2 * reachable < joined; }

  size_t joined = 0, reachable = 0;  // vertices

 private:
  std::vector<uint32_t> part_, component_;
  uint32_t main_part_ = none, main_component_ = none;
};

// The members of a group who are cut off from where most of them could meet: at one of `pois`, or
// anywhere if that is null. With `one_way_too`, so is one who has a way there or back but not both.
// Turn rules are not considered.
std::vector<size_t> cut_off_members(Network& network, std::span<const Position> members,
                                    const Lists<Position>* pois, bool one_way_too);

// One metre; or, where the unit is unknown, a hundredth of an ordinary edge.
double small_distance(const Topology& topology);

// `one_way_rows`: the table has nothing that could make a row run both ways.
Findings check_connections(const Network& network, const Mainland& mainland, bool one_way_rows);
Findings check_costs(const Network& network);
Findings check_turns(const Network& network);
Findings check_line_ends(Network& network);

// `swapped` is the same POIs, with x and y exchanged before they were transformed.
Findings check_pois(Network& network, const Mainland& mainland, const PoiRows& pois,
                    const PoiRows& swapped);

}  // namespace roadknn
