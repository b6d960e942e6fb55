#pragma once

#include "core/pois/poi_set.h"

namespace roadknn {

// The POIs that a query may return. The default lets all of them through.
class PoiFilter {
 public:
  PoiFilter() = default;

  // Ids that `pois` does not have are ignored.
  static PoiFilter only(const PoiRows& pois, std::span<const PoiId> ids) {
    PoiFilter filter;
    filter.rejected_.assign(pois.size(), true);
    filter.rejected_count_ = pois.size();
    filter.set(pois, ids, false);
    return filter;
  }

  void reject(const PoiRows& pois, std::span<const PoiId> ids) {
    rejected_.resize(pois.size());
    set(pois, ids, true);
  }

  // Needs a filter that rejects something already.
  void reject_too(const Array<Poi>& pois) {
    for (const Poi poi : pois) set(poi, true);
  }

  bool operator()(Poi poi) const { return rejected_count_ == 0 || !rejected_[poi]; }
  bool passes_all() const { return rejected_count_ == 0; }
  size_t rejected_count() const { return rejected_count_; }

 private:
  void set(const PoiRows& pois, std::span<const PoiId> ids, bool rejected) {
    for (const PoiId id : ids) {
      stop::poll();
      if (const Poi poi = pois.find(id); poi != none) set(poi, rejected);
    }
  }

  void set(Poi poi, bool rejected) {
    if (rejected_[poi] == rejected) return;
    rejected_[poi] = rejected;
    rejected_count_ = rejected ? rejected_count_ + 1 : rejected_count_ - 1;
  }

  std::vector<bool> rejected_;
  size_t rejected_count_ = 0;
};

}  // namespace roadknn
