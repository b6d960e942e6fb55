// A table of POIs, origins or targets as it was read, before it meets a network.
#pragma once

#include <string_view>

#include "core/snapping/locator.h"

namespace roadknn {

struct PoiRow {
  PoiId id;
  Place place;                // a point is in the network's SRID
  std::string_view key = {};  // the text or uuid that `id` stands for, if any
};

struct PoiRows {
  static constexpr PartInfo info{"pois", Dependency::topology};

  Array<PoiId> ids;     // ascending and distinct
  Lists<Place> places;  // each POI's entrances
  Lists<char> keys;     // each POI's, or none at all

  size_t size() const { return ids.size(); }

  // The id's index, or `none`.
  Poi find(PoiId id) const {
    const PoiId* at = std::ranges::lower_bound(ids, id);
    return at != ids.end() && *at == id ? static_cast<Poi>(at - ids.begin()) : none;
  }

  std::string_view key(Poi poi) const {
    return keys.size() > 0 ? std::string_view(keys[poi].data(), keys[poi].size()) : "";
  }

  auto fields() { return std::tie(ids, places, keys); }
};

class PoiSet {
 public:
  // Rows that share an id are entrances to one POI.
  static std::shared_ptr<PoiSet> build(std::vector<PoiRow> rows, const Owner& owner = {},
                                       int32_t srid = 0);

  // Null if the shared cache no longer has that set.
  static std::shared_ptr<PoiSet> attach(ContentHash hash, const Owner& owner, int32_t srid);

  PoiSet(const Owner& owner, ContentHash hash, int32_t srid) : cache_(owner, hash), srid_(srid) {}

  const PoiRows& rows() const { return *rows_; }
  const Owner& owner() const { return cache_.owner(); }
  ContentHash hash() const { return cache_.hash(); }
  int32_t srid() const { return srid_; }

  // Tells the shared cache that this set is in use.
  void touch() { cache_.peek<PoiRows>(srid_); }

 private:
  PartCache cache_;
  int32_t srid_;
  const PoiRows* rows_ = nullptr;
};

}  // namespace roadknn
