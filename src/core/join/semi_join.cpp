#include "core/join/semi_join.h"

#include <utility>

#include "core/base/by_name.h"
#include "core/base/sort.h"
#include "core/hierarchy/buckets.h"
#include "core/nearest/wavefront_hint.h"

namespace roadknn {
namespace {

constexpr Algorithm join_algorithms[] = {
    {"hierarchy", nullptr}, {"ine", make_ine}, {"swh", make_swh}, {"lbc", make_lbc}};

// A whole join by `ine` settles each vertex once, so no index is worth building for it, and buckets
// that are there help only while both sides are small beside the network.
std::string_view choose(const Sides& sides, uint32_t k) {
  Network& network = sides.targets.network();
  const size_t targets = sides.targets.pois().size();
  const size_t places = sides.sources.pois().size() + targets;
  if (50 * places < network.topology().vertex_count() &&
      sides.targets.peek<Buckets>(sides.direction) != nullptr)
    return "hierarchy";
  const bool few_sources = sides.sources.pois().size() <= 100;
  return few_sources && swh_beats_ine(network, targets, k == none ? 1 : k) ? "swh" : "ine";
}

bool later(const Pair& a, const Pair& b) {
  return std::tie(a.key, a.target, a.source) > std::tie(b.key, b.target, b.source);
}

struct SweepPoint {
  double fraction;
  bool is_target;
  Poi poi;

  auto operator<=>(const SweepPoint&) const = default;
};

// Pairs each target with the best source that it can be reached from in the order of `stops`.
// Whichever of two sources is better where the second stands is better from there on.
void sweep(std::span<const SweepPoint> stops, Cost street, std::vector<Pair>& pairs) {
  const SweepPoint* best = nullptr;
  for (const SweepPoint& stop : stops) {
    if (best == nullptr) {
      if (!stop.is_target) best = &stop;
      continue;
    }
    const Cost cost = along({street, street}, best->fraction, stop.fraction);
    if (!stop.is_target && (cost > 0 || stop.poi < best->poi)) best = &stop;
    if (stop.is_target && cost != unreachable) pairs.push_back({cost, stop.poi, best->poi});
  }
}

}  // namespace

SemiJoin::SemiJoin(PoiLayer& origins, PoiLayer& pois, const JoinRequest& request)
    : among_(request.among ? PoiFilter::only(pois.pois(), *request.among) : PoiFilter()),
      once_per_(request.once_per),
      sides_(once_per_ == OncePer::poi
                 ? Sides{origins, all_, pois, among_, request.direction}
                 : Sides{pois, among_, origins, all_, reverse(request.direction)}),
      max_cost_(request.max_cost),
      seen_(sides_.targets.pois().size()) {
  const auto& algorithm = by_name<Algorithm>(
      join_algorithms, request.algorithm == "auto" ? choose(sides_, request.k) : request.algorithm);
  algorithm_ = algorithm.name;
  pairs_ = algorithm.make != nullptr ? wavefront_pairs(sides_, algorithm.make, max_cost_, counters_)
                                     : hierarchy_pairs(sides_, counters_);
  const auto unsnapped = static_cast<size_t>(std::ranges::count_if(
      sides_.targets.get<Placement>().unsnapped, std::cref(sides_.wanted_targets)));
  left_ = std::min<size_t>(
      request.k, sides_.targets.pois().size() - sides_.wanted_targets.rejected_count() - unsnapped);
  pair_within_edges();
}

void SemiJoin::pair_within_edges() {
  const Placement& sources = sides_.sources.get<Placement>();
  const Placement& targets = sides_.targets.get<Placement>();
  std::vector<SweepPoint> stops;
  Edge edge = none;
  for (const Placement::Inside& each : sources.on_edge.all()) {
    stop::poll();
    if (std::exchange(edge, each.edge) == each.edge || targets.on_edge[edge].empty()) continue;
    stops.clear();
    for (const Placement::Inside& source : sources.on_edge[edge])
      if (sides_.wanted_sources(source.poi)) stops.push_back({source.fraction, false, source.poi});
    for (const Placement::Inside& target : targets.on_edge[edge])
      stops.push_back({target.fraction, true, target.poi});

    const EdgeCost street = street_cost(sides_.targets.network(), edge, sides_.direction);
    for (const Cost way : {street.forward, street.backward}) {
      sort_long(stops, std::less());
      sweep(stops, way, same_edge_);
      for (SweepPoint& stop : stops) stop.fraction = -stop.fraction;
    }
  }
  sort_long(same_edge_, later);
}

// Takes all the pairs of the next cost, from the search and from within edges.
void SemiJoin::fill_ties() {
  Cost bound = same_edge_.empty() ? max_cost_ : std::min(max_cost_, same_edge_.back().key);
  pairs_->next(bound, ties_);
  if (!ties_.empty()) bound = ties_.front().key;
  for (; !same_edge_.empty() && same_edge_.back().key <= bound; same_edge_.pop_back())
    ties_.push_back(same_edge_.back());
  // Rounding in a lower bound can put two costs out of order in their last digit.
  floor_ = std::max(floor_, bound);
  for (Pair& pair : ties_) pair.key = floor_;
  sort_long(ties_, later);
}

std::optional<JoinRow> SemiJoin::next() {
  while (left_ > 0) {
    stop::poll();
    if (ties_.empty()) fill_ties();
    if (ties_.empty()) break;
    const Pair pair = ties_.back();
    ties_.pop_back();
    if (!sides_.wanted_targets(pair.target) || !seen_.insert(pair.target)) continue;

    --left_;
    const PoiId source = sides_.sources.pois().ids[pair.source];
    const PoiId target = sides_.targets.pois().ids[pair.target];
    return once_per_ == OncePer::poi ? JoinRow{source, target, pair.key}
                                     : JoinRow{target, source, pair.key};
  }
  return {};
}

}  // namespace roadknn
