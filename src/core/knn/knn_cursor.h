// knn_network, from a position to rows. While some POIs are in a delta, `auto` searches the base as
// usual, finds the few changed POIs with a wavefront that goes no farther than it must, and merges
// the two streams.
#pragma once

#include <string>

#include "core/knn/layer_search.h"
#include "core/pois/poi_index.h"

namespace roadknn {

struct Neighbour {
  PoiId id;
  Cost cost;
};

class KnnCursor {
 public:
  KnnCursor(std::shared_ptr<PoiIndex> poi_index, Direction direction, std::string_view algorithm);

  // `among` is the ids that may be returned from now on; without it, all.
  void restrict(std::optional<std::span<const PoiId>> among);

  void start(const Position& origin, const Request& request);

  std::optional<Neighbour> next() {
    if (left_ == 0) return {};
    --left_;
    return delta_ ? next_of_both() : base_->next(max_cost_);
  }

  // Of the search since start().
  const char* algorithm() const { return base_ ? base_->search.algorithm() : nullptr; }
  Counters counters() const;

 private:
  struct Stream {
    Stream(std::shared_ptr<PoiLayer> of, Direction direction, std::string_view algorithm)
        : layer(std::move(of)), search(*layer, direction, algorithm) {}

    std::optional<Neighbour> next(Cost bound) {
      const std::optional<Hit> hit = search.next(bound);
      if (!hit) return {};
      return Neighbour{layer->pois().ids[hit->poi], hit->cost};
    }

    void fetch(Cost bound) {
      if (!ahead) ahead = next(bound);
    }

    std::shared_ptr<PoiLayer> layer;
    LayerSearch search;
    PoiFilter wanted;
    std::optional<Neighbour> ahead;
  };

  std::optional<Neighbour> next_of_both();
  void open_layers();
  void set_filters();

  std::shared_ptr<PoiIndex> poi_index_;
  Direction direction_;
  std::string algorithm_;
  std::optional<std::vector<PoiId>> among_;

  std::optional<Stream> base_, delta_;
  Cost max_cost_ = 0;
  uint32_t left_ = 0;
};

}  // namespace roadknn
