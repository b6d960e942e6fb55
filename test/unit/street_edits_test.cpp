// A network with edited streets, and its repaired answer tables, against the network that is built
// from the same rows and searched without any index.
#include <gtest/gtest.h>

#include "core/hierarchy/knn_table_repair.h"
#include "test/unit/support/memory_cache.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

struct Street {
  EdgeRow row;
  std::vector<Point> line;
};

// An edge table that is edited at random. Its lines are straight in every other world.
class Table {
 public:
  Table(const World& world, Random& random) : world_(world), random_(random) {
    const EdgeRows all = world.edge_rows();
    layout_ = all.layout;
    layout_.island_size = static_cast<uint32_t>(pick(random, 1, 12));
    const bool straight = pick(random, 0, 1) == 0;
    for (const EdgeRows::Entry& entry : all.rows()) {
      const std::span<const Point> line = all.line(entry.first_line);
      streets_[entry.id] = {entry, straight ? std::vector{line.front(), line.back()}
                                            : std::vector(line.begin(), line.end())};
    }
  }

  EdgeRows rows(const std::vector<EdgeId>* only = nullptr) const {
    EdgeRows result;
    result.layout = layout_;
    for (const auto& [id, street] : streets_) {
      if (only != nullptr && std::ranges::count(*only, id) == 0) continue;
      const auto points = static_cast<uint32_t>(street.line.size());
      result.add(street.row, {Shape::Kind::lines, 0, street.line, {}, {points}});
    }
    result.finish();
    return result;
  }

  std::shared_ptr<Network> with_turns(const std::shared_ptr<Network>& edges) const {
    if (world_.turns.empty()) return edges;
    return Network::with_turns(*edges, TurnTable::build(world_.turns));
  }

  // Returns the ids that it touched.
  std::vector<EdgeId> edit() {
    Street street = any_street();
    std::vector<EdgeId> ids{street.row.id};
    switch (pick(random_, 0, 6)) {
      case 0:
        if (streets_.size() > 1) streets_.erase(street.row.id);
        return ids;
      case 1:
        street.row.cost = {any_cost(), any_cost()};
        break;
      case 2:
        street.line.insert(street.line.begin() + 1, near(street.line.front()));
        break;
      case 3:  // a twin
        street.row = {new_id(), street.row.target, street.row.source, {any_cost(), unreachable}};
        std::ranges::reverse(street.line);
        break;
      case 4:  // a dead end
        street.row = {new_id(), street.row.source, VertexId{++last_}, {any_cost(), any_cost()}};
        street.line = {street.line.front(), near(street.line.front())};
        break;
      case 5: {
        const Street other = any_street();
        street.row = {new_id(), street.row.source, other.row.target, {any_cost(), any_cost()}};
        street.line = {street.line.front(), near(other.line.back()), other.line.back()};
        break;
      }
      default:
        return move_junction(street.row.source, near(street.line.front()));
    }
    streets_[street.row.id] = street;
    return {street.row.id};
  }

  // Draws a street backwards, or joins it by its id to a junction that lies elsewhere.
  std::vector<EdgeId> misdraw() {
    Street street = any_street();
    if (pick(random_, 0, 1) == 0)
      std::ranges::reverse(street.line);
    else
      street.row.target = any_street().row.source;
    streets_[street.row.id] = street;
    return {street.row.id};
  }

  Place any_place() {
    const Street street = any_street();
    const int64_t kind = pick(random_, 0, 3);
    if (kind == 0) return random_place(random_, world_);  // which may be gone
    if (kind == 1) return Place::on(street.row.id, static_cast<double>(pick(random_, 0, 8)) / 8);
    return kind == 2 ? Place::at(street.row.target) : Place::at(near(street.line.front()));
  }

 private:
  Street any_street() {
    const auto last = static_cast<int64_t>(streets_.size()) - 1;
    return std::next(streets_.begin(), pick(random_, 0, last))->second;
  }

  // Tenths, so that sums are rounded.
  Cost any_cost() {
    const int64_t tenths = pick(random_, -20, 200);
    return tenths < -10 ? unreachable : static_cast<Cost>(std::max<int64_t>(tenths, 0)) / 10;
  }

  EdgeId new_id() { return EdgeId{pick(random_, 0, 1) == 0 ? ++last_ : -++last_}; }

  Point near(Point point) {
    const auto offset = [&] { return static_cast<double>(pick(random_, -40'000, 40'000)) / 9973; };
    return {point.x + offset(), point.y + offset()};
  }

  std::vector<EdgeId> move_junction(VertexId vertex, Point to) {
    std::vector<EdgeId> ids;
    for (auto& [id, street] : streets_) {
      if (street.row.source == vertex) street.line.front() = to;
      if (street.row.target == vertex) street.line.back() = to;
      if (street.row.source == vertex || street.row.target == vertex) ids.push_back(id);
    }
    return ids;
  }

  const World& world_;
  Random& random_;
  EdgeLayout layout_;
  std::map<EdgeId, Street> streets_;
  int64_t last_ = int64_t{1} << 50;
};

std::shared_ptr<PoiIndex> index_on(std::shared_ptr<Network> network, const World& world,
                                   const Owner& owner) {
  return std::make_shared<PoiIndex>(std::move(network),
                                    std::make_shared<PoiVersion>(PoiSet::build(world.pois, owner)));
}

