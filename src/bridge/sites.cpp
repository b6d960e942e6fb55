// network_best_sites.
#include "bridge/many.h"
#include "bridge/objects.h"
#include "core/base/error.h"
#include "core/siting/best_sites.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

std::vector<double> weights_by_poi(const PoiRows& demand, std::span<const RkWeight> given) {
  std::vector<double> weights(demand.size(), 1);
  std::vector<bool> is_given(demand.size());
  for (const RkWeight& row : given) {
    stop::poll();
    const Poi poi = demand.find(PoiId{row.id});
    if (poi == none) continue;
    if (is_given[poi] && weights[poi] != row.weight)
      throw Error(Fault::bad_data,
                  "demand point " + std::to_string(row.id) + " has more than one weight",
                  "Rows that share an id are the entrances of one place. Give them all its weight, "
                  "or give each an id of its own.");
    is_given[poi] = true;
    weights[poi] = row.weight;
  }
  return weights;
}

class SiteCursor : public RkCursor {
 public:
  SiteCursor(const RkQuery& query, const RkSiting& siting)
      : candidates_(siting.candidates->poi_index->layer()) {
    const std::shared_ptr<PoiLayer> demand = siting.demand->poi_index->layer();
    const std::shared_ptr<PoiLayer> existing =
        siting.existing != nullptr ? siting.existing->poi_index->layer() : nullptr;
    const std::vector<double> weights =
        weights_by_poi(demand->pois(), {siting.weights, siting.weight_count});
    sites_ = best_sites({*candidates_, *demand, weights, existing.get(), k_of(query),
                         siting.minimize_worst ? SiteObjective::max : SiteObjective::sum,
                         query.max_cost, direction_of(query)});
  }

  bool next(RowWriter row) override {
    if (next_ == sites_.size()) return false;
    const OpenedSite& site = sites_[next_++];
    row << candidates_->pois().ids[site.candidate] << site.demand << site.cost;
    return true;
  }

 private:
  std::shared_ptr<PoiLayer> candidates_;
  std::vector<OpenedSite> sites_;
  size_t next_ = 0;
};

}  // namespace

bool rk_sites_open(const RkQuery* query, const RkSiting* siting, RkCursor** out) noexcept {
  return make<SiteCursor>(out, *query, *siting);
}
