// A table of turn rules as it was read, before it meets a network.
#pragma once

#include <optional>
#include <string>

#include "core/base/part_cache.h"

namespace roadknn {

namespace limits {
constexpr size_t turn_rules = 100'000'000;
constexpr size_t edges_in_turn = 100;
}  // namespace limits

struct TurnRow {
  std::vector<EdgeId> path;            // two edges or more, in travel order
  std::optional<VertexId> via_vertex;  // where the first two edges meet
  Cost cost = unreachable;             // for following the whole path; `unreachable` forbids it
  std::optional<int64_t> id = {};      // the row's own, for messages

  auto operator<=>(const TurnRow&) const = default;
};

struct TurnRules {
  static constexpr PartInfo info{"turns", Dependency::topology};

  struct Terms {
    Cost cost;
    VertexId via_vertex;
    int64_t id;
    bool has_via_vertex, has_id;
  };

  Lists<EdgeId> paths;  // by rule
  Array<Terms> terms;   // by rule

  size_t size() const { return terms.size(); }
  std::string describe(size_t rule) const;
  auto fields() { return std::tie(paths, terms); }
};

// Names a rule in a message, as in "turn rule {1,2,3}" or "turn rule 7 with the path {1,2,3}".
std::string describe_turn(std::span<const EdgeId> path, std::optional<int64_t> id = {});

// One version of a table of turn rules.
class TurnTable {
 public:
  // The order of the rows makes no difference.
  static std::shared_ptr<TurnTable> build(std::vector<TurnRow> rows, const Owner& owner = {});

  // Null if the shared cache no longer has that version.
  static std::shared_ptr<TurnTable> attach(ContentHash hash, const Owner& owner);

  TurnTable(const Owner& owner, ContentHash hash) : cache_(owner, hash) {}

  const TurnRules& rules() const { return *rules_; }
  const Owner& owner() const { return cache_.owner(); }
  ContentHash hash() const { return cache_.hash(); }

  // Tells the shared cache that this version is in use.
  void touch() { cache_.peek<TurnRules>(); }

 private:
  PartCache cache_;
  const TurnRules* rules_ = nullptr;
};

}  // namespace roadknn
