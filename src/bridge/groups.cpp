// ann_sum, ann_max and ann_center.
#include "bridge/objects.h"
#include "core/aggregate/meeting.h"
#include "core/spatial/ewkb.h"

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

  Effort effort;
};

struct MeetingCursor : GroupCursor {
  explicit MeetingCursor(const RkQuery& query) : pairing(query.pois->pairing) {}

  // Calls with the same `among` share a scene, and so its indexes.
  void start(const RkQuery& query, const RkGroup& group) {
    if (auto ids = among_of(query); !scene || ids != among) {
      scene = ids ? scene_among(*pairing->scene(), *ids) : pairing->scene();
      among = std::move(ids);
    }
    rank = 0;
    meetings = best_pois(*scene, group_of(query, group), k_of(query), query.max_cost,
                         query.algorithm, effort);
  }

  bool next(RowWriter row) override {
    if (rank == meetings.size()) return false;
    const Meeting& meeting = meetings[rank++];
    row << rank << meeting.id << meeting.cost << meeting.costs;
    return true;
  }

  std::shared_ptr<Pairing> pairing;
  std::optional<std::vector<PoiId>> among;
  std::shared_ptr<Scene> scene;
  std::vector<Meeting> meetings;
  uint32_t rank = 0;
};

struct CenterCursor : GroupCursor {
  CenterCursor(const RkQuery& query, const RkGroup& group) : network(query.network->network) {
    center = best_spot(*network, group_of(query, group), query.algorithm, effort);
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

  std::shared_ptr<Network> network;
  std::optional<Center> center;
  std::optional<std::vector<std::byte>> geometry;
};

}  // namespace

bool rk_meetings_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<MeetingCursor>(out, *query);
}

bool rk_meetings_start(RkCursor* cursor, const RkQuery* query, const RkGroup* group) noexcept {
  return guard([&] { static_cast<MeetingCursor*>(cursor)->start(*query, *group); });
}

bool rk_center_open(const RkQuery* query, const RkGroup* group, RkCursor** out) noexcept {
  return make<CenterCursor>(out, *query, *group);
}