// Rounding may swap equal costs, so each POI is checked for its cost, and each rank too.
void expect_same_nearest(const std::shared_ptr<PoiIndex>& ours,
                         const std::shared_ptr<PoiIndex>& truth, const Place& from,
                         Direction direction, const char* algorithm, uint32_t k) {
  const std::optional<Position> origin = Locator(ours->network()).locate(from);
  const std::optional<Position> true_origin = Locator(truth->network()).locate(from);
  ASSERT_EQ(origin.has_value(), true_origin.has_value());
  if (!origin) return;
  KnnCursor cursor(ours, direction, algorithm);
  KnnCursor plain(truth, direction, "ine");
  cursor.start(*origin, {k});
  plain.start(*true_origin, {});
  const Rows found = drain(cursor);
  const Rows all = drain(plain);
  const std::map<int64_t, Cost> cost_of(all.begin(), all.end());
  ASSERT_EQ(found.size(), std::min<size_t>(k, all.size())) << algorithm;
  for (size_t rank = 0; rank < found.size(); ++rank) {
    ASSERT_TRUE(cost_of.contains(found[rank].first)) << algorithm;
    ASSERT_NEAR(found[rank].second, cost_of.at(found[rank].first), 1e-9) << algorithm;
    ASSERT_NEAR(found[rank].second, all[rank].second, 1e-9) << algorithm;
  }
}

TEST(StreetEdits, GiveTheAnswersOfTheSameRowsReadAnew) {
  size_t turn = 0, patched = 0;
  with_and_without_rules(80, 300, [&](World& world, Random& random) {
    const char* named = algorithms[turn++ % std::size(algorithms)].name;
    if (named == std::string_view("ier_phl")) named = "hierarchy";  // it refuses one-way streets
    MemoryCache cache;
    Table table(world, random);
    for (int64_t i = 0; i < 30; ++i) world.pois.push_back({PoiId{i}, table.any_place()});
    std::shared_ptr<Network> edges = Network::build(table.rows(), cache.owner());

    for (int round = 0; round < 6; ++round) {
      const std::vector<EdgeId> ids = table.edit();
      edges = Network::patch(edges, ids, table.rows(&ids), cache.owner());
      if (!edges) edges = Network::build(table.rows(), cache.owner());
      if (round % 2 == 1) edges = Network::attach(edges->hashes(), cache.owner());
      patched += edges->topology().is_edited ? 1 : 0;

      const auto ours = index_on(table.with_turns(edges), world, {});
      const auto truth = index_on(table.with_turns(Network::build(table.rows())), world, {});
      std::vector<EdgeId> listed;
      for (const Row row : edges->topology().rows_by_id())
        listed.push_back(edges->topology().row_ids[row]);
      ASSERT_TRUE(std::ranges::equal(listed, table.rows().rows(), {}, {}, &EdgeRow::id));
      for (const char* algorithm : {"auto", "auto", "auto", round == 5 ? named : "ine"})
        expect_same_nearest(ours, truth, table.any_place(), static_cast<Direction>(random() % 2),
                            algorithm, none);
    }
  });
  EXPECT_GT(patched, 150U);
}

TEST(StreetEdits, TurnMisdrawnLinesAsTheSameRowsReadAnew) {
  size_t patched = 0;
  for_all_worlds(100, 100, [&](World& world, Random& random) {
    Table table(world, random);
    for (int i = 0; i < 40; ++i) table.misdraw();
    std::shared_ptr<Network> network = Network::build(table.rows());
    for (int round = 0; round < 30; ++round) {
      const std::vector<EdgeId> ids = round % 3 == 0 ? table.misdraw() : table.edit();
      network = Network::patch(network, ids, table.rows(&ids), {});
      patched += network ? 1 : 0;
      if (!network) network = Network::build(table.rows());

      const Topology& ours = network->topology();
      const Topology truth = Topology::build(table.rows());
      for (Row row = 0; row < truth.row_count(); ++row)
        ASSERT_TRUE(std::ranges::equal(ours.lines[ours.row_ids.find(truth.row_ids[row])],
                                       truth.lines[row]));
      for (Vertex vertex = 0; vertex < truth.vertex_count(); ++vertex)
        ASSERT_EQ(ours.vertex_points[ours.vertex_ids.find(truth.vertex_ids[vertex])],
                  truth.vertex_points[vertex]);
    }
  });
  EXPECT_GT(patched, 500U);
}

TEST(StreetEdits, LeaveAnswerTablesThatCanBeRepaired) {
  size_t repaired = 0;
  for_all_worlds(60, 300, [&](World& world, Random& random) {
    MemoryCache cache;
    Table table(world, random);
    for (int64_t i = 0; i < 50; ++i) world.pois.push_back({PoiId{i}, table.any_place()});
    const auto direction = static_cast<Direction>(random() % 2);
    const auto size = static_cast<uint32_t>(random() % 2);
    std::shared_ptr<Network> network = Network::build(table.rows(), cache.owner());
    KnnTable::get(*index_on(network, world, cache.owner())->layer(), direction, size);

    for (int round = 0; round < 6; ++round) {
      const std::vector<EdgeId> ids = table.edit();
      network = Network::patch(network, ids, table.rows(&ids), cache.owner());
      if (!network) return;
      if (random() % 3 == 0) continue;
      const auto ours = index_on(network, world, cache.owner());
      std::optional<KnnTableRepair> repair = KnnTableRepair::find(*ours->layer(), direction, size);
      if (!repair) continue;  // nothing has changed
      ASSERT_TRUE(repair->run());
      ++repaired;
      const auto truth = index_on(Network::build(table.rows()), world, {});
      for (int origin = 0; origin < 25; ++origin)
        for (const uint32_t k : {KnnTable::widths[size] - 1, none})
          expect_same_nearest(ours, truth, table.any_place(), direction, "auto", k);
    }
  });
  EXPECT_GT(repaired, 60U);
}

}  // namespace
}  // namespace roadknn::test
