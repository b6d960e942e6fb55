// One version of a network from another, and the rows that have changed since.
#include "core/base/long_vectors.h"
#include "core/graph/incidence.h"
#include "core/graph/network.h"
#include "core/streets/street_edits.h"

namespace roadknn {
namespace {

bool differ_in_costs_only(const Topology& topology, std::span<const EdgeId> ids,
                          const EdgeRows& rows) {
  const auto known = [&](EdgeId id) { return topology.row_ids.find(id) != none; };
  return static_cast<size_t>(std::ranges::count_if(ids, known)) == rows.rows().size() &&
         std::ranges::all_of(rows.rows(), [&](const EdgeRows::Entry& entry) {
           return known(entry.id) &&
                  topology.row_shapes[topology.row_ids.find(entry.id)] == entry.shape;
         });
}

// The costs of a version while it is patched from another, and which of them change.
struct CostPatch {
  CostPatch(const Network& old, size_t edge_count) : edges(copy_of(old.costs().edges, edge_count)) {
    edges.resize(edge_count, {unreachable, unreachable});
  }

  void set(const Topology& topology, Row row, EdgeCost cost) {
    spread(topology, row, cost, edges);
    for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge)
      changes.push_back(edge);
  }

  std::vector<EdgeCost> edges;
  std::vector<Edge> changes;
};

// Forgets the versions that are too far back to be of use.
History history_after(const Network& old, std::span<const Edge> changes) {
  constexpr size_t most_versions = 250, most_changes = 20'000;
  if (changes.size() > most_changes) return {};
  const History& before = old.costs().history;
  std::vector<History::Version> versions(before.versions.begin(), before.versions.end());
  std::vector<Edge> all(before.changes.begin(), before.changes.end());
  versions.push_back({old.hashes().costs, static_cast<uint32_t>(all.size()), old.is_symmetric()});
  all.insert(all.end(), changes.begin(), changes.end());
  while (versions.size() > most_versions || all.size() - versions[0].first_change > most_changes)
    versions.erase(versions.begin());
  const uint32_t forgotten = versions[0].first_change;
  all.erase(all.begin(), all.begin() + forgotten);
  for (History::Version& version : versions) version.first_change -= forgotten;
  return {std::move(versions), std::move(all)};
}

}  // namespace

std::shared_ptr<Network> Network::patch(const std::shared_ptr<Network>& old,
                                        std::span<const EdgeId> ids, const EdgeRows& rows,
                                        const Owner& owner) {
  const Topology& before = old->topology();
  auto network = std::make_shared<Network>(*old);
  if (!differ_in_costs_only(before, ids, rows) && !network->edit_streets(ids, rows, owner))
    return nullptr;
  const Topology& after = network->topology();

  CostPatch costs(*old, after.edge_count());
  const auto close_if_gone = [&](Row row) {
    if (row != none && !after.has_row(row)) costs.set(after, row, {unreachable, unreachable});
  };
  for (auto row = static_cast<Row>(before.row_count()); row < after.row_count(); ++row) {
    const Row replaced = before.row_ids.find(after.row_ids[row]);
    if (replaced != none) costs.set(after, row, old->costs().edges[replaced]);
    close_if_gone(replaced);
  }
  for (const EdgeId id : ids) close_if_gone(before.row_ids.find(id));
  for (const EdgeRows::Entry& entry : rows.rows())
    costs.set(after, after.row_ids.find(entry.id), entry.cost);

  network->set_costs(std::move(costs.edges), history_after(*old, costs.changes), owner);
  return network->hash(Dependency::costs) == old->hash(Dependency::costs) ? old : network;
}

// An edit of a bare line can cut or join other lines, and one of levels can rename vertices.
bool Network::edit_streets(std::span<const EdgeId> ids, const EdgeRows& rows, const Owner& owner) {
  if (!topology_->layout.has_ends || topology_->layout.has_levels) return false;
  StreetEdits no_edits;
  no_edits.unedited_hash = unedited_cache_->hash();
  std::optional<StreetEdits> edits = StreetEdits::after(
      edits_ != nullptr ? *edits_ : no_edits, *topology_, get<Incidence>().darts_from, ids, rows);
  if (!edits) return false;
  const auto edited = std::make_shared<PartCache>(owner, edits->hash());
  set_edits(edited, edited->get<StreetEdits>([&] { return std::move(*edits); }));
  return true;
}

}  // namespace roadknn
