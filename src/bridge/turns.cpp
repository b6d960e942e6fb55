// Turn rules, and the network that they make with the edges.
#include "bridge/objects.h"
#include "core/base/error.h"

using namespace roadknn;
using namespace roadknn::bridge;

static_assert(RK_LONGEST_TURN == limits::edges_in_turn);

struct RkTurnRows : RkObject {
  std::vector<TurnRow> rows;
};

struct RkTurns : RkObject {
  explicit RkTurns(std::shared_ptr<TurnTable> of) : table(std::move(of)) {}

  std::shared_ptr<TurnTable> table;
};

bool rk_turn_rows_new(RkTurnRows** rows) noexcept { return make<RkTurnRows>(rows); }

bool rk_turn_rows_add(RkTurnRows* rows, const RkTurn* turn) noexcept {
  return guard([&] {
    check_limit(rows->rows.size() + 1, limits::turn_rules, "turn rules");
    TurnRow row{to_ids<EdgeId>(turn->path, turn->length), {}, turn->cost};
    if (turn->has_via_vertex) row.via_vertex = VertexId{turn->via_vertex};
    if (turn->has_id) row.id = turn->id;
    rows->rows.push_back(std::move(row));
  });
}

bool rk_turns_build(RkTurnRows* rows, RkOwner owner, RkTurns** out) noexcept {
  return guard(
      [&] { replace(out, new RkTurns(TurnTable::build(std::move(rows->rows), to_core(owner)))); });
}

bool rk_turns_attach(RkHashes hashes, RkOwner owner, RkTurns** out) noexcept {
  return guard([&] {
    std::shared_ptr<TurnTable> table = TurnTable::attach(hashes.first, to_core(owner));
    replace(out, table ? new RkTurns(std::move(table)) : nullptr);
  });
}

bool rk_turns_share(const RkTurns* turns, RkTurns** out) noexcept {
  return guard([&] {
    turns->table->touch();
    replace(out, new RkTurns(turns->table));
  });
}

RkHashes rk_turns_hashes(const RkTurns* turns) noexcept { return {turns->table->hash(), 0}; }

bool rk_network_with_turns(const RkNetwork* edges, const RkTurns* turns, const RkNetwork* earlier,
                           RkNetwork** out) noexcept {
  return guard([&] {
    const bool same =
        earlier != nullptr && earlier->network->is_made_of(*edges->network, *turns->table);
    if (same) earlier->network->touch();
    replace(out, new RkNetwork(same ? earlier->network
                                    : Network::with_turns(*edges->network, turns->table)));
  });
}

bool rk_network_validate(RkNetwork* network) noexcept {
  return guard([&] { network->network->search_graph(); });
}
