// POIs that change: a large indexed base, and a small delta of the POIs that differ from it. A
// change takes time in proportion to the delta, which is merged into a new base now and then.
#pragma once

#include "core/pois/poi_set.h"

namespace roadknn {

class PoiVersion {
 public:
  explicit PoiVersion(std::shared_ptr<PoiSet> base)
      : owner_(base->owner()), base_(std::move(base)) {}

  // The version in which the POIs `ids` are now `rows`; those without a row are gone.
  static std::shared_ptr<PoiVersion> patch(const std::shared_ptr<PoiVersion>& old,
                                           std::span<const PoiId> ids, std::vector<PoiRow> rows,
                                           const Owner& owner);

  // The same POIs, never to be published, with those of the base that are `moved` (ascending) in
  // the delta.
  std::shared_ptr<PoiVersion> private_copy(std::span<const Poi> moved) const;

  const std::shared_ptr<PoiSet>& base() const { return base_; }

  // The ids that were added, moved or removed since the base, in ascending order; and the present
  // rows of those POIs.
  const std::vector<PoiId>& changed() const { return changed_; }
  const std::shared_ptr<PoiSet>& delta() const { return delta_; }
  bool has_delta() const { return !changed_.empty(); }

  // Whether a POI that exists has exactly one entrance.
  bool has_one_place(PoiId id) const;

  // See PoiRow::key. Nothing if there is no such POI.
  std::optional<std::string_view> key_of(PoiId id) const;

  // Makes the delta part of the base.
  void merge_delta();

  // The work that searches could have saved if the delta had been merged.
  double forgone_savings = 0;

 private:
  Owner owner_;
  std::shared_ptr<PoiSet> base_;
  std::vector<PoiId> changed_;
  std::shared_ptr<PoiSet> delta_;
};

}  // namespace roadknn
