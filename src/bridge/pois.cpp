#include <memory_resource>

#include "bridge/objects.h"
#include "core/base/error.h"

using namespace roadknn;
using namespace roadknn::bridge;

static_assert(static_cast<int>(Place::Kind::point) == RK_AT_POINT);

struct RkPoiRows : RkObject {
  std::vector<PoiRow> rows;
  std::pmr::monotonic_buffer_resource letters;  // of all keys
  std::string_view key;
};

namespace {

void hand_over(std::shared_ptr<PoiSet> set, RkPois** out) {
  replace(out, set ? new RkPois(std::make_shared<PoiVersion>(std::move(set))) : nullptr);
}

RkKey to_key(std::optional<std::string_view> key) {
  return key ? RkKey{key->empty() ? "" : key->data(), key->size()} : RkKey{nullptr, 0};
}

}  // namespace

bool rk_poi_rows_new(RkPoiRows** rows) noexcept { return make<RkPoiRows>(rows); }

bool rk_poi_rows_add(RkPoiRows* rows, int64_t id, const RkPlace* place) noexcept {
  return guard([&] {
    check_limit(rows->rows.size() + 1, limits::entrances, "places in a source");
    rows->rows.push_back({PoiId{id}, to_core(*place), rows->key});
  });
}

bool rk_poi_rows_set_key(RkPoiRows* rows, RkKey key) noexcept {
  return guard([&] {
    auto* copy = static_cast<char*>(rows->letters.allocate(key.length + 1, 1));
    std::copy_n(key.text, key.length, copy);
    rows->key = {copy, key.length};
  });
}

bool rk_pois_build(RkPoiRows* rows, RkOwner owner, int32_t srid, RkPois** out) noexcept {
  return guard([&] { hand_over(PoiSet::build(std::move(rows->rows), to_core(owner), srid), out); });
}

bool rk_pois_patch(const RkPois* old, const int64_t* ids, size_t count, RkPoiRows* rows,
                   RkOwner owner, RkPois** out) noexcept {
  return guard([&] {
    replace(out, new RkPois(PoiVersion::patch(old->version, to_ids<PoiId>(ids, count),
                                              std::move(rows->rows), to_core(owner))));
  });
}

bool rk_pois_attach(RkHashes hashes, RkOwner owner, int32_t srid, RkPois** out) noexcept {
  return guard([&] { hand_over(PoiSet::attach(hashes.first, to_core(owner), srid), out); });
}

bool rk_pois_share(const RkPois* pois, RkPois** out) noexcept {
  return guard([&] {
    pois->version->base()->touch();
    replace(out, new RkPois(pois->version));
  });
}

RkHashes rk_pois_hashes(const RkPois* pois) noexcept { return {pois->version->base()->hash(), 0}; }

bool rk_pois_are_patched(const RkPois* pois) noexcept { return pois->version->has_delta(); }

uint64_t rk_pois_count(const RkPois* pois) noexcept { return pois->version->base()->rows().size(); }

RkKey rk_pois_key(const RkPois* pois, int64_t id) noexcept {
  return to_key(pois->version->key_of(PoiId{id}));
}

RkKey rk_poi_index_key(const RkPoiIndex* poi_index, int64_t id) noexcept {
  return to_key(poi_index->poi_index->pois().key_of(PoiId{id}));
}

bool rk_index_pois(const RkNetwork* network, const RkPois* pois, const RkPoiIndex* earlier,
                   RkPoiIndex** out) noexcept {
  return guard([&] {
    std::shared_ptr<PoiIndex> poi_index = earlier != nullptr ? earlier->poi_index : nullptr;
    if (!poi_index || !poi_index->is_of(*network->network, *pois->version))
      poi_index = std::make_shared<PoiIndex>(network->network, pois->version, poi_index.get());
    replace(out, new RkPoiIndex(std::move(poi_index)));
  });
}

bool rk_unsnapped(RkPoiIndex* poi_index, RkUnsnapped by_kind[RK_AT_POINT + 1]) noexcept {
  return guard([&] {
    for (const auto& [count, example] : poi_index->poi_index->unsnapped()) {
      const Place& place = example.place;
      *by_kind++ = {count,
                    static_cast<int64_t>(example.id),
                    {static_cast<RkPlaceKind>(place.kind),
                     place.id,
                     {place.point.x, place.point.y},
                     static_cast<RkSide>(place.side),
                     place.delay,
                     place.has_height,
                     place.height,
                     place.dx,
                     place.dy}};
    }
  });
}
