// Nested dissection: a small separator goes last, after the two halves that it parts. Dead ends
// and chains, which are most of a road network, go first without troubling METIS, and large graphs
// are parted one separator at a time so that a cancel is heard in between.
#include "core/hierarchy/order.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/build_status.h"
#include "core/base/stop.h"
#include "core/graph/metis.h"
#include "core/hierarchy/separator.h"

namespace roadknn {
namespace {

// Contracts nodes with at most two neighbours, which never makes the graph denser. No two
// neighbours go in one round, so a chain becomes a balanced tree and not a path.
class ChainContractor {
 public:
  explicit ChainContractor(const Lists<Node>& graph)
      : first_(graph.first),
        items_(copy_of(graph.items)),
        degree_(filled<uint32_t>(graph.size())),
        left_(filled<Node>(graph.size())) {
    for (Node node = 0; node < graph.size(); ++node)
      degree_[node] = static_cast<uint32_t>(graph[node].size());
    std::iota(left_.begin(), left_.end(), 0);
  }

  void peel(std::vector<Node>& order) {
    constexpr uint8_t rounds = 40;
    std::vector<uint8_t> held_in(degree_.size(), 0);
    for (uint8_t round = 1; round <= rounds; ++round) {
      const size_t gone = std::erase_if(left_, [&](Node node) {
        stop::poll();
        if (held_in[node] == round || !is_light(node)) return false;
        for (const Node other : around(node)) held_in[other] = round;
        contract(node);
        order.push_back(node);
        return true;
      });
      if (gone == 0) break;
    }
    BuildStatus::expect(left_.size());  // ordering what is left takes nearly all the time
  }

  const std::vector<Node>& left() const { return left_; }

  Lists<Node> graph() {
    return Lists<Node>::gather(degree_.size(), [&](auto emit) {
      for (const Node node : left_)
        for (const Node other : around(node)) emit(node, other);
    });
  }

 private:
  std::span<Node> around(Node node) { return {items_.data() + first_[node], degree_[node]}; }

  // Neighbours of a hub stay, because editing its list for each of them would be quadratic.
  bool is_light(Node node) {
    return degree_[node] <= 2 &&
           std::ranges::all_of(around(node), [&](Node other) { return degree_[other] <= 64; });
  }

  void contract(Node node) {
    const std::span<Node> pair = around(node);
    for (size_t i = 0; i < pair.size(); ++i) {
      const std::span<Node> list = around(pair[i]);
      Node& slot = *std::ranges::find(list, node);
      if (pair.size() == 2 && std::ranges::find(list, pair[1 - i]) == list.end()) {
        slot = pair[1 - i];
      } else {
        slot = list.back();
        --degree_[pair[i]];
      }
    }
  }

  const Array<uint32_t>& first_;
  std::vector<Node> items_;
  std::vector<uint32_t> degree_;
  std::vector<Node> left_;
};

void dissect(const Lists<Node>& graph, const std::vector<Node>& members, std::vector<Node>& scratch,
             std::vector<Node>& order) {
  // Each takes METIS some tens of milliseconds: nodes to order, and nodes and neighbours to part.
  constexpr size_t in_one_call = 12'000;
  constexpr size_t most_for_metis = 400'000;
  const Lists<Node> part = metis::subgraph(graph, members, scratch);

  if (members.size() > in_one_call) {
    std::array<std::vector<Node>, 3> sides;
    const std::vector<int32_t> side = find_separator(part, most_for_metis);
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

std::vector<Node> contraction_order(const Lists<Node>& neighbours) {
  std::vector<Node> order;
  order.reserve(neighbours.size());
  ChainContractor contractor(neighbours);
  contractor.peel(order);
  std::vector<Node> scratch(neighbours.size(), none);
  dissect(contractor.graph(), contractor.left(), scratch, order);
  return order;
}

}  // namespace roadknn
