#include "core/graph/network.h"

#include "core/base/neighbours.h"
#include "core/graph/incidence.h"
#include "core/streets/street_edits.h"

namespace roadknn {
namespace {

// Shares a row's cost among its edges.
void spread(const Topology& topology, Row row, EdgeCost cost, std::vector<EdgeCost>& edges) {
  stop::poll();
  const double stretch = topology.row_stretch.empty() ? 1 : topology.row_stretch[row];
  for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge) {
    const Piece piece = topology.piece(edge);
    const auto share = [&](Cost whole) {
      return whole == unreachable ? whole : whole * stretch * (piece.to - piece.from) + 0.0;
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

Costs describe(ContentHash topology, std::vector<EdgeCost> edges, History history) {
  ContentHash access = topology;
  bool symmetric = true;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (edges[i].forward == unreachable) access = mix(access, 2 * i);
    if (edges[i].backward == unreachable) access = mix(access, 2 * i + 1);
    symmetric = symmetric && edges[i].forward == edges[i].backward;
  }
  return {std::move(edges), access, symmetric, std::move(history)};
}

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
    stop::poll();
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

std::shared_ptr<Network> Network::build(const EdgeRows& rows, const Owner& owner) {
  auto network = std::make_shared<Network>();
  network->open_cache(Dependency::topology, owner, rows.topology_hash());
  const Topology& topology =
      network->cache(Dependency::topology).get<Topology>([&] { return Topology::build(rows); });
  network->set_unedited(topology);

  std::vector<EdgeCost> edges = filled<EdgeCost>(topology.edge_count());
  for (Row row = 0; row < topology.row_count(); ++row)
    spread(topology, row, rows.rows()[row].cost, edges);
  network->set_costs(std::move(edges), {}, owner);
  return network;
}

std::shared_ptr<Network> Network::attach(NetworkHashes hashes, const Owner& owner) {
  auto network = std::make_shared<Network>();
  const auto edited = std::make_shared<PartCache>(owner, hashes.topology);
  const StreetEdits* edits = edited->peek<StreetEdits>();
  network->open_cache(Dependency::topology, owner,
                      edits != nullptr ? edits->unedited_hash : hashes.topology);
  network->edge_costs_ = std::make_shared<PartCache>(owner, hashes.costs);
  const Topology* topology = network->cache(Dependency::topology).peek<Topology>();
  network->costs_ = network->edge_costs_->peek<Costs>();
  if (topology == nullptr || network->costs_ == nullptr) return nullptr;
  network->set_unedited(*topology);
  if (edits != nullptr) network->set_edits(edited, *edits);
  network->open_derived_caches(owner);
  return network;
}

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

// `topology` is held by the cache that depends on the topology.
void Network::set_unedited(const Topology& topology) {
  unedited_cache_ = caches_[static_cast<size_t>(Dependency::topology)];
  topology_ = unedited_ = &topology;
}

void Network::set_edits(std::shared_ptr<PartCache> holder, const StreetEdits& edits) {
  edited_ = std::make_shared<Topology>(edits.over(*unedited_));
  topology_ = edited_.get();
  edits_ = &edits;
  caches_[static_cast<size_t>(Dependency::topology)] = std::move(holder);
}

std::shared_ptr<Network> Network::with_turns(const Network& edges,
                                             std::shared_ptr<TurnTable> turns) {
  auto network = std::make_shared<Network>(edges);
  Owner owner = edges.owner();
  owner.publish = owner.publish && turns->owner().publish;
  network->turns_ = std::move(turns);
  network->open_derived_caches(owner);
  return network;
}

std::shared_ptr<Network> Network::with_closure(std::shared_ptr<const Closure> closure,
                                               std::span<const EdgeCost> costs) {
  const Network& open = *closure->open;
  ContentHash rows = closure->rows.size();
  for (const Row row : closure->rows) rows = mix(rows, row);

  auto network = std::make_shared<Network>(open);
  network->closure_ = std::move(closure);
  network->edge_costs_ = std::make_shared<PartCache>(Owner{}, mix(open.edge_costs_->hash(), rows));
  network->costs_ = &network->edge_costs_->get<Costs>([&] {
    return Costs{Array(costs), mix(open.costs_->access, rows), open.costs_->symmetric};
  });
  network->open_derived_caches(Owner{});
  return network;
}

bool Network::is_made_of(const Network& edges, const TurnTable& turns) const {
  return edge_costs_ == edges.edge_costs_ && turns_ && turns_->hash() == turns.hash() &&
         turns_->owner().publish == turns.owner().publish;
}

const TurnRules& Network::turn_rules() const {
  static const TurnRules no_rules;
  return turns_ ? turns_->rules() : no_rules;
}

const SearchGraph& Network::load_search_graph() const {
  static const SearchGraph identity;
  const auto build = [&] { return SearchGraph::build(*topology_, costs_->edges, turn_rules()); };
  search_graph_ =
      is_identity() ? &identity : &cache(Dependency::search_graph).get<SearchGraph>(build);
  return *search_graph_;
}

Lists<Node> Network::neighbours() const {
  return distinct_neighbours(node_count(), [&](auto join) {
    each_link([&](const SearchLink& link) { join(link.tail, link.head); });
  });
}

void Network::touch() {
  unedited_cache_->peek<Topology>();
  if (edited_) cache(Dependency::topology).peek<StreetEdits>();
  edge_costs_->peek<Costs>();
  if (search_graph_ != nullptr && !is_identity())
    cache(Dependency::search_graph).peek<SearchGraph>();
}

// Keeps the cache that is there if it is for the same data.
void Network::open_cache(Dependency depends_on, const Owner& owner, ContentHash hash) {
  std::shared_ptr<PartCache>& slot = caches_[static_cast<size_t>(depends_on)];
  if (!slot || slot->hash() != hash) slot = std::make_shared<PartCache>(owner, hash);
}

void Network::set_costs(std::vector<EdgeCost> edges, History history, const Owner& owner) {
  const ContentHash topology = hash(Dependency::topology);
  const ContentHash costs = hash_of(topology, edges);
  if (!edge_costs_ || edge_costs_->hash() != costs)
    edge_costs_ = std::make_shared<PartCache>(owner, costs);
  costs_ = &edge_costs_->get<Costs>(
      [&] { return describe(topology, std::move(edges), std::move(history)); });
  open_derived_caches(owner);
}

// The identity has links for closed edges too, so closing a street keeps its hierarchy. Under rules
// it does not: closing a street can make a dead end, where turning round becomes legal.
void Network::open_derived_caches(const Owner& owner) {
  const bool has_rules = turn_rules().size() > 0;
  is_identity_ =
      !has_rules && topology_->layout.u_turn_cost == 0 && topology_->row_local_only.empty();
  const auto with_rules = [&](ContentHash of) { return has_rules ? mix(of, turns_->hash()) : of; };
  const ContentHash access = with_rules(costs_->access);
  open_cache(Dependency::search_graph, owner, is_identity_ ? hash(Dependency::topology) : access);
  open_cache(Dependency::access, owner, access);
  open_cache(Dependency::costs, owner, with_rules(edge_costs_->hash()));
  search_graph_ = nullptr;
  forgone_savings = settled_without_graph = 0;
}

}  // namespace roadknn
