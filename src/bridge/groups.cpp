// ann_sum, ann_max and ann_center.
#include "bridge/objects.h"
#include "core/aggregate/group_queries.h"
#include "core/check/check.h"
#include "core/geometry/ewkb.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

static_assert(RK_MOST_MEMBERS == limits::members);

Group group_of(const RkQuery& query, const RkGroup& group) {
  std::vector<Member> members;
  for (const RkMember& member : std::span(group.members, group.count))
    members.push_back({to_core(member.position), member.weight, member.id});
  return {std::move(members), aggregate_named(group.aggregate), direction_of(query)};
}

struct GroupCursor : RkCursor {
  Report report() const override { return {effort.algorithm, effort.counters}; }
  virtual bool is_empty() const = 0;

  Effort effort;
};

struct GroupPoiCursor : GroupCursor {
  explicit GroupPoiCursor(const RkQuery& query) : poi_index(query.pois->poi_index) {}

  // Calls with the same `among` share a layer, and so its indexes.
  void start(const RkQuery& query, const RkGroup& group) {
    first = nullptr;
    pois.reset();
    if (auto ids = among_of(query); !layer || ids != among) {
      layer = ids ? layer_among(*poi_index->layer(), *ids) : poi_index->layer();
      among = std::move(ids);
    }
    rank = 0;
    pois.emplace(*layer, group_of(query, group), k_of(query), query.max_cost, query.algorithm,
                 effort);
    first = pois->next();
  }

  bool next(RowWriter row) override {
    const GroupResult* result = rank == 0 ? first : pois->next();
    if (result != nullptr) row << ++rank << result->id << result->cost << result->costs;
    return result != nullptr;
  }

  bool is_empty() const override { return first == nullptr; }

  std::shared_ptr<PoiIndex> poi_index;
  std::optional<std::vector<PoiId>> among;
  std::shared_ptr<PoiLayer> layer;
  std::optional<GroupPois> pois;
  const GroupResult* first = nullptr;  // null if there are no rows
  uint32_t rank = 0;
};

struct CenterCursor : GroupCursor {
  CenterCursor(const RkQuery& query, const RkGroup& group) : network(query.network->network) {
    center = best_center(*network, group_of(query, group), query.algorithm, effort);
  }

  bool next(RowWriter row) override {
    if (!center) return false;
    const Topology& topology = network->topology();
    const auto [cost, edge, fraction] = *center;
    center.reset();
    if (topology.layout.has_geometry && !topology.lines[edge].empty()) {
      const Point point = topology.point_at(edge, fraction);
      geometry = write_ewkb({&point, 1}, topology.layout.frame.srid);
    }
    row << id_of(topology, edge) << fraction_of(topology, edge, fraction) << cost << geometry;
    return true;
  }

  bool is_empty() const override { return !center; }

  std::shared_ptr<Network> network;
  std::optional<Center> center;
  std::optional<std::vector<std::byte>> geometry;
};

}  // namespace

bool rk_group_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<GroupPoiCursor>(out, *query);
}

bool rk_group_start(RkCursor* cursor, const RkQuery* query, const RkGroup* group) noexcept {
  return guard([&] { static_cast<GroupPoiCursor*>(cursor)->start(*query, *group); });
}

bool rk_center_open(const RkQuery* query, const RkGroup* group, RkCursor** out) noexcept {
  return make<CenterCursor>(out, *query, *group);
}

bool rk_group_is_empty(const RkCursor* cursor) noexcept {
  return static_cast<const GroupCursor*>(cursor)->is_empty();
}

// Under a max_cost, a member in a one-way trap need not be why nothing was found.
bool rk_group_cut_off(const RkQuery* query, const RkGroup* group, size_t* indexes,
                      size_t* count) noexcept {
  return guard([&] {
    std::vector<Position> members;
    for (const RkMember& member : std::span(group->members, group->count))
      members.push_back(to_core(member.position));
    std::shared_ptr<PoiLayer> layer =
        query->pois != nullptr ? query->pois->poi_index->layer() : nullptr;
    if (const auto ids = among_of(*query); ids && layer) layer = layer_among(*layer, *ids);
    const std::vector<size_t> apart = cut_off_members(
        *query->network->network, members, layer ? &layer->get<Placement>().of_poi : nullptr,
        query->max_cost == unreachable);
    *count = apart.size();
    std::ranges::copy(apart, indexes);
  });
}
