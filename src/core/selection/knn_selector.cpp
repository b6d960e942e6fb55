#include "core/selection/knn_selector.h"

#include "core/base/by_name.h"
#include "core/graph/graph.h"
#include "core/hierarchy/buckets.h"
#include "core/hierarchy/knn_table.h"
#include "core/hierarchy/metric.h"
#include "core/indexes/labels.h"
#include "core/search/straight_line.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

// Measured on the networks of the benchmark. Only their rough size matters.
constexpr double buckets_per_poi = 150;
constexpr double table_per_node = 13;

double bucket_work(double k) { return 30 + 4 * k; }

double node_count_of(const Network& network) { return static_cast<double>(network.node_count()); }

constexpr size_t gigabyte = size_t{1} << 30;

size_t room(const PoiLayer& layer) {
  const SharedCache* shared_cache = layer.network().owner().shared_cache;
  return shared_cache != nullptr ? shared_cache->capacity() : gigabyte;
}

// The table must leave room in the cache for the network and the hierarchy. Under turn rules, about
// as many nodes have a list of their own as there are vertices.
bool table_fits(const PoiLayer& layer) {
  return layer.network().topology().vertex_count() * 3 * sizeof(KnnTable::List) <= room(layer);
}

// A POI is in about a hundred buckets. Small ones are worth a connection's own memory.
bool buckets_fit(const PoiLayer& layer) {
  return layer.pois().size() * 100 * sizeof(Hit) <= std::max(room(layer), gigabyte);
}

// Whether POIs that are spread evenly would lie so close that the wavefront is quicker than an
// upward search. A set whose buckets cost next to nothing gets them anyway.
bool is_crowded(const Network& network, size_t pois, double k) {
  const auto count = static_cast<double>(pois);
  return buckets_per_poi * count > registered_allowance &&
         k * node_count_of(network) / count < 10 + 2 * k;
}

// With a handful of POIs on a large network an upward search goes all the way up, and reading a
// label is quicker. Labels are too large to build for that, but somebody may have asked for them by
// name.
bool labels_serve(PoiLayer& layer) {
  Network& network = layer.network();
  const size_t count = layer.pois().size();
  if (count > 32 || network.node_count() < 1000 * (count + 1)) return false;
  if (network.peek<Labels>(Direction::outbound) == nullptr ||
      network.peek<Labels>(Direction::inbound) == nullptr)
    return false;
  const StraightLine* line = network.peek<StraightLine>();
  return line != nullptr && line->tightness >= 0.6;
}

}  // namespace

KnnSelector::KnnSelector(PoiLayer& layer, Direction direction)
    : layer_(layer), direction_(direction), network_price_(hierarchy_price(layer.network())) {
  const bool has_hierarchy = network_price_ == 0;
  has_labels_ = has_hierarchy && labels_serve(layer);
  if (has_hierarchy && layer.peek<KnnTable>(direction) != nullptr)
    table_price_ = 0;
  else
    table_price_ =
        table_fits(layer) ? table_per_node * node_count_of(layer.network()) + 1000 : unreachable;
  if (has_hierarchy && layer.peek<Buckets>(direction) != nullptr)
    buckets_price_ = 0;
  else
    buckets_price_ = buckets_fit(layer)
                         ? buckets_per_poi * static_cast<double>(layer.pois().size() + 1)
                         : unreachable;
}

void KnnSelector::record_work(uint64_t settled) noexcept {
  if (method_ == Method::unset || method_ == Method::table) return;
  if (method_ == Method::steered) settled += settled / 2;  // each is that much more work
  const bool indexed = method_ == Method::buckets || method_ == Method::labels;
  const double work = indexed ? bucket_work_ : static_cast<double>(settled);
  const double by_buckets = std::max(0.0, work - bucket_work_);
  const bool table_would_help = table_serves_ && table_price_ != unreachable;
  const double by_table = table_would_help ? work - by_buckets : 0;
  ++searches_;
  layer_.network().forgone_savings += by_buckets + by_table;
  for (PoiLayer::ForgoneSavings* forgone_savings :
       {&forgone_savings_, &layer_.forgone_savings(direction_)}) {
    forgone_savings->buckets += by_buckets;
    forgone_savings->table += by_table;
  }
}

KnnSelector::Method KnnSelector::best_method(double more_to_come) {
  Network& network = layer_.network();
  const PoiLayer::ForgoneSavings& past = layer_.forgone_savings(direction_);
  const double ahead = searches_ > 0 ? more_to_come / searches_ : 0;
  const double credit = forgone_savings_.buckets * ahead + allowance(network.owner());

  // Crowded POIs may yet all be far from the origins, which only the searches can show.
  const bool expands = buckets_price_ == unreachable ||
                       (crowded_ && past.buckets + forgone_savings_.buckets * ahead <
                                        std::max(buckets_price_, registered_allowance));
  const Method table = expands ? Method::table_alone : Method::table;
  if (table_serves_ && table_price_ == 0) return table;

  const bool table_may_come = table_serves_ && table_price_ != unreachable;
  if (buckets_price_ == unreachable && !table_may_come) return Method::wavefront;

  if (network_price_ > 0) {
    if (network.forgone_savings + credit + forgone_savings_.table * ahead < network_price_)
      return Method::wavefront;
    if (!network.get<Hierarchy>().usable) {
      network_price_ = unreachable;
      return Method::wavefront;
    }
    network.get<Metric>();
    network_price_ = 0;
  }
  if (table_serves_ && past.table + forgone_savings_.table * ahead >= table_price_) {
    layer_.get<KnnTable>(direction_);
    table_price_ = 0;
    return table;
  }
  if (has_labels_) return Method::labels;
  if (expands || past.buckets + credit < buckets_price_) return Method::wavefront;
  buckets_price_ = 0;
  return Method::buckets;
}

const Algorithm& KnnSelector::algorithm_for(Method method) const {
  static constexpr Algorithm table_alone{"hierarchy", make_table_then_ine};
  if (method == Method::table_alone) return table_alone;
  if (method == Method::steered) return by_name<Algorithm>(algorithms, "swh");
  if (method == Method::labels) return by_name<Algorithm>(algorithms, "ier_labels");
  return by_name<Algorithm>(algorithms, method == Method::wavefront ? "ine" : "hierarchy");
}

bool KnnSelector::select(const Query& query, uint64_t more_to_come) {
  bucket_work_ = bucket_work(query.expected);
  table_serves_ = query.expected < KnnTable::width && query.wanted->passes_all();
  crowded_ = is_crowded(layer_.network(), layer_.pois().size() - query.wanted->rejected_count(),
                        query.expected);
  Method method = best_method(static_cast<double>(more_to_come));
  if (method == Method::wavefront && query.wanted->passes_all() &&
      swh_beats_ine(layer_.network(), layer_.pois().size(), query.expected))
    method = Method::steered;
  if (method == method_) return false;
  method_ = method;
  algorithm_ = &algorithm_for(method);
  return true;
}

void KnnSelector::warm(PoiLayer& layer, Direction direction) {
  layer.get<Targets>(direction);
  const bool crowded =
      !buckets_fit(layer) || is_crowded(layer.network(), layer.pois().size(), 1000);
  const bool uses_hierarchy =
      (!crowded || table_fits(layer)) && layer.network().get<Hierarchy>().usable;
  if (crowded || !uses_hierarchy) layer.network().get<Graph>(direction);
  if (!uses_hierarchy) return;
  if (!crowded) layer.get<Buckets>(direction);
  if (table_fits(layer)) layer.get<KnnTable>(direction);
}

}  // namespace roadknn
