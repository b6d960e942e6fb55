// Private copies of a part's arrays, which can be changed and put back in time proportional to the
// changes. Each change is noted before it is made, so one that was interrupted can be undone too.
#pragma once

#include <ranges>

#include "core/graph/graph.h"

namespace roadknn {

template <class T>
class EditableArray {
 public:
  EditableArray() = default;
  explicit EditableArray(std::vector<T> values) : values_(std::move(values)) {}
  explicit EditableArray(const Array<T>& values) : values_(values.begin(), values.end()) {}

  const T& operator[](size_t index) const { return values_[index]; }
  std::span<const T> values() const { return values_; }
  Array<T> view() const { return Array<T>(values()); }

  void set(size_t index, const T& value) {
    replaced_.emplace_back(index, values_[index]);
    values_[index] = value;
  }

  void restore() {
    for (const auto& [index, value] : std::views::reverse(replaced_)) values_[index] = value;
    replaced_.clear();
  }

 private:
  std::vector<T> values_;
  std::vector<std::pair<size_t, T>> replaced_;
};

// Lists by node.
template <class T>
struct EditableLists {
  EditableArray<uint32_t> first;
  EditableArray<T> items;

  Lists<T> view() const { return {first.view(), items.view()}; }

  void restore() {
    first.restore();
    items.restore();
  }

  // Replaces the lists of the nodes from `begin` to just before `end`, in the room that they have
  // together; false if that is too little. `entries` are by ascending node. The last list gets the
  // room that is left, as copies of `filler`.
  bool replace(Node begin, Node end, std::span<const std::pair<Node, T>> entries, const T& filler) {
    if (entries.size() > first[end] - first[begin]) return false;
    uint32_t at = first[begin];
    for (Node node = begin; node < end; ++node) {
      first.set(node, at);
      for (; !entries.empty() && entries.front().first == node; entries = entries.subspan(1))
        items.set(at++, entries.front().second);
    }
    while (at < first[end]) items.set(at++, filler);
    return true;
  }
};

// An arc that no search follows: a loop of infinite cost.
inline Arc idle_arc(Node node) { return {unreachable, node, 0}; }

template <class T>
Array<T> view_of(const Array<T>& array) {
  return Array<T>(array.slice(0, array.size()));
}

// The graph, without adding it to the cache.
inline Graph private_graph(Network& network, Direction direction) {
  const Graph* shared = network.peek<Graph>(direction);
  if (shared == nullptr) return Graph::build(network, direction);
  return {{view_of(shared->out.first), view_of(shared->out.items)}};
}

}  // namespace roadknn
