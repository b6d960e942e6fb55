// A division of the nodes into cells, with the costs of crossing each. An *entry* of a cell is the
// head of an arc from another cell, and an *exit* is the tail of an arc to another. A shortcut is
// the cheapest path inside a cell from an entry to an exit. HiTi and the Voronoi diagram are both
// this, with different cells.
#pragma once

#include "core/graph/graph.h"

namespace roadknn {

struct CellShortcuts {
  // Cells are numbered below the number of nodes. A node whose cell is `none` is left out. Throws
  // Fault::cannot_run, naming `algorithm`, before the searches start if they would pass a limit.
  static CellShortcuts of(const Graph& graph, std::vector<uint32_t> cell, const char* algorithm);
  static constexpr double most_shortcuts = 100e6;
  static constexpr double most_settled = 1e9;

  Array<uint32_t> cell;       // by node
  Lists<NodeCost> shortcuts;  // by node; empty unless it is an entry

  // How a search came to a node, which decides how it must go on inside the node's cell.
  enum class Arrival : uint8_t {
    inside,   // the cell is searched arc by arc
    entered,  // by an arc from another cell: the shortcuts are next
    crossed,  // by a shortcut: other shortcuts have reached the other exits already
  };

  // Calls visit(head, cost, arrival) for each way on from a node.
  template <class Visit>
  void each_step(const Graph& graph, Node node, Arrival arrival, Visit visit) const {
    if (arrival == Arrival::entered)
      for (const auto [exit, cost] : shortcuts[node]) visit(exit, cost, Arrival::crossed);
    for (const Arc& arc : graph.out[node]) {
      if (cell[arc.head] == cell[node]) {
        if (arrival == Arrival::inside) visit(arc.head, arc.cost, Arrival::inside);
      } else if (cell[arc.head] != none) {
        visit(arc.head, arc.cost, Arrival::entered);
      }
    }
  }

  auto fields() { return std::tie(cell, shortcuts); }
};

}  // namespace roadknn
