// One set of POIs on one version of a network, and the parts derived from the two.
#pragma once

#include "core/base/sparse_lists.h"
#include "core/pois/poi_set.h"

namespace roadknn {

class Scene {
 public:
  // Whatever `earlier` has built for the same network is reused or patched, not built again.
  Scene(std::shared_ptr<Network> network, std::shared_ptr<PoiSet> pois,
        const Scene* earlier = nullptr);

  Network& network() const { return *network_; }
  const std::shared_ptr<Network>& shared_network() const { return network_; }
  const std::shared_ptr<PoiSet>& set() const { return pois_; }
  const PoiRows& pois() const { return pois_->rows(); }

  // As in Network. A part's basis is `access` or `costs`.
  template <class Part>
  const Part& get(Direction direction = Direction::outbound) {
    return network_->get<Part>(shelf(Part::info.basis), *this, direction);
  }

  template <class Part>
  const Part* peek(Direction direction = Direction::outbound) {
    return network_->peek<Part>(shelf(Part::info.basis), direction);
  }

  // The part as it was before the POIs last changed, if it is there and still fits the network.
  template <class Part>
  const Part* predecessor(Direction direction = Direction::outbound) {
    const Basis basis = Part::info.basis;
    if (!before_ || before_->network_->stamp(basis) != network_->stamp(basis)) return nullptr;
    if constexpr (requires { Part::salt(*network_); })
      if (Part::salt(*before_->network_) != Part::salt(*network_)) return nullptr;
    return before_->peek<Part>(direction);
  }

  // For each POI, its index in the predecessors; `none` if it is new or has moved.
  std::vector<Poi> earlier_indexes() const;

  // The work that `auto` could have saved here with buckets, and with an answer table.
  struct Regret {
    double buckets = 0, answers = 0;
  };
  Regret& regret(Direction direction) { return regret_[static_cast<size_t>(direction)]; }

 private:
  Shelf& shelf(Basis basis) const { return basis == Basis::costs ? *costed_ : *placed_; }

  std::shared_ptr<Network> network_;
  std::shared_ptr<PoiSet> pois_;
  std::shared_ptr<Shelf> placed_, costed_;
  std::shared_ptr<Scene> before_;
  std::array<Regret, 2> regret_;
};

// Where the POIs are.
struct Placement {
  static constexpr PartInfo info{"placement", Basis::access};
  static Placement build(Scene& scene, Direction);

  struct Inside {
    Edge edge;
    Poi poi;
    double fraction;
  };

  Lists<Position> of_poi;
  SparseLists<Inside, &Inside::edge> on_edge;  // the positions that are inside edges
  Array<Poi> stranded;                         // the POIs that have no position

  auto fields() { return std::tie(of_poi, on_edge, stranded); }
};

// The POIs as a search in one direction sees them: each is some cost beyond a few vertices.
struct Targets {
  static constexpr PartInfo info{"targets", Basis::costs, true};
  static Targets build(Scene& scene, Direction direction);

  struct Entrance {
    Vertex vertex;
    Poi poi;
    Cost cost;
  };

  Lists<End> of_poi;
  SparseLists<Entrance, &Entrance::vertex> at;

  size_t poi_count() const { return of_poi.size(); }
  auto fields() { return std::tie(of_poi, at); }
};

}  // namespace roadknn
