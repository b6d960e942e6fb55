#include "core/selection/knn_selector.h"

#include <cmath>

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

double table_per_node(uint32_t size) { return 2 + KnnTable::widths[size] / 6.0; }

double bucket_work(double k) { return 30 + 4 * k; }

double node_count_of(const Network& network) { return static_cast<double>(network.node_count()); }

constexpr size_t gigabyte = size_t{1} << 30;

size_t room(const PoiLayer& layer) {
  const SharedCache* shared_cache = layer.network().owner().shared_cache;
  return shared_cache != nullptr ? shared_cache->capacity() : gigabyte;
}

// The table must leave room in the cache for the network and the hierarchy. The nodes with lists of
// their own are about those where streets close a cycle, and those that lie above a POI.
bool table_fits(const PoiLayer& layer, uint32_t size) {
  constexpr size_t network_per_node = 250;
  const size_t nodes = layer.network().node_count();
  const size_t vertices = layer.network().topology().vertex_count();
  const size_t cycles = std::max(layer.network().topology().edge_count(), vertices) - vertices;
  const size_t lists =
      std::min(nodes, 3 * cycles * nodes / (2 * vertices + 1) + 4 * layer.pois().size());
  return nodes * (network_per_node + sizeof(KnnTable::References)) +
             lists * KnnTable::widths[size] * KnnTable::entry_bytes <=
         room(layer);
}

// A repair copies the table. For each place in the lists, an edge lies on the way to a POI from
// about as many nodes as such a route has.
double repair_price(const PoiLayer& layer, uint32_t size, size_t changes) {
  const double nodes = node_count_of(layer.network());
  const double width = KnnTable::widths[size];
  const double route =
      std::sqrt(nodes * width / (static_cast<double>(layer.pois().size()) + width));
  return nodes * width / 32 + static_cast<double>(changes) * 10 * width * route;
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
  if (has_hierarchy && layer.peek<Buckets>(direction) != nullptr)
    buckets_price_ = 0;
  else
    buckets_price_ = buckets_fit(layer)
                         ? buckets_per_poi * static_cast<double>(layer.pois().size() + 1)
                         : unreachable;
}

// A wider table that is there already serves too.
void KnnSelector::price_table(uint32_t size) {
  table_size_ = size;
  table_price_ = unreachable;
  repair_.reset();
  if (size == none) return;
  for (uint32_t wider = size; wider < KnnTable::widths.size(); ++wider) {
    if (KnnTable::peek(layer_, direction_, wider) == nullptr) continue;
    table_price_ = 0;
    return;
  }
  if (!table_fits(layer_, size)) return;
  table_price_ = table_per_node(size) * node_count_of(layer_.network()) + 1000;
  if (!layer_.forgone_savings(direction_).is_past_repair[size])
    repair_ = KnnTableRepair::find(layer_, direction_, size);
}

void KnnSelector::record_work(uint64_t settled) noexcept {
  if (method_ == Method::unset) return;
  ++searches_;
  table_sufficed_ = method_ == Method::table || (method_ == Method::table_alone &&
                                                 static_cast<double>(settled) <= bucket_work_);
  if (table_sufficed_) return;
  if (method_ == Method::without_graph)
    layer_.network().settled_without_graph += static_cast<double>(settled);
  if (method_ == Method::steered || method_ == Method::without_graph)
    settled += settled / 2;  // each is that much more work
  const bool indexed = method_ == Method::buckets || method_ == Method::labels;
  const double work = indexed ? bucket_work_ : static_cast<double>(settled);
  const double by_buckets = std::max(0.0, work - bucket_work_);
  const double by_table = table_price_ != unreachable ? work - by_buckets : 0;
  layer_.network().forgone_savings += by_buckets + by_table;
  for (PoiLayer::ForgoneSavings* forgone_savings :
       {&forgone_savings_, &layer_.forgone_savings(direction_)}) {
    forgone_savings->buckets += by_buckets;
    if (table_size_ != none) forgone_savings->table[table_size_] += by_table;
  }
}

// A repair leaves a larger table and no hierarchy, so it must be clearly the cheaper.
bool KnnSelector::buy_repair(double savings) {
  if (!repair_) return false;
  const double price = repair_price(layer_, table_size_, repair_->change_count());
  if (2 * price > network_price_ + table_price_ || savings < price) return false;
  const bool is_repaired = repair_->run();
  repair_.reset();
  layer_.forgone_savings(direction_).is_past_repair[table_size_] = !is_repaired;
  return is_repaired;
}

