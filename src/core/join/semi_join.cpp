#include "core/join/semi_join.h"

#include <utility>

#include "core/base/by_name.h"
#include "core/base/sort.h"
#include "core/selection/choices.h"

namespace roadknn {
namespace {

constexpr Algorithm join_algorithms[] = {{"hierarchy", nullptr},
                                         {"ine", make_ine},
                                         {"swh", make_swh},
                                         {"lbc", make_lbc},
                                         {"swh_landmarks", make_swh_landmarks},
                                         {"lbc_landmarks", make_lbc_landmarks}};

bool later(const Pair& a, const Pair& b) {
  return std::tie(a.key, a.target, a.source) > std::tie(b.key, b.target, b.source);
}

struct SweepPoint : Placement::OnEdge {
  bool is_target;
};

// Pairs each target on an edge with its cheapest source along one traversal of the edge. It is
// enough to remember one source: if an earlier source is cheaper than a later one at the later
// one's position, it stays cheaper for the rest of the edge.
void sweep(std::vector<SweepPoint>& points, const Traversal& way, std::vector<Pair>& pairs) {
  sort_long(points, [&](const SweepPoint& a, const SweepPoint& b) {
    if (a.fraction != b.fraction) return (a.fraction < b.fraction) == way.towards_head;
    return !a.is_target && b.is_target;
  });
  const SweepPoint* best = nullptr;
  for (const SweepPoint& point : points) {
    if (!agree(point.heading, way.heading)) continue;
    const Cost cost = best != nullptr
                          ? best->access_cost + way.between(best->fraction, point.fraction)
                          : unreachable;
    if (point.is_target) {
      if (cost != unreachable) pairs.push_back({cost + point.access_cost, point.poi, best->poi});
    } else if (best == nullptr ||
               std::pair(point.access_cost, point.poi) < std::pair(cost, best->poi)) {
      best = &point;
    }
  }
}

}  // namespace

SemiJoin::SemiJoin(PoiLayer& origins, PoiLayer& pois, const JoinRequest& request)
    : among_(request.among ? PoiFilter::only(pois.pois(), *request.among) : PoiFilter()),
      once_per_(request.once_per),
      input_(once_per_ == OncePer::poi
                 ? JoinInput{origins, all_, pois, among_, request.direction}
                 : JoinInput{pois, among_, origins, all_, reverse(request.direction)}),
      max_cost_(request.max_cost),
      seen_(input_.targets.pois().size()) {
  const auto& algorithm = by_name<Algorithm>(
      join_algorithms,
      request.algorithm == "auto"
          ? choose_semi_join_algorithm(input_.sources, input_.targets, input_.direction, request.k)
          : request.algorithm);
  algorithm_ = algorithm.name;
  pairs_ = algorithm.make != nullptr ? wavefront_pairs(input_, algorithm.make, max_cost_, counters_)
                                     : hierarchy_pairs(input_, counters_);
  const auto unsnapped = static_cast<size_t>(std::ranges::count_if(
      input_.targets.get<Placement>().unsnapped, std::cref(input_.wanted_targets)));
  left_ = std::min<size_t>(
      request.k, input_.targets.pois().size() - input_.wanted_targets.rejected_count() - unsnapped);
  pair_within_edges();
}

void SemiJoin::pair_within_edges() {
  const Placement& sources = input_.sources.get<Placement>();
  const Placement& targets = input_.targets.get<Placement>();
  std::vector<SweepPoint> points;
  Edge edge = none;
  for (const Placement::OnEdge& each : sources.on_edge.all()) {
    stop::poll();
    if (std::exchange(edge, each.edge) == each.edge || targets.on_edge[edge].empty()) continue;
    points.clear();
    for (const Placement::OnEdge& source : sources.on_edge[edge])
      if (input_.wanted_sources(source.poi)) points.push_back({source, false});
    for (const Placement::OnEdge& target : targets.on_edge[edge]) points.push_back({target, true});

    // On a closed street, only points that coincide are paired.
    const Traversals ways(input_.targets.network(), edge, input_.direction);
    for (const Traversal& way : ways) sweep(points, way, same_edge_);
    if (ways.size() == 0) sweep(points, {none, Heading::either, true, unreachable}, same_edge_);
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
    if (!input_.wanted_targets(pair.target) || !seen_.insert(pair.target)) continue;

    --left_;
    const PoiId source = input_.sources.pois().ids[pair.source];
    const PoiId target = input_.targets.pois().ids[pair.target];
    return once_per_ == OncePer::poi ? JoinRow{source, target, pair.key}
                                     : JoinRow{target, source, pair.key};
  }
  return {};
}

}  // namespace roadknn
