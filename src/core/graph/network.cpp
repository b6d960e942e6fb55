#include "core/graph/network.h"

#include "core/base/long_vectors.h"
#include "core/base/neighbours.h"
#include "core/streets/street_edits.h"

namespace roadknn {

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
  const ContentHash costs = Costs::hash_of(topology, edges);
  if (!edge_costs_ || edge_costs_->hash() != costs)
    edge_costs_ = std::make_shared<PartCache>(owner, costs);
  costs_ = &edge_costs_->get<Costs>(
      [&] { return Costs::of(topology, std::move(edges), std::move(history)); });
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
