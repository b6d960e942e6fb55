#include "core/search/scratch.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <new>

namespace roadknn {
namespace {

struct Spare {
  void* data = nullptr;
  size_t bytes = 0;
};

// A backend has one thread. The pool's fixed size bounds what an idle connection keeps.
std::array<Spare, 16> pool;
size_t next_victim = 0;

}  // namespace

// Sizes are rounded up to a power of two, so that a block still fits when the POIs change a little.
ZeroedBlock::ZeroedBlock(size_t bytes) : bytes_(std::bit_ceil(bytes + 1)) {
  if (const auto spare = std::ranges::find(pool, bytes_, &Spare::bytes); spare != pool.end()) {
    data_ = spare->data;
    *spare = {};
    return;
  }
  data_ = std::calloc(bytes_, 1);
  if (data_ == nullptr) throw std::bad_alloc();
}

ZeroedBlock::~ZeroedBlock() {
  auto slot = std::ranges::find(pool, nullptr, &Spare::data);
  if (slot == pool.end()) {
    slot = pool.begin() + next_victim++ % pool.size();
    std::free(slot->data);
  }
  *slot = {data_, bytes_};
}

}  // namespace roadknn
