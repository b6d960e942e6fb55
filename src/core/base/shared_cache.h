// The shared cache, as the core sees it. The host implements it; without one, everything is built
// in private memory.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/base/hash.h"
#include "core/base/types.h"

namespace roadknn {

class SharedCache;

// The registered sources that a part belongs to. The numbers mean something to the host alone.
struct Owner {
  SharedCache* shared_cache = nullptr;  // null for an unregistered source
  uint64_t network = 0;
  uint64_t pois = 0;
  bool publish = false;  // false for data that other connections cannot see
};

struct PartKey {
  Owner owner;
  const char* name;
  int32_t variant;  // 1 for the inbound form of a part; the SRID for POI rows
  ContentHash hash;
};

// A hold on one part. The bytes stay valid while it lives, even if the part is evicted.
class Lease {
 public:
  virtual ~Lease() = default;
  virtual const std::byte* bytes() const = 0;  // null if the part stayed in private memory
  virtual void touch() = 0;
};

class SharedCache {
 public:
  virtual ~SharedCache() = default;

  // The part, or null.
  virtual std::unique_ptr<Lease> find(const PartKey& key) = 0;

  // Waits for whoever is building the part. Null means that the caller is now its builder, and
  // must call release() when it has published the part or failed.
  virtual std::unique_ptr<Lease> find_or_claim(const PartKey& key) = 0;
  virtual void release(const PartKey& key) noexcept = 0;

  virtual std::unique_ptr<Lease> publish(const PartKey& key, size_t size,
                                         const std::function<void(std::byte*)>& write) = 0;

  // The bytes that it may hold in all.
  virtual size_t capacity() const = 0;

  // What Hierarchy::saved_order() once returned for this network, or nothing. Only a hint.
  virtual std::vector<int64_t> saved_order(const Owner& owner) = 0;
};

}  // namespace roadknn
