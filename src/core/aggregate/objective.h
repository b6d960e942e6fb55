// What a group algorithm is looking for, POIs or a centre, and the best that it has found so far.
// The algorithm calls open() for a venue, writes each member's cost for each approach to that venue
// into costs(), and calls evaluate(). Entrances, travel inside an edge, weights, k and ties are all
// dealt with here, once for all algorithms.
#pragma once

#include "core/aggregate/edge_profile.h"
#include "core/aggregate/venues.h"

namespace roadknn {

struct VenueCells;
struct PoiTree;

class Objective {
 public:
  Objective(Network& on, const Group& of, const Venues& among, Cost max_cost);
  virtual ~Objective() = default;

  Network& network;
  const Group& group;
  const Venues& venues;

  // The indexes over `venues`, built if need be.
  virtual const VenueCells& cells() = 0;
  virtual const PoiTree& tree() = 0;

  // How many POIs must be found before any can be ruled out.
  virtual size_t pois_needed() const { return 0; }

  // Whether nothing with this lower bound can be in the answer. What may tie is not pruned.
  bool prunes(Cost lower_bound) const { return lower_bound > bound_ || lower_bound == unreachable; }

  // Whether nothing with this lower bound is wanted yet. A query with no k asks for a few POIs at a
  // time, and what it postpones may be wanted later. Otherwise this is prunes().
  bool postpones(Cost lower_bound) const { return lower_bound > horizon_ || prunes(lower_bound); }

  // The cost above which this member alone rules a venue out, if the aggregate of the other members
  // is at least `others`.
  Cost limit(size_t member, Cost others) const;

  // Calls visit(venue) for the venues that the member may reach without leaving one edge.
  template <class Visit>
  void each_venue_beside(const Member& member, Visit visit) const {
    each_edge_point(network, member.position, [&](const EdgePoint& point) {
      for (const Venues::OnEdge& at : venues.on_edge[point.edge]) visit(at.venue);
    });
  }

  // Those venues for all members, each once.
  std::vector<Venue> venues_beside_members() const;

  // An approach is one way into a venue, and costs what the cheapest of its seeds costs. An edge
  // has one for each of its traversals, whose seeds lead to where the traversal starts. Any other
  // venue has a single approach.
  using Approach = Seeds;
  std::span<const Approach> open(Venue venue);

  // The members' costs for one approach to the open venue. They may be lower bounds until the venue
  // is evaluated.
  std::span<Cost> costs(size_t approach) { return costs_[approach]; }

  // From costs(): the least that the member pays for any point of the open venue, and the aggregate
  // of that over all members.
  Cost floor(size_t member) const {
    Cost least = direct_[member];
    for (size_t i = 0; i < approach_count_; ++i) least = std::min(least, costs_[i][member]);
    return least;
  }
  Cost floor() const {
    return group.total([&](size_t member) { return floor(member); });
  }

  // As floor(), but tighter on an edge, where all members must come to the same spot.
  Cost lower_bound() { return is_edge() && !prunes(floor()) ? profile_.lowest().cost : floor(); }

  // Keeps what is good enough from the open venue. Every entry of costs() must be exact or above
  // its limit(). No venue may be evaluated twice.
  virtual void evaluate() = 0;

 protected:
  // The entrances of a venue that is not an edge.
  virtual std::span<const Position> entrances(Venue) = 0;

  // From now on, what costs more than `cost` is of no use.
  void set_upper_bound(Cost cost);

  // Until the next call, what costs more than `cost` can wait.
  void set_horizon(Cost cost);

  Venue venue() const { return venue_; }
  bool is_edge() const { return edge_ != none; }
  EdgeProfile& profile() { return profile_; }

 private:
  Cost bound_ = unreachable, horizon_ = unreachable;
  Venue venue_ = none;
  Edge edge_ = none;
  size_t approach_count_ = 0;
  std::array<Approach, Traversals::most> approaches_;
  EdgeProfile::Table costs_;
  std::vector<Cost> direct_;  // by member: the least cost of staying inside one edge
  EdgeProfile profile_;
};

}  // namespace roadknn
