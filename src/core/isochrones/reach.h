// The stretches of street that lie within a cost of an origin. A search finds the costs of the
// nodes. A place inside an edge is reached along one of the edge's traversals, either from a node
// at its start or from the origin itself, and each of those gives one interval of the edge.
#pragma once

#include "core/graph/seeds.h"
#include "core/isochrones/index_set.h"
#include "core/isochrones/stepping.h"
#include "core/isochrones/street_index.h"

namespace roadknn {

class Reach {
 public:
  // The network must outlive it.
  Reach(Network& network, Direction direction);

  void start(std::span<const Position> entrances);

  // Goes on to a limit that is no lower than the last since start().
  void extend_to(Cost limit);

  // Calls visit(stretch) for what is within that limit, by edge and then fraction. Stretches have
  // from < to, and those of one edge do not touch.
  template <class Visit>
  void each_stretch(Visit visit) const {
    auto part = parts_.begin();
    whole_.each([&](Edge edge) {
      for (; part != parts_.end() && part->edge < edge; ++part) visit(*part);
      visit(Leg{edge, 0, 1});
    });
    for (; part != parts_.end(); ++part) visit(*part);
  }

  // Whether all of the edge is among those stretches.
  bool has_whole(Edge edge) const { return whole_[edge]; }

  const Counters& counters() const { return counters_; }

 private:
  void add_parts(Edge edge, Cost limit);

  const Network& network_;
  Direction direction_;
  const StreetIndex& index_;
  Counters counters_;
  Stepping search_;

  std::vector<EdgePoint> origin_points_;  // by edge
  IndexSet nodes_;
  IndexSet followed_;   // the edges of the arcs that end within the limit
  IndexSet whole_;      // of two twins, the lower
  IndexSet undecided_;  // the edges that may be reached in part
  std::vector<Leg> parts_, intervals_;
};

}  // namespace roadknn
