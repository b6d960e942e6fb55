#include "core/graph/network.h"

namespace roadknn {
namespace {

// Shares a row's cost among its edges.
void spread(const Topology& topology, Row row, EdgeCost cost, std::vector<EdgeCost>& edges) {
  for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge) {
    const Piece piece = topology.piece(edge);
    const auto share = [&](Cost whole) {
      return whole == unreachable ? whole : whole * (piece.to - piece.from) + 0.0;
    };
    edges[edge] = {share(cost.forward), share(cost.backward)};
  }
}

ContentHash hash_of(ContentHash topology, const std::vector<EdgeCost>& edges) {
  ContentHash sum = 0;  // the terms are independent, so the processor overlaps them
  for (size_t i = 0; i < edges.size(); ++i)
    sum += mix(mix(i, bits(edges[i].forward)), bits(edges[i].backward));
  return mix(topology, sum);
}

Costs describe(ContentHash topology, std::vector<EdgeCost> edges) {
  ContentHash access = topology;
  bool symmetric = true;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (edges[i].forward == unreachable) access = mix(access, 2 * i);
    if (edges[i].backward == unreachable) access = mix(access, 2 * i + 1);
    symmetric = symmetric && edges[i].forward == edges[i].backward;
  }
  return {std::move(edges), access, symmetric};
}

}  // namespace

std::shared_ptr<Network> Network::build(const EdgeRows& rows, const Owner& owner) {
  auto network = std::make_shared<Network>();
  network->open_cache(Dependency::topology, owner, rows.topology_hash());
  const Topology& topology =
      network->cache(Dependency::topology).get<Topology>([&] { return Topology::build(rows); });
  network->topology_ = &topology;

  std::vector<EdgeCost> edges(topology.edge_count());
  for (Row row = 0; row < topology.row_count(); ++row)
    spread(topology, row, rows.rows()[row].cost, edges);
  network->set_costs(std::move(edges), owner);
  return network;
}

std::shared_ptr<Network> Network::attach(NetworkHashes hashes, const Owner& owner) {
  auto network = std::make_shared<Network>();
  network->open_cache(Dependency::topology, owner, hashes.topology);
  network->open_cache(Dependency::costs, owner, hashes.costs);
  network->topology_ = network->cache(Dependency::topology).peek<Topology>();
  network->costs_ = network->cache(Dependency::costs).peek<Costs>();
  if (network->topology_ == nullptr || network->costs_ == nullptr) return nullptr;
  network->open_cache(Dependency::access, owner, network->costs_->access);
  return network;
}

std::shared_ptr<Network> Network::patch(const std::shared_ptr<Network>& old,
                                        std::span<const EdgeId> ids, const EdgeRows& rows,
                                        const Owner& owner) {
  const Topology& topology = old->topology();
  const auto known = [&](EdgeId id) { return topology.row_ids.find(id) != none; };
  if (static_cast<size_t>(std::ranges::count_if(ids, known)) != rows.rows().size()) return nullptr;

  std::vector<EdgeCost> edges(old->costs().edges.begin(), old->costs().edges.end());
  for (const EdgeRows::Entry& entry : rows.rows()) {
    const Row row = topology.row_ids.find(entry.id);
    if (row == none || topology.row_shapes[row] != entry.shape) return nullptr;
    spread(topology, row, entry.cost, edges);
  }

  auto network = std::make_shared<Network>(*old);
  network->forgone_savings = 0;
  network->set_costs(std::move(edges), owner);
  return network->hash(Dependency::costs) == old->hash(Dependency::costs) ? old : network;
}

void Network::touch() {
  cache(Dependency::topology).peek<Topology>();
  cache(Dependency::costs).peek<Costs>();
}

// Keeps the cache that is there if it is for the same data.
void Network::open_cache(Dependency depends_on, const Owner& owner, ContentHash hash) {
  std::shared_ptr<PartCache>& slot = caches_[static_cast<size_t>(depends_on)];
  if (!slot || slot->hash() != hash) slot = std::make_shared<PartCache>(owner, hash);
}

void Network::set_costs(std::vector<EdgeCost> edges, const Owner& owner) {
  const ContentHash topology = hash(Dependency::topology);
  open_cache(Dependency::costs, owner, hash_of(topology, edges));
  costs_ =
      &cache(Dependency::costs).get<Costs>([&] { return describe(topology, std::move(edges)); });
  open_cache(Dependency::access, owner, costs_->access);
}

}  // namespace roadknn