KnnSelector::Method KnnSelector::best_method(double more_to_come) {
  Network& network = layer_.network();
  const PoiLayer::ForgoneSavings& past = layer_.forgone_savings(direction_);
  const double ahead = searches_ > 0 ? more_to_come / searches_ : 0;
  const double credit = forgone_savings_.buckets * ahead + allowance(network.owner());
  const double by_buckets = past.buckets + forgone_savings_.buckets * ahead;
  const bool table_may_come = table_price_ != unreachable;
  const double table_ahead = table_may_come ? forgone_savings_.table[table_size_] * ahead : 0;
  const double by_table = table_may_come ? past.table[table_size_] + table_ahead : 0;

  // Crowded POIs may yet all be far from the origins, which only the searches can show.
  const bool expands = buckets_price_ == unreachable ||
                       (crowded_ && by_buckets < std::max(buckets_price_, registered_allowance));
  if (table_price_ > 0 && buy_repair(by_buckets + by_table)) table_price_ = 0;
  if (table_price_ == 0 && network_price_ == 0)
    return expands ? Method::table_alone : Method::table;
  if (buckets_price_ == unreachable && !table_may_come) return Method::wavefront;

  if (network_price_ > 0) {
    const Method meanwhile = table_price_ == 0 ? Method::table_alone : Method::wavefront;
    if (network.forgone_savings + credit + table_ahead < network_price_) return meanwhile;
    if (!network.get<Hierarchy>().usable) {
      network_price_ = unreachable;
      return meanwhile;
    }
    network.get<Metric>();
    network_price_ = 0;
  }
  if (by_table >= table_price_) {
    if (table_price_ > 0) KnnTable::get(layer_, direction_, table_size_);
    table_price_ = 0;
    return expands ? Method::table_alone : Method::table;
  }
  if (has_labels_) return Method::labels;
  if (expands || past.buckets + credit < buckets_price_) return Method::wavefront;
  buckets_price_ = 0;
  return Method::buckets;
}

// Building the graph takes about as long as is lost by settling every node without it.
KnnSelector::Method KnnSelector::best_wavefront(const Query& query, uint64_t more_to_come) {
  Network& network = layer_.network();
  if (!has_graph_) {
    const double work = network.settled_without_graph + 100 * static_cast<double>(more_to_come);
    has_graph_ = !network.is_identity() || work >= node_count_of(network) ||
                 (method_ != Method::without_graph && network.peek<Graph>(direction_) != nullptr);
    if (!has_graph_) return Method::without_graph;
  }
  return query.wanted->passes_all() && swh_beats_ine(network, layer_.pois().size(), query.expected)
             ? Method::steered
             : Method::wavefront;
}

const Algorithm& KnnSelector::algorithm_for(Method method) const {
  static constexpr Algorithm table_alone{"hierarchy", make_table_then_ine};
  static constexpr Algorithm without_graph{"ine", make_ine_without_graph};
  if (method == Method::table_alone) return table_alone;
  if (method == Method::without_graph) return without_graph;
  if (method == Method::steered) return by_name<Algorithm>(algorithms, "swh");
  if (method == Method::labels) return by_name<Algorithm>(algorithms, "ier_labels");
  return by_name<Algorithm>(algorithms, method == Method::wavefront ? "ine" : "hierarchy");
}

bool KnnSelector::select(const Query& query, uint64_t more_to_come) {
  const bool passes_all = query.wanted->passes_all();
  if (table_sufficed_ && passes_all && query.expected == expected_) return false;
  expected_ = passes_all ? query.expected : 0;
  bucket_work_ = bucket_work(query.expected);
  if (const uint32_t size = passes_all ? KnnTable::size_for(layer_, query.expected) : none;
      size != table_size_)
    price_table(size);
  crowded_ = is_crowded(layer_.network(), layer_.pois().size() - query.wanted->rejected_count(),
                        query.expected);
  const bool had_table = table_price_ == 0;
  Method method = best_method(static_cast<double>(more_to_come));
  if (method == Method::wavefront) method = best_wavefront(query, more_to_come);
  if (method == method_ && had_table == (table_price_ == 0)) return false;
  method_ = method;
  algorithm_ = &algorithm_for(method);
  return true;
}

void KnnSelector::warm(PoiLayer& layer, Direction direction) {
  layer.get<Targets>(direction);
  const bool crowded =
      !buckets_fit(layer) || is_crowded(layer.network(), layer.pois().size(), 1000);
  const bool uses_hierarchy =
      (!crowded || table_fits(layer, 0)) && layer.network().get<Hierarchy>().usable;
  if (crowded || !uses_hierarchy) layer.network().get<Graph>(direction);
  if (!uses_hierarchy) return;
  if (!crowded) layer.get<Buckets>(direction);
  if (table_fits(layer, 0)) KnnTable::get(layer, direction, 0);
}

}  // namespace roadknn
