#pragma once

#include <map>
#include <string>

#include "core/base/shared_cache.h"

namespace roadknn::test {

// A store in this process's memory, through which every part is written out and read back.
class MemoryCache : public SharedCache {
 public:
  std::vector<int64_t> order;
  int claims = 0;  // that have not been released
  int builds = 0;

  Owner owner() { return {this, 1, 2, true}; }

  std::unique_ptr<Lease> find(const PartKey& key) override {
    const auto found = parts_.find({key.name, key.variant, key.hash});
    return found != parts_.end() ? std::make_unique<Held>(found->second.data()) : nullptr;
  }

  std::unique_ptr<Lease> find_or_claim(const PartKey& key) override {
    auto lease = find(key);
    claims += lease ? 0 : 1;
    return lease;
  }

  void release(const PartKey&) noexcept override { --claims; }

  std::unique_ptr<Lease> publish(const PartKey& key, size_t size,
                                 const std::function<void(std::byte*)>& write) override {
    std::vector<std::byte> bytes(size);
    write(bytes.data());
    parts_.emplace(std::tuple(key.name, key.variant, key.hash), std::move(bytes));
    ++builds;
    return find(key);
  }

  size_t capacity() const override { return size_t{1} << 30; }
  std::vector<int64_t> saved_order(const Owner&) override { return order; }

 private:
  struct Held : Lease {
    explicit Held(const std::byte* at) : block(at) {}
    const std::byte* bytes() const override { return block; }
    void touch() override {}
    const std::byte* block;
  };

  std::map<std::tuple<std::string_view, int32_t, ContentHash>, std::vector<std::byte>> parts_;
};

}  // namespace roadknn::test
