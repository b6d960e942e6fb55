// network_isochrones.
#include "core/isochrones/isochrones.h"

#include "bridge/origin_cursor.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

class IsochroneCursor : public OriginCursor {
 public:
  IsochroneCursor(const RkQuery& query, std::span<const double> limits, double width)
      : network_(query.network->network),
        isochrones_(*network_, direction_of(query), width),
        limits_(limits.begin(), limits.end()) {
    std::ranges::sort(limits_);
    limits_.erase(std::unique(limits_.begin(), limits_.end()), limits_.end());
    next_limit_ = limits_.size();
  }

  bool add(int64_t id, std::span<const RkPosition> entrances) override {
    origin_id_ = id;
    next_limit_ = 0;
    isochrones_.start(to_positions(entrances.data(), entrances.size()));
    return false;
  }

  bool next(RowWriter row) override {
    if (next_limit_ == limits_.size()) return false;
    const Cost limit = limits_[next_limit_++];
    isochrones_.extend_to(limit);
    area_.room = isochrones_.room_for_area();
    streets_.room = isochrones_.room_for_streets();
    row << origin_id_ << limit << area_ << streets_;
    return true;
  }

  Report report() const override { return {"stepping", isochrones_.counters()}; }

 private:
  std::shared_ptr<Network> network_;
  Isochrones isochrones_;
  Deferred area_{[this](std::byte* to) { return isochrones_.write_area(to); }};
  Deferred streets_{[this](std::byte* to) { return isochrones_.write_streets(to); }};
  std::vector<Cost> limits_;
  int64_t origin_id_ = 0;
  size_t next_limit_ = 0;
};

}  // namespace

bool rk_isochrones_open(const RkQuery* query, const double* max_costs, size_t count, double width,
                        RkCursor** out) noexcept {
  return make<IsochroneCursor>(out, *query, std::span(max_costs, count), width);
}
