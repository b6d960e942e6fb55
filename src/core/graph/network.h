// One version of a network, and the parts derived from it. Versions that differ only in their
// costs share the topology and all that depends on it alone.
#pragma once

#include <array>

#include "core/streets/topology.h"

namespace roadknn {

struct Costs {
  static constexpr PartInfo info{"costs", Dependency::costs};

  Array<EdgeCost> edges;
  ContentHash access = 0;  // of which directions are open
  bool symmetric = false;  // every edge costs the same both ways

  auto fields() { return std::tie(edges, access, symmetric); }
};

// Enough to find a version in the store again.
struct NetworkHashes {
  ContentHash topology, costs;
};

class Network {
 public:
  // `rows` must be finished.
  static std::shared_ptr<Network> build(const EdgeRows& rows, const Owner& owner = {});

  // Null if the store no longer has that version.
  static std::shared_ptr<Network> attach(NetworkHashes hashes, const Owner& owner);

  // The version in which the edges `ids` are now `rows`; null if more than their costs changed.
  static std::shared_ptr<Network> patch(const std::shared_ptr<Network>& old,
                                        std::span<const EdgeId> ids, const EdgeRows& rows,
                                        const Owner& owner);

  const Topology& topology() const { return *topology_; }
  const Costs& costs() const { return *costs_; }
  const Owner& owner() const { return cache(Dependency::costs).owner(); }
  ContentHash hash(Dependency depends_on) const { return cache(depends_on).hash(); }

  // Tells the store that this version is in use.
  void touch();

  // Builds the part if nobody has. The reference is good for as long as the network is.
  template <class Part>
  const Part& get(Direction direction = Direction::outbound) {
    return get<Part>(cache(Part::info.depends_on), *this, direction);
  }

  // Null if nobody has built the part.
  template <class Part>
  const Part* peek(Direction direction = Direction::outbound) {
    return peek<Part>(cache(Part::info.depends_on), direction);
  }

  // The same for a part that is kept on another cache and built from `context`.
  template <class Part, class Context>
  const Part& get(PartCache& on, Context& context, Direction direction) {
    if constexpr (requires { typename Part::Foundation; }) get<typename Part::Foundation>();
    const Direction form = form_of(Part::info, direction);
    return on.get<Part>([&] { return Part::build(context, form); }, static_cast<int32_t>(form),
                        salt<Part>());
  }

  template <class Part>
  const Part* peek(PartCache& on, Direction direction) {
    return on.peek<Part>(static_cast<int32_t>(form_of(Part::info, direction)), salt<Part>());
  }

  // The work that `auto` could have saved on this version with a hierarchy.
  double forgone_savings = 0;

 private:
  PartCache& cache(Dependency depends_on) const {
    return *caches_[static_cast<size_t>(depends_on)];
  }
  void open_cache(Dependency depends_on, const Owner& owner, ContentHash hash);
  void set_costs(std::vector<EdgeCost> edges, const Owner& owner);

  // Where every edge costs the same both ways, one part serves both directions.
  Direction form_of(const PartInfo& part, Direction direction) const {
    const bool same = !part.directed || (part.depends_on == Dependency::costs && costs_->symmetric);
    return same ? Direction::outbound : direction;
  }

  template <class Part>
  ContentHash salt() {
    if constexpr (requires { Part::salt(*this); }) return Part::salt(*this);
    return 0;
  }

  std::array<std::shared_ptr<PartCache>, 3> caches_;
  const Topology* topology_ = nullptr;
  const Costs* costs_ = nullptr;
};

}  // namespace roadknn
