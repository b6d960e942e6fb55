// idsj.
#include "bridge/objects.h"
#include "core/join/semi_join.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

class IdsjCursor : public RkCursor {
 public:
  IdsjCursor(const RkQuery& query, const RkPoiIndex& origins, OncePer once_per)
      : origins_(origins.poi_index->layer()),
        pois_(query.pois->poi_index->layer()),
        join_(*origins_, *pois_,
              {once_per, direction_of(query), query.algorithm, k_of(query), query.max_cost,
               among_of(query)}) {}

  bool next(RowWriter row) override {
    const std::optional<JoinRow> pair = join_.next();
    if (pair) row << ++rank_ << pair->origin << pair->poi << pair->cost;
    return pair.has_value();
  }

  Report report() const override { return {join_.algorithm(), join_.counters()}; }

 private:
  std::shared_ptr<PoiLayer> origins_, pois_;
  SemiJoin join_;
  uint32_t rank_ = 0;
};

}  // namespace

bool rk_idsj_open(const RkQuery* query, const RkPoiIndex* origins, bool once_per_origin,
                  RkCursor** out) noexcept {
  return make<IdsjCursor>(out, *query, *origins, once_per_origin ? OncePer::origin : OncePer::poi);
}
