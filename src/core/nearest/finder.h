// knn_network, from a position to rows. While the POIs are patched, `auto` searches the base as
// usual, finds the few changed POIs with a wavefront that goes no farther, and merges the two.
#pragma once

#include <string>

#include "core/nearest/nearest.h"
#include "core/pois/pairing.h"

namespace roadknn {

struct Neighbour {
  PoiId id;
  Cost cost;
};

class Finder {
 public:
  Finder(std::shared_ptr<Pairing> pairing, Direction direction, std::string_view algorithm);

  // `among` is the ids that may be returned from now on; without it, all.
  void restrict(std::optional<std::span<const PoiId>> among);

  void start(Position origin, const Request& request);

  std::optional<Neighbour> next() {
    if (left_ == 0) return {};
    --left_;
    return recent_ ? next_of_both() : base_->next(max_cost_);
  }

  // Of the search since start().
  const char* algorithm() const { return base_ ? base_->nearest.algorithm() : nullptr; }
  Counters counters() const;

 private:
  struct Layer {
    Layer(std::shared_ptr<Scene> of, Direction direction, std::string_view algorithm)
        : scene(std::move(of)), nearest(*scene, direction, algorithm) {}

    std::optional<Neighbour> next(Cost bound) {
      const std::optional<Hit> hit = nearest.next(bound);
      if (!hit) return {};
      return Neighbour{scene->pois().ids[hit->poi], hit->cost};
    }

    void fetch(Cost bound) {
      if (!ahead) ahead = next(bound);
    }

    std::shared_ptr<Scene> scene;
    Nearest nearest;
    PoiFilter wanted;
    std::optional<Neighbour> ahead;
  };

  std::optional<Neighbour> next_of_both();
  void open_layers();
  void set_filters();
  bool should_fold() const;

  std::shared_ptr<Pairing> pairing_;
  Direction direction_;
  std::string algorithm_;
  std::optional<std::vector<PoiId>> among_;

  std::optional<Layer> base_, recent_;
  Cost max_cost_ = 0;
  uint32_t left_ = 0;
};

}  // namespace roadknn
