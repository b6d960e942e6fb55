// A network without some of its rows, for roadknn_avoiding. It keeps the open network's streets and
// gives the closed ones infinite costs, so every query and algorithm runs on it unchanged. It lives
// in private memory, and is made in time proportional to the closure wherever that is possible:
//
//   costs, graph       a private copy is edited, and put back for the next closure (workspace.h)
//   turns              those at the ends of the closed edges are listed anew (editable_turns.h)
//   where points snap  islands can arise only next to the closure (islands.h)
//   POIs               those next to the closure are placed anew, as if they had moved
//   long routes        the open network's hierarchy guides A* (routes/detour_paths.cpp)
//
// Whatever cannot be made in that way is built from the costs, as for any other network.
#pragma once

#include "core/pois/poi_index.h"

namespace roadknn {

class Workspace;

// Remembers its last results, so that queries with the same closure share what they build.
class Closures {
 public:
  // `rows` may be in any order, and repeat. Without any, the result is `open` itself.
  std::shared_ptr<Network> network_without(const std::shared_ptr<Network>& open,
                                           std::vector<Row> rows);

  // The POIs of `open`, on a network that is that index's without some rows.
  std::shared_ptr<PoiIndex> poi_index_on(const std::shared_ptr<Network>& network,
                                         const std::shared_ptr<PoiIndex>& open);

 private:
  std::shared_ptr<Workspace> free_workspace(const std::shared_ptr<Network>& open);

  std::vector<std::shared_ptr<Workspace>> workspaces_;
  std::shared_ptr<Network> last_network_;
  std::shared_ptr<PoiIndex> last_open_index_, last_index_;
};

// The edges that pass through a box, and some others that are near it, ascending.
std::vector<Edge> edges_in_box(Network& network, Point low, Point high);

}  // namespace roadknn
