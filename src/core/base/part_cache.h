// A part cache holds the parts (graph, hierarchy, buckets, ...) that this connection has derived
// from one version of some data. A part is looked for here, then in the shared cache, and is built
// only if it is in neither.
//
// A part is an image (see image.h) with:
//
//   static constexpr PartInfo info;
//   static Part build(Network& or PoiLayer&, Direction);   must give the same result every time
//
// Some parts are laid out by another part that may differ from one build to the next, as the
// buckets are by the hierarchy, whose order depends on a saved hint. Such a part names the other as
// `Foundation`, and has `static ContentHash salt(Network&)`, which tells those builds apart.
#pragma once

#include <memory>
#include <vector>

#include "core/base/build_status.h"
#include "core/base/image.h"
#include "core/base/shared_cache.h"

namespace roadknn {

// The data that a part is made from, and so the changes after which it is built again.
enum class Dependency {
  topology,      // the edges' ids, ends and lines
  search_graph,  // the nodes and arcs: the topology, or under turn rules all of `access`
  access,        // the topology, which directions of which edges are open, and the turn rules
  costs,         // all of that, and the costs of the edges
};

struct PartInfo {
  const char* name;
  Dependency depends_on;
  bool directed = false;  // there is one for each direction
};

class PartCache {
 public:
  PartCache(Owner owner, ContentHash hash) : owner_(owner), hash_(hash) {}

  const Owner& owner() const { return owner_; }
  ContentHash hash() const { return hash_; }

  // The part if somebody has built it, or null.
  template <class Part>
  const Part* peek(int32_t variant = 0, ContentHash salt = 0) {
    return peek_as<Part>(Part::info, variant, salt);
  }

  template <class Part, class Build>
  const Part& get(Build build, int32_t variant = 0, ContentHash salt = 0) {
    return get_as<Part>(Part::info, build, variant, salt);
  }

  // The same two for a type that makes several parts. `info` must be static.
  template <class Part>
  const Part* peek_as(const PartInfo& info, int32_t variant, ContentHash salt = 0) {
    if (const void* part = held(&info, variant)) return static_cast<const Part*>(part);
    if (owner_.shared_cache == nullptr) return nullptr;
    auto lease = owner_.shared_cache->find(key(info, variant, salt));
    return lease ? &hold<Part>(info, variant, std::move(lease)) : nullptr;
  }

  template <class Part, class Build>
  const Part& get_as(const PartInfo& info, Build build, int32_t variant, ContentHash salt = 0) {
    if (const void* part = held(&info, variant)) return *static_cast<const Part*>(part);
    const BuildStatus phase(info.name);
    if (owner_.shared_cache == nullptr) return hold<Part>(info, variant, nullptr, build());

    const PartKey wanted = key(info, variant, salt);
    if (auto lease = owner_.shared_cache->find_or_claim(wanted))
      return hold<Part>(info, variant, std::move(lease));
    const Claim claim{wanted};
    Part part = build();
    auto lease = owner_.shared_cache->publish(wanted, image::size(part),
                                              [&](std::byte* block) { image::write(part, block); });
    return hold<Part>(info, variant, std::move(lease), std::move(part));
  }

 private:
  struct Entry {
    const PartInfo* info;
    int32_t variant;
    std::unique_ptr<Lease> lease;
    std::shared_ptr<const void> part;
  };

  struct Claim {
    const PartKey& key;
    ~Claim() { key.owner.shared_cache->release(key); }
  };

  PartKey key(const PartInfo& info, int32_t variant, ContentHash salt) const {
    return {owner_, info.name, variant, mix(hash_, salt)};
  }

  const void* held(const PartInfo* info, int32_t variant) {
    for (Entry& entry : entries_) {
      if (entry.info != info || entry.variant != variant) continue;
      if (entry.lease) entry.lease->touch();
      return entry.part.get();
    }
    return nullptr;
  }

  // Keeps the shared copy if there is one, and `built` if not.
  template <class Part>
  const Part& hold(const PartInfo& info, int32_t variant, std::unique_ptr<Lease> lease,
                   Part built = {}) {
    const std::byte* block = lease ? lease->bytes() : nullptr;
    auto part = std::make_shared<const Part>(block ? image::read<Part>(block) : std::move(built));
    entries_.push_back({&info, variant, std::move(lease), part});
    return *part;
  }

  Owner owner_;
  ContentHash hash_;
  std::vector<Entry> entries_;
};

}  // namespace roadknn
