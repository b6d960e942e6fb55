// The POIs by where they are, and a stream of them from the nearest in a straight line.
#pragma once

#include "core/search/search.h"
#include "core/search/straight_line.h"

namespace roadknn {

struct BoxNode {
  Box box;
  uint32_t first;  // the first child; in a leaf, the POI
  uint32_t count;  // of children

  bool is_leaf() const { return count == 0; }
};

// A packed tree of boxes. Each POI that has an entrance is one leaf, whose box holds all of its
// entrances, so a bound to a node's box holds for every POI below it by whichever entrance.
struct PoiTree {
  static constexpr PartInfo info{"poi_tree", Dependency::costs, true};
  static PoiTree build(PoiLayer& layer, Direction direction);

  static PoiTree over(std::vector<BoxNode> leaves);

  Array<BoxNode> nodes;  // the root is first; empty if there is no leaf

  auto fields() { return std::tie(nodes); }
};

// Each wanted POI once, by ascending lower bound (Hjaltason and Samet's distance browsing). Call
// StraightLine::require() before making one.
class PoiStream {
 public:
  PoiStream(PoiLayer& layer, Direction direction);

  void start(const Query& query);

  // The lower bound of the POI that take() will give; `unreachable` when none is left.
  Cost frontier() const { return queue_.top_key(); }
  Poi take();

 protected:
  const StraightLine& line_;
  const Targets& targets_;

 private:
  struct Entry {
    Cost key;
    uint32_t node;
  };

  Cost bound(const Box& to) const;
  Cost bound(const BoxNode& to) const;
  void push(uint32_t node);
  void descend_to_leaf();

  const PoiTree& tree_;
  Query query_{};
  Array<BoxNode> origins_;  // a tree of the query's seeds, if they are many
  Counters uncounted_;      // a search reports its work on the network only
  Queue<Entry> queue_{uncounted_};
};

}  // namespace roadknn
