// A private copy of the search graph of a network with rules of the road, and of its two graphs.
//
// Closing an edge changes only the turns at its two ends. Those onto it and from it go, and at a
// new dead end the U-turn becomes legal. A rule that names the edge can no longer be followed,
// which is the same as ignoring it. So the turns of those junctions are listed anew, in place, and
// every node keeps its number. Room that is left over holds loops: transitions along a closed dart,
// and idle arcs.
#pragma once

#include "core/closures/editable.h"
#include "core/graph/turn_lister.h"
#include "core/snapping/legal_reach.h"

namespace roadknn {

class EditableTurns {
 public:
  // `costs` are those of `open` now, and are read again by each close().
  EditableTurns(std::shared_ptr<Network> open, std::span<const EdgeCost> costs);

  // Undoes the last closure and makes this one. False in the rare case that a new U-turn needs a
  // node or room that the copy does not have.
  bool close(std::span<const Edge> edges);

  SearchGraph search_graph() const;
  Graph graph(Direction direction) const {
    return {graphs_[static_cast<size_t>(direction)].view()};
  }

  // How the turns differ from those of the open network.
  const std::vector<Turn>& added() const { return added_; }
  const std::vector<Turn>& removed() const { return removed_; }

  // That of the open network, found on first use.
  const LegalReach& open_reach();

 private:
  bool relist_turns(Vertex vertex, Dart closed);
  bool relist_arcs(Vertex vertex, Direction direction);
  void note_changes(Vertex vertex, std::vector<Turn> turns);

  std::shared_ptr<Network> open_;
  const SearchGraph& before_;
  std::span<const EdgeCost> costs_;
  std::unique_ptr<TurnLister> lister_;
  EditableLists<SearchGraph::Transition> transitions_;
  EditableArray<Cost> turn_costs_;
  EditableArray<Node> after_;
  std::array<EditableLists<Arc>, 2> graphs_;  // by direction
  std::vector<Turn> added_, removed_;
  std::optional<LegalReach> open_reach_;
};

}  // namespace roadknn
