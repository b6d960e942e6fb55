// Nested dissection: a small separator goes last, after the two halves that it parts. Dead ends
// and chains, which are most of a road network, go first without troubling METIS, and large graphs
// are handed to it one separator at a time so that a cancel is heard in between.
#include "core/hierarchy/order.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/build_status.h"
#include "core/base/stop.h"
#include "core/graph/metis.h"

namespace roadknn {
namespace {

// Contracts vertices with at most two neighbours, which never makes the graph denser. No two
// neighbours go in one round, so a chain becomes a balanced tree and not a path.
class ChainContractor {
 public:
  explicit ChainContractor(const Lists<Vertex>& graph)
      : first_(graph.first), items_(graph.items.begin(), graph.items.end()), left_(graph.size()) {
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
      degree_.push_back(static_cast<uint32_t>(graph[vertex].size()));
    std::iota(left_.begin(), left_.end(), 0);
  }

  void peel(std::vector<Vertex>& order) {
    constexpr uint8_t rounds = 40;
    std::vector<uint8_t> held_in(degree_.size(), 0);
    for (uint8_t round = 1; round <= rounds; ++round) {
      const size_t gone = std::erase_if(left_, [&](Vertex vertex) {
        stop::poll();
        if (held_in[vertex] == round || !is_light(vertex)) return false;
        for (const Vertex other : around(vertex)) held_in[other] = round;
        contract(vertex);
        order.push_back(vertex);
        return true;
      });
      if (gone == 0) break;
    }
    BuildStatus::expect(left_.size());  // ordering what is left takes nearly all the time
  }

  const std::vector<Vertex>& left() const { return left_; }

  Lists<Vertex> graph() {
    return Lists<Vertex>::gather(degree_.size(), [&](auto emit) {
      for (const Vertex vertex : left_)
        for (const Vertex other : around(vertex)) emit(vertex, other);
    });
  }

 private:
  std::span<Vertex> around(Vertex vertex) {
    return {items_.data() + first_[vertex], degree_[vertex]};
  }

  // Neighbours of a hub stay, because editing its list for each of them would be quadratic.
  bool is_light(Vertex vertex) {
    return degree_[vertex] <= 2 &&
           std::ranges::all_of(around(vertex), [&](Vertex other) { return degree_[other] <= 64; });
  }

  void contract(Vertex vertex) {
    const std::span<Vertex> pair = around(vertex);
    for (size_t i = 0; i < pair.size(); ++i) {
      const std::span<Vertex> list = around(pair[i]);
      Vertex& slot = *std::ranges::find(list, vertex);
      if (pair.size() == 2 && std::ranges::find(list, pair[1 - i]) == list.end()) {
        slot = pair[1 - i];
      } else {
        slot = list.back();
        --degree_[pair[i]];
      }
    }
  }

  const Array<uint32_t>& first_;
  std::vector<Vertex> items_;
  std::vector<uint32_t> degree_;
  std::vector<Vertex> left_;
};

void dissect(const Lists<Vertex>& graph, const std::vector<Vertex>& members,
             std::vector<Vertex>& scratch, std::vector<Vertex>& order) {
  constexpr size_t in_one_call = 12'000;  // some tens of milliseconds
  const Lists<Vertex> part = metis::subgraph(graph, members, scratch);

  if (members.size() > in_one_call) {
    std::array<std::vector<Vertex>, 3> sides;
    const std::vector<int32_t> side = metis::separate(part);
    for (size_t i = 0; i < members.size(); ++i)
      sides.at(static_cast<size_t>(side[i])).push_back(members[i]);
    if (std::max(sides[0].size(), sides[1].size()) < members.size() / 10 * 9) {
      dissect(graph, sides[0], scratch, order);
      dissect(graph, sides[1], scratch, order);
      order.insert(order.end(), sides[2].begin(), sides[2].end());
      return;
    }
  }
  for (const int32_t i : metis::order(part)) order.push_back(members[static_cast<size_t>(i)]);
  BuildStatus::advance(members.size());
}

}  // namespace

std::vector<Vertex> contraction_order(const Lists<Vertex>& neighbours) {
  std::vector<Vertex> order;
  order.reserve(neighbours.size());
  ChainContractor contractor(neighbours);
  contractor.peel(order);
  std::vector<Vertex> scratch(neighbours.size(), none);
  dissect(contractor.graph(), contractor.left(), scratch, order);
  return order;
}

}  // namespace roadknn
