// IER over pruned highway labels (Abeywickrama, Cheema and Taniar, 2016). A path joins a highway at
// a point of the origin's label, runs along it, and leaves it at a point of the POI's label. The
// first two steps are the same for all POIs, so they are taken once, for every point of the
// origin's highways. A POI's cost is then one pass over its own label.
#include "core/base/dispatch.h"
#include "core/indexes/highway_labels.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/ier.h"
#include "core/nearest/label_oracle.h"

namespace roadknn {
namespace {

// Costs are stored with these bits flipped, as in Distances, so that zeroed memory is
// `unreachable`.
constexpr auto unreached_bits = std::bit_cast<uint64_t>(unreachable);

// Lowers the costs to all points of each highway that the label joins. Lists the highways that had
// none before in `joined`, which needs room for every hub, and returns the new end of that list.
ROADKNN_VECTORIZED HighwayLabels::Highway* join_highways(const HighwayLabels& labels,
                                                         std::span<const HubBlock> label,
                                                         Cost extra, uint64_t* to_point,
                                                         HighwayLabels::Highway* joined) {
  using Costs = Cost __attribute__((vector_size(HighwayLabels::block * sizeof(Cost))));
  using Bits = uint64_t __attribute__((vector_size(sizeof(Costs))));
  const Cost* positions = labels.positions.data();
  for (const HubBlock& block : label)
    for (size_t i = 0; i < HubBlock::size; ++i) {
      const uint32_t hub = block.hubs[i];
      const HighwayLabels::Highway highway = labels.highway_of(hub);
      *joined = highway;
      joined += to_point[hub] == 0 ? 1 : 0;
      const Cost to_highway = extra + block.costs[i];
      const Cost position = positions[hub];
      for (size_t point = highway.first; point < highway.end; point += HighwayLabels::block) {
        Costs along;
        Bits bits;
        std::memcpy(&along, positions + point, sizeof along);
        std::memcpy(&bits, to_point + point, sizeof bits);
        along -= position;
        const Costs cost = (along > -along ? along : -along) + to_highway;
        const auto known = reinterpret_cast<Costs>(bits ^ unreached_bits);
        bits = reinterpret_cast<Bits>(cost < known ? cost : known) ^ unreached_bits;
        std::memcpy(to_point + point, &bits, sizeof bits);
      }
    }
  return joined;
}

class AlongHighways {
 public:
  explicit AlongHighways(const HighwayLabels& labels)
      : labels_(labels),
        memory_(labels.positions.size() * sizeof(uint64_t)),
        to_point_(static_cast<uint64_t*>(memory_.data())) {}
  ~AlongHighways() { clear(); }

  void clear() {
    for (const auto [first, end] : joined_) std::fill(to_point_ + first, to_point_ + end, 0);
    joined_.clear();
  }

  void add(std::span<const HubBlock> origin, Cost extra) {
    const size_t before = joined_.size();
    joined_.resize(before + origin.size() * HubBlock::size);
    const auto* end = join_highways(labels_, origin, extra, to_point_, joined_.data() + before);
    joined_.resize(static_cast<size_t>(end - joined_.data()));
  }

  Cost to_hub(uint32_t hub) const { return std::bit_cast<Cost>(to_point_[hub] ^ unreached_bits); }

 private:
  const HighwayLabels& labels_;
  ZeroedBlock memory_;
  uint64_t* to_point_;
  std::vector<HighwayLabels::Highway> joined_;
};

struct HighwayOracle : LabelOracle<AlongHighways> {
  HighwayOracle(Network& network, Direction, Counters& counters)
      : HighwayOracle(HighwayLabels::require(network), counters) {}
  HighwayOracle(const HighwayLabels& labels, Counters& counters)
      : LabelOracle(labels.lists, labels.lists, counters, labels) {}
};

}  // namespace

std::unique_ptr<Search> make_ier_phl(PoiLayer& layer, Direction direction, Counters& counters) {
  return make_ier<HighwayOracle>("ier_phl", layer, direction, counters);
}

}  // namespace roadknn
