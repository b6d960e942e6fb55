// The core's SharedCache and hooks, on top of the host's callbacks.
#include "bridge/objects.h"

using namespace roadknn;

namespace {

const RkHost* host = nullptr;

void check(bool succeeded) {
  if (!succeeded) throw stop::Stopped{};
}

RkPartKey to_host(const PartKey& key) {
  return {{key.owner.network, key.owner.pois, key.owner.publish}, key.name, key.variant, key.hash};
}

// Made before the host fills it in, so that running out of memory cannot strand a mapping.
class HostLease : public Lease {
 public:
  RkLease held{};

  ~HostLease() override {
    if (held.handle != nullptr) host->end_lease(held.handle);
  }
  const std::byte* bytes() const override { return static_cast<const std::byte*>(held.bytes); }
  void touch() override { host->touch(held.handle); }
};

class HostCache : public SharedCache {
 public:
  std::unique_ptr<Lease> find(const PartKey& key) override { return look_up(key, false); }
  std::unique_ptr<Lease> find_or_claim(const PartKey& key) override { return look_up(key, true); }

  void release(const PartKey& key) noexcept override {
    const RkPartKey claimed = to_host(key);
    host->release(&claimed);
  }

  std::unique_ptr<Lease> publish(const PartKey& key, size_t size,
                                 const std::function<void(std::byte*)>& write) override {
    const RkPartKey built = to_host(key);
    auto lease = std::make_unique<HostLease>();
    check(host->reserve(&built, size, &lease->held));
    if (lease->held.bytes != nullptr) {
      write(static_cast<std::byte*>(lease->held.bytes));
      check(host->publish(lease->held.handle));
    }
    return lease;
  }

  size_t capacity() const override { return host->capacity(); }

  std::vector<int64_t> saved_order(const Owner& owner) override {
    const void* bytes = nullptr;
    size_t size = 0;
    check(host->saved_order(owner.network, &bytes, &size));
    std::vector<int64_t> order(size / sizeof(int64_t));
    if (!order.empty()) std::memcpy(order.data(), bytes, order.size() * sizeof(int64_t));
    return order;
  }

 private:
  static std::unique_ptr<Lease> look_up(const PartKey& key, bool claim) {
    const RkPartKey wanted = to_host(key);
    auto lease = std::make_unique<HostLease>();
    check(host->find(&wanted, claim, &lease->held));
    return lease->held.handle != nullptr ? std::move(lease) : nullptr;
  }
};

HostCache shared_cache;

}  // namespace

void rk_set_host(const RkHost* callbacks) noexcept {
  host = callbacks;
  stop::flag = host->interrupt_pending;
  stop::must_stop = [] { return !host->process_interrupts(); };
  BuildStatus::announce = host->announce;
}

Owner bridge::to_core(RkOwner owner) {
  if (owner.network == 0 && owner.pois == 0) return {};
  return {&shared_cache, owner.network, owner.pois, owner.publish};
}
