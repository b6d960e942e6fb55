// Streets that were added, removed or redrawn since a topology was built. They lie over it, so
// that an edit neither reads nor copies the other streets.
//
// No row, edge or vertex ever changes its number. A removed row stays, under no id, and its edge is
// closed. New rows and vertices come at the end, and a redrawn row is removed and added.
#pragma once

#include <optional>

#include "core/streets/topology.h"

namespace roadknn {

struct StreetEdits {
  static constexpr PartInfo info{"edits", Dependency::topology};

  // `earlier`, and the edits by which the rows `ids` of `topology` become `rows`. `topology` has
  // the earlier edits, and `darts_from` lists its darts by their tails. Nothing if it must be built
  // anew.
  static std::optional<StreetEdits> after(const StreetEdits& earlier, const Topology& topology,
                                          const Lists<Dart>& darts_from,
                                          std::span<const EdgeId> ids, const EdgeRows& rows);

  // A view of `unedited` and of these edits.
  Topology over(const Topology& unedited) const;

  // Of the edited topology.
  ContentHash hash() const;

  ContentHash unedited_hash = 0;

  // Each continues the member of Topology that has its name.
  IdEdits<VertexId> vertex_ids;
  Array<Point> vertex_points;
  IdEdits<EdgeId> row_ids;
  Array<ContentHash> row_shapes;
  Array<uint8_t> row_snappable, row_local_only;
  Array<Link> links;
  Array<Edge> twins;
  Lists<Point> lines;  // `first` holds where each line ends
  Array<double> point_fractions, point_heights;

  auto fields() {
    return std::tie(unedited_hash, vertex_ids, vertex_points, row_ids, row_shapes, row_snappable,
                    row_local_only, links, twins, lines, point_fractions, point_heights);
  }
};

}  // namespace roadknn
