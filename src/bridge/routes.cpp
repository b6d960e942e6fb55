// knn_paths, network_paths, network_cost and network_length.
#include "bridge/objects.h"
#include "core/routes/lengths.h"
#include "core/routes/target_routes.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

// The columns `edges` and `geom`.
class RouteColumns {
 public:
  void write(RowWriter& row, const Topology& topology, const Route& route) {
    edges_.reset();
    geometry_.reset();
    if (topology.layout.has_ids) edges_ = route.edge_ids(topology);
    if (const std::vector<Point> line = route.line(topology); !line.empty())
      geometry_ = write_ewkb(line, topology.layout.frame.srid);
    row << edges_ << geometry_;
  }

 private:
  std::optional<std::vector<EdgeId>> edges_;
  std::optional<std::vector<std::byte>> geometry_;
};

struct Departure {
  Position origin;
  Cost cost = unreachable;
};

// Which of an origin's entrances is the best for a target.
Departure best_departure(Router& router, std::span<const Position> origins,
                         std::span<const Position> target) {
  Departure best;
  for (const Position& origin : origins) {
    router.start(origin);
    if (const Cost cost = router.cost(target); cost < best.cost) best = {origin, cost};
  }
  return best;
}

// Adds a route to each row of knn_network. Its report is of that search alone.
class KnnPathsCursor : public RkCursor {
 public:
  explicit KnnPathsCursor(const RkQuery& query)
      : poi_index_(query.pois->poi_index), router_(poi_index_->network(), direction_of(query)) {}

  RkCursor** nearest() { return &nearest_.cursor; }

  void start(std::vector<Position> origins) {
    origins_ = std::move(origins);
    if (origins_.size() == 1) router_.start(origins_.front());
  }

  bool next(RowWriter row) override {
    std::array<RkValue, 3> found{};
    if (!nearest_.cursor->next(RowWriter(found.data()))) return false;
    const auto& [rank, poi, cost] = found;
    const std::span<const Position> entrances = poi_index_->entrances(PoiId{poi.integer});
    if (origins_.size() > 1) router_.start(best_departure(router_, origins_, entrances).origin);
    row << rank.integer << poi.integer << cost.real;
    columns_.write(row, poi_index_->network().topology(), router_.route(entrances));
    return true;
  }

  Report report() const override {
    return nearest_.cursor != nullptr ? nearest_.cursor->report() : Report{};
  }

 private:
  struct Owned {
    RkCursor* cursor = nullptr;
    ~Owned() { rk_free(cursor); }
  };

  std::shared_ptr<PoiIndex> poi_index_;
  Owned nearest_;
  Router router_;
  std::vector<Position> origins_;
  RouteColumns columns_;
};

class TargetsCursor : public RkCursor {
 public:
  TargetsCursor(const RkQuery& query, RkPosition origin, const RkPoiIndex& targets)
      : targets_(targets.poi_index->layer()),
        routes_(*targets_, to_core(origin), direction_of(query), query.algorithm) {}

  bool next(RowWriter row) override {
    const std::optional<Hit> hit = routes_.next();
    if (!hit) return false;
    row << targets_->pois().ids[hit->poi] << hit->cost;
    columns_.write(row, targets_->network().topology(), routes_.route(hit->poi));
    return true;
  }

  Report report() const override { return {routes_.algorithm(), routes_.counters()}; }

 private:
  std::shared_ptr<PoiLayer> targets_;
  TargetRoutes routes_;
  RouteColumns columns_;
};

class CostCursor : public RkCursor {
 public:
  CostCursor(const RkQuery& query, bool gives_length)
      : network_(query.network->network),
        router_(*network_, Direction::outbound),
        gives_length_(gives_length) {
    if (gives_length) require_lengths(network_->topology());
  }

  void start(std::span<const Position> origins, std::span<const Position> target) {
    const auto [origin, cost] = best_departure(router_, origins, target);
    value_ = cost;
    if (!gives_length_ || cost == unreachable) return;
    if (origins.size() > 1) router_.start(origin);
    value_ = router_.route(target).metres(network_->topology());
  }

  bool next(RowWriter row) override {
    row << value_;
    return std::isfinite(std::exchange(value_, unreachable));
  }

  Report report() const override { return {router_.algorithm(), router_.counters()}; }

 private:
  std::shared_ptr<Network> network_;
  Router router_;
  bool gives_length_;
  double value_ = unreachable;
};

}  // namespace

bool rk_knn_paths_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<KnnPathsCursor>(out, *query) &&
         rk_knn_open(query, static_cast<KnnPathsCursor*>(*out)->nearest());
}

bool rk_knn_paths_start(RkCursor* cursor, const RkQuery* query, const RkPosition* entrances,
                        size_t count) noexcept {
  auto& paths = static_cast<KnnPathsCursor&>(*cursor);
  return rk_knn_start(*paths.nearest(), query, entrances, count) &&
         guard([&] { paths.start(to_positions(entrances, count)); });
}

bool rk_network_paths_open(const RkQuery* query, RkPosition origin, const RkPoiIndex* targets,
                           RkCursor** out) noexcept {
  return make<TargetsCursor>(out, *query, origin, *targets);
}

bool rk_cost_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<CostCursor>(out, *query, false);
}

bool rk_length_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<CostCursor>(out, *query, true);
}

bool rk_cost_start(RkCursor* cursor, const RkPosition* origin, size_t origin_count,
                   const RkPosition* target, size_t target_count) noexcept {
  return guard([&] {
    static_cast<CostCursor*>(cursor)->start(to_positions(origin, origin_count),
                                            to_positions(target, target_count));
  });
}
