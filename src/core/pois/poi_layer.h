// One set of POIs on one version of a network, and the parts derived from the two.
#pragma once

#include "core/base/sparse_lists.h"
#include "core/pois/poi_set.h"

namespace roadknn {

struct Placement;
struct Targets;

class PoiLayer {
 public:
  // Whatever `earlier` has built for the same network is reused or patched, not built again.
  PoiLayer(std::shared_ptr<Network> network, std::shared_ptr<PoiSet> pois,
           const PoiLayer* earlier = nullptr);

  // The POIs of `open` on a network that has a closure. The layer borrows their positions, which
  // are wrong for the POIs `displaced` (ascending): a search must reject those.
  PoiLayer(std::shared_ptr<Network> network, std::shared_ptr<PoiLayer> open,
           std::vector<Poi> displaced);

  Network& network() const { return *network_; }
  const std::shared_ptr<Network>& shared_network() const { return network_; }
  const std::shared_ptr<PoiSet>& set() const { return pois_; }
  const PoiRows& pois() const { return pois_->rows(); }

  // As in Network. A part's dependency is `access` or `costs`.
  template <class Part>
  const Part& get(Direction direction = Direction::outbound) {
    if (is_borrowed<Part>()) return open_->get<Part>(direction);
    return network_->get<Part>(cache(Part::info.depends_on), *this, direction);
  }

  template <class Part>
  const Part* peek(Direction direction = Direction::outbound) {
    if (is_borrowed<Part>()) return open_->peek<Part>(direction);
    return network_->peek<Part>(cache(Part::info.depends_on), direction);
  }

  // The same two for a type that makes several parts. build(form) gets the direction to build for.
  template <class Part>
  const Part* peek_as(const PartInfo& info, Direction direction) {
    const Direction form = network_->form_of(info, direction);
    return cache(info.depends_on).template peek_as<Part>(info, static_cast<int32_t>(form));
  }

  template <class Part, class Build>
  const Part& get_as(const PartInfo& info, Direction direction, Build build) {
    const Direction form = network_->form_of(info, direction);
    return cache(info.depends_on)
        .template get_as<Part>(
            info, [&] { return build(form); }, static_cast<int32_t>(form));
  }

  // For the parts that these POIs have on the version of the network with that hash of its costs.
  std::shared_ptr<PartCache> cache_on_version(ContentHash costs) const {
    return std::make_shared<PartCache>(costed_->owner(), mix(costs, pois_->hash()));
  }

  // The part as it was before the POIs last changed, if it is there and still fits the network.
  template <class Part>
  const Part* predecessor(Direction direction = Direction::outbound) {
    const Dependency depends_on = Part::info.depends_on;
    if (!before_ || before_->network_->hash(depends_on) != network_->hash(depends_on))
      return nullptr;
    if constexpr (requires { Part::salt(*network_); })
      if (Part::salt(*before_->network_) != Part::salt(*network_)) return nullptr;
    return before_->peek<Part>(direction);
  }

  // For each POI, its index in the predecessors; `none` if it is new or has moved.
  std::vector<Poi> earlier_indexes() const;

  // The work that `auto` could have saved here with buckets, and with each size of answer table.
  struct ForgoneSavings {
    double buckets = 0;
    std::array<double, 4> table{};
    std::array<bool, 4> is_past_repair{};  // so that it is not tried again
  };
  ForgoneSavings& forgone_savings(Direction direction) {
    return forgone_savings_[static_cast<size_t>(direction)];
  }

 private:
  template <class Part>
  bool is_borrowed() const {
    return (std::is_same_v<Part, Placement> || std::is_same_v<Part, Targets>)&&open_ != nullptr;
  }

  PartCache& cache(Dependency depends_on) const {
    return depends_on == Dependency::costs ? *costed_ : *placed_;
  }

  std::shared_ptr<Network> network_;
  std::shared_ptr<PoiSet> pois_;
  std::shared_ptr<PartCache> placed_, costed_;
  std::shared_ptr<PoiLayer> before_;
  std::shared_ptr<PoiLayer> open_;  // null unless positions are borrowed
  std::vector<Poi> displaced_;
  std::array<ForgoneSavings, 2> forgone_savings_;
};

// Where the POIs are.
struct Placement {
  static constexpr PartInfo info{"placement", Dependency::access};
  static Placement build(PoiLayer& layer, Direction);

  struct OnEdge : EdgePoint {
    Poi poi;
  };

  Lists<Position> of_poi;
  SparseLists<OnEdge, &OnEdge::edge> on_edge;  // see each_edge_point()
  Array<Poi> unsnapped;                        // the POIs that have no position

  auto fields() { return std::tie(of_poi, on_edge, unsnapped); }
};

// The POIs as a search in one direction sees them: each is reached from a few seeds.
struct Targets {
  static constexpr PartInfo info{"targets", Dependency::costs, true};
  static Targets build(PoiLayer& layer, Direction direction);

  struct Entrance {
    Node node;
    Poi poi;
    Cost cost;
  };

  Lists<Seed> of_poi;
  SparseLists<Entrance, &Entrance::node> at;

  size_t poi_count() const { return of_poi.size(); }
  auto fields() { return std::tie(of_poi, at); }
};

}  // namespace roadknn
