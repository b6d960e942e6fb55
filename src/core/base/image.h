// Whatever is cached is a struct of flat arrays and plain values that lists them in fields(). It
// can be written to one block of bytes, and read back as views into that block with no copying, at
// whatever address the block is mapped.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <tuple>
#include <type_traits>
#include <vector>

#include "core/base/long_vectors.h"

namespace roadknn {

// An immutable array that either owns its elements or views them in an image.
template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Array() = default;
  Array(std::vector<T>&& elements)  // NOLINT(google-explicit-constructor)
      : owned_(std::move(elements)), view_(owned_) {}
  explicit Array(std::span<const T> view) : view_(view) {}
  Array(Array&&) noexcept = default;
  Array& operator=(Array&&) noexcept = default;

  const T& operator[](size_t i) const { return view_[i]; }
  const T* data() const { return view_.data(); }
  const T* begin() const { return view_.data(); }
  const T* end() const { return view_.data() + view_.size(); }
  size_t size() const { return view_.size(); }
  bool empty() const { return view_.empty(); }
  std::span<const T> slice(size_t from, size_t to) const { return view_.subspan(from, to - from); }

 private:
  std::vector<T> owned_;
  std::span<const T> view_;
};

// One list for each of a dense range of keys, all in one array.
template <class T>
struct Lists {
  Array<uint32_t> first;  // one more than there are lists
  Array<T> items;

  std::span<const T> operator[](size_t key) const {
    return items.slice(first[key], first[key + 1]);
  }
  size_t size() const { return first.empty() ? 0 : first.size() - 1; }
  auto fields() { return std::tie(first, items); }

  // Calls `each(emit)` twice; it must call emit(key, item) for the same items both times.
  template <class Each>
  static Lists gather(size_t keys, Each each) {
    std::vector<uint32_t> next = filled<uint32_t>(keys + 2);
    each([&](size_t key, const T&) { ++next[key + 2]; });
    for (size_t key = 2; key < next.size(); ++key) next[key] += next[key - 1];
    std::vector<T> all = filled<T>(next.back());
    each([&](size_t key, const T& item) { all[next[key + 1]++] = item; });
    next.pop_back();
    return {std::move(next), std::move(all)};
  }
};

namespace image {

constexpr size_t alignment = 64;  // arrays start on a cache line, if the block does

// Visits a struct's fields in order, giving each its offset in the block.
template <class OnValue, class OnArray>
struct Walk {
  OnValue on_value;
  OnArray on_array;
  size_t offset = 0;

  template <class T>
  void operator()(T& field) {
    if constexpr (requires { field.fields(); }) {
      std::apply([this](auto&... inner) { ((*this)(inner), ...); }, field.fields());
    } else {
      static_assert(std::is_trivially_copyable_v<T>);
      on_value(field, offset);
      offset += sizeof field;
    }
  }

  template <class T>
  void operator()(Array<T>& array) {
    size_t count = array.size();
    (*this)(count);
    offset = (offset + alignment - 1) / alignment * alignment;
    on_array(array, count, offset);
    offset += count * sizeof(T);
  }
};

template <class Part, class OnValue, class OnArray>
size_t walk(Part& part, OnValue on_value, OnArray on_array) {
  Walk<OnValue, OnArray> walker{on_value, on_array};
  walker(part);
  return walker.offset;
}

template <class Part>
size_t size(Part& part) {
  return walk(
      part, [](auto&, size_t) {}, [](auto&, size_t, size_t) {});
}

template <class Part>
void write(Part& part, std::byte* block) {
  walk(
      part, [&](auto& value, size_t at) { std::memcpy(block + at, &value, sizeof value); },
      [&]<class T>(Array<T>& array, size_t count, size_t at) {
        in_stretches<T>(count, [&](size_t from, size_t to) {
          std::memcpy(block + at + from * sizeof(T), &array[from], (to - from) * sizeof(T));
        });
      });
}

template <class Part>
Part read(const std::byte* block) {
  Part part{};
  walk(
      part, [&](auto& value, size_t at) { std::memcpy(&value, block + at, sizeof value); },
      [&]<class T>(Array<T>& array, size_t count, size_t at) {
        array = Array<T>(std::span(reinterpret_cast<const T*>(block + at), count));
      });
  return part;
}

}  // namespace image
}  // namespace roadknn
