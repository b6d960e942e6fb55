#include "core/indexes/cell_shortcuts.h"

#include <cmath>

#include "core/base/error.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

struct CellBorders {
  CellBorders(const Graph& graph, const std::vector<uint32_t>& cell)
      : is_entry(cell.size()), is_exit(cell.size()) {
    for (Node tail = 0; tail < cell.size(); ++tail) {
      stop::poll();
      for (const Arc& arc : graph.out[tail])
        if (cell[tail] != cell[arc.head] && cell[tail] != none && cell[arc.head] != none)
          is_exit[tail] = is_entry[arc.head] = true;
    }
  }

  std::vector<bool> is_entry, is_exit;
};

// Each entry takes a search of its whole cell, and may have a shortcut to each exit.
void check_crossings(const std::vector<uint32_t>& cell, const CellBorders& borders,
                     const char* algorithm) {
  std::vector<uint32_t> entries(cell.size());
  for (Node node = 0; node < cell.size(); ++node)
    if (borders.is_entry[node]) ++entries[cell[node]];
  double settled = 0;
  double shortcuts = 0;
  for (Node node = 0; node < cell.size(); ++node) {
    if (cell[node] != none) settled += entries[cell[node]];
    if (borders.is_exit[node]) shortcuts += entries[cell[node]];
  }
  const auto check = [&](double count, double limit, const char* things) {
    if (count > limit)
      throw Error(Fault::cannot_run,
                  "the index of algorithm \"" + std::string(algorithm) + "\" would take " +
                      std::to_string(std::llround(count)) + " " + things + ", and the limit is " +
                      std::to_string(std::llround(limit)),
                  "Use algorithm => 'auto', or a smaller part of the network.");
  };
  check(shortcuts, CellShortcuts::most_shortcuts, "shortcuts");
  check(settled, CellShortcuts::most_settled, "search steps to build");
}

Graph without_arcs_between(const Graph& graph, const std::vector<uint32_t>& cell) {
  return {Lists<Arc>::gather(cell.size(), [&](auto emit) {
    for (Node tail = 0; tail < cell.size(); ++tail) {
      stop::poll();
      for (const Arc& arc : graph.out[tail])
        if (cell[arc.head] == cell[tail]) emit(tail, arc);
    }
  })};
}

}  // namespace

CellShortcuts CellShortcuts::of(const Graph& graph, std::vector<uint32_t> cell,
                                const char* algorithm) {
  const CellBorders borders(graph, cell);
  check_crossings(cell, borders, algorithm);

  const Graph inside = without_arcs_between(graph, cell);
  Counters uncounted;
  Dijkstra search(inside, uncounted);
  std::vector<uint32_t> first{0};
  std::vector<NodeCost> shortcuts;
  for (Node node = 0; node < cell.size(); ++node) {
    if (const Seed entry{node, 0}; borders.is_entry[node])
      for (search.start({&entry, 1}); search.frontier() != unreachable;) {
        stop::poll();
        const NodeCost reached = search.settle();
        if (borders.is_exit[reached.node] && reached.node != node) shortcuts.push_back(reached);
      }
    first.push_back(static_cast<uint32_t>(shortcuts.size()));
  }
  return {std::move(cell), {std::move(first), std::move(shortcuts)}};
}

}  // namespace roadknn
