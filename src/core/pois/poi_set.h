// A table of POIs, origins or targets as it was read, before it meets a network.
#pragma once

#include "core/spatial/locator.h"

namespace roadknn {

struct PoiRow {
  PoiId id;
  Place place;  // a point is in the network's SRID
};

struct PoiRows {
  static constexpr PartInfo info{"pois", Basis::topology};

  Array<PoiId> ids;     // ascending and distinct
  Lists<Place> places;  // each POI's entrances

  size_t size() const { return ids.size(); }

  // The id's index, or `none`.
  Poi find(PoiId id) const {
    const PoiId* at = std::ranges::lower_bound(ids, id);
    return at != ids.end() && *at == id ? static_cast<Poi>(at - ids.begin()) : none;
  }

  auto fields() { return std::tie(ids, places); }
};

class PoiSet {
 public:
  // Rows that share an id are entrances to one POI.
  static std::shared_ptr<PoiSet> build(std::vector<PoiRow> rows, const Owner& owner = {},
                                       int32_t srid = 0);

  // Null if the store no longer has that set.
  static std::shared_ptr<PoiSet> attach(Stamp stamp, const Owner& owner, int32_t srid);

  PoiSet(const Owner& owner, Stamp stamp, int32_t srid) : shelf_(owner, stamp), srid_(srid) {}

  const PoiRows& rows() const { return *rows_; }
  const Owner& owner() const { return shelf_.owner(); }
  Stamp stamp() const { return shelf_.stamp(); }
  int32_t srid() const { return srid_; }

  // Tells the store that this set is in use.
  void touch() { shelf_.peek<PoiRows>(srid_); }

 private:
  Shelf shelf_;
  int32_t srid_;
  const PoiRows* rows_ = nullptr;
};

}  // namespace roadknn
