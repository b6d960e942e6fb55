// Several connections write and read at once, and every answer is compared with the same call on
// the plain queries in the same statement. ROADKNN_SEED and ROADKNN_ROUNDS make other runs.
#include <atomic>
#include <random>
#include <thread>

#include "test/cluster/support/town.h"

namespace cluster {
namespace {

int setting(const char* name, int otherwise) {
  const char* value = getenv(name);
  return value != nullptr ? std::stoi(value) : otherwise;
}

const Text check_shops = "checked('roads', 'shops')";
const Text check_drivers =
    "checked('roads', 'drivers', plain_pois => 'SELECT * FROM drivers WHERE is_free'";

class Client {
 public:
  Client(int seed, int number) : random_(seed * 100 + number), name_(std::to_string(number)) {
    db_.run("SET deadlock_timeout = '20ms'");
  }

  // False if it lost to another transaction.
  bool transaction() {
    static const Text levels[] = {"READ COMMITTED", "READ COMMITTED", "REPEATABLE READ",
                                  "SERIALIZABLE"};
    try {
      db_.run("BEGIN ISOLATION LEVEL " + levels[below(4)]);
      const bool writes = below(4) > 0;
      for (int steps = 1 + below(6); steps > 0; --steps) writes ? step(0) : read();
      finish();
      return true;
    } catch (const SqlError& error) {
      db_.run("ROLLBACK");
      if (!error.state.starts_with("40")) throw;
      return false;
    }
  }

 private:
  int below(int limit) { return static_cast<int>(random_() % limit); }
  Text any(int limit) { return std::to_string(below(limit)); }

  Text check() {
    return below(2) == 0 ? check_shops : check_drivers + (below(2) == 0 ? ")" : ", k => 5)");
  }
  void read() { db_.run("SELECT " + check()); }

  void write() {
    const Text road = " WHERE id = " + any(760);
    // Each client has its own: an old snapshot would see an id twice if another had freed it.
    const Text new_road = "10" + name_ + any(3);
    const Text statements[] = {
        "UPDATE roads SET cost = " + any(100) + road,
        "UPDATE roads SET reverse_cost = " + any(9) + " WHERE id % 97 = " + any(97),
        "UPDATE roads SET cost = -1" + road,
        "UPDATE roads SET name = name || 'a'" + road,
        "INSERT INTO roads VALUES (" + new_road + ", " + any(400) + ", " + any(400) +
            ", 3, 4) ON CONFLICT (id) DO UPDATE SET target = excluded.target",
        "DELETE FROM roads WHERE id = " + new_road,
        "INSERT INTO shops VALUES (" + any(40) + ", crossing(" + any(400) +
            ")) ON CONFLICT (id) DO UPDATE SET geom = excluded.geom",
        "DELETE FROM shops WHERE id = " + any(40),
        "UPDATE drivers SET is_free = NOT is_free WHERE id = " + any(2000),
        "UPDATE drivers SET id = -id WHERE abs(id) = " + any(200) + "0",
        "UPDATE drivers SET vertex_id = " + any(400) + " WHERE id = " + any(200) + "0",
        "UPDATE drivers SET vertex_id = (vertex_id + 1) % 400 WHERE id % 4 = " + name_,
    };
    db_.run(statements[below(std::size(statements))]);
  }

  void step(int depth) {
    const int choice = below(depth < 2 ? 10 : 8);
    if (choice < 8) return choice < 4 ? write() : read();

    const Text name = "level" + std::to_string(depth);
    db_.run(choice == 8 ? "SAVEPOINT " + name
                        : "DECLARE " + name + " CURSOR FOR SELECT " + check());
    for (int steps = 1 + below(3); steps > 0; --steps) step(depth + 1);
    if (choice == 9)
      db_.run("FETCH " + name + "; CLOSE " + name);
    else
      db_.run((below(2) == 0 ? "ROLLBACK TO " + name + "; RELEASE " : "RELEASE ") + name);
    read();
  }

  void finish() {
    const int choice = below(8);
    if (choice > 1) {
      db_.run(choice == 2 ? "ROLLBACK" : "COMMIT");
      return;
    }
    db_.run("PREPARE TRANSACTION '" + name_ + "'");
    // Whatever the check finds, the transaction must not be left to block the others.
    const Text failure = db_.failure("SELECT " + check());
    db_.run((choice == 0 ? "COMMIT PREPARED '" : "ROLLBACK PREPARED '") + name_ + "'");
    if (!failure.empty()) throw SqlError("the check beside a prepared transaction failed", failure);
  }

  Connection db_{address()};
  std::mt19937 random_;
  Text name_;
};

// What an administrator might do meanwhile. It gives way rather than queue behind a prepared
// transaction whose client is about to read.
void meddle(Connection& db, unsigned choice) {
  static const Text commands[] = {
      "SET LOCAL roadknn.cache_size = 0; SELECT count(*) FROM roadknn_cache",
      "VACUUM roadknn_changes",
      R"(ALTER TABLE roads DISABLE TRIGGER USER; UPDATE roads SET cost = cost + 1 WHERE cost > 0;
         ALTER TABLE roads ENABLE TRIGGER USER)",
      "SELECT roadknn_register_network('roads')",
      "SELECT roadknn_warm('roads', 'drivers')",
      "SELECT roadknn_unregister('shops'); SELECT roadknn_register_pois('shops')",
      "ALTER TABLE shops ALTER geom TYPE geometry USING crossing(id * 3)",
      "REINDEX TABLE roadknn_changes",
      "VACUUM FULL roadknn_changes, roadknn_registrations, roadknn_orders",
      "CLUSTER roadknn_changes USING roadknn_changes_pkey",
      "CREATE INDEX IF NOT EXISTS added ON roadknn_changes ((id % 7)) WHERE id > 0",
      "DELETE FROM roadknn_changes WHERE id % 5 = 0",
      R"(CREATE SCHEMA IF NOT EXISTS aside; ALTER TABLE roadknn_orders SET SCHEMA aside;
         ALTER TABLE aside.roadknn_orders SET SCHEMA public)",
      "TRUNCATE shops; INSERT INTO shops SELECT n, crossing(n * 11) FROM generate_series(1, 30) n",
  };
  db.run("SET lock_timeout = '150ms'");
  const Text& command = commands[choice % std::size(commands)];
  const Text failure = db.failure(command);
  EXPECT_TRUE(failure.empty() || failure == "55P03" || failure == "40P01") << failure << command;
}

using Stress = Town;

TEST_F(Stress, EveryAnswerIsThatOfThePlainQuery) {
  const int seed = setting("ROADKNN_SEED", 1);
  const int rounds = setting("ROADKNN_ROUNDS", 200);
  constexpr int clients = 4;
  std::atomic<int> running = clients;
  std::atomic<int> finished = 0;

  Connection sleeper(address());
  const Text check_all = "SELECT " + check_shops + ", " + check_drivers + ")";
  const Text at_first = sleeper.run(check_all);
  other.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT pg_current_xact_id()");

  std::vector<std::jthread> threads;
  threads.reserve(clients + 1);
  for (int number = 0; number < clients; ++number)
    threads.emplace_back([&, number] {
      try {
        Client client(seed, number);
        for (int round = 0; round < rounds; ++round) finished += client.transaction() ? 1 : 0;
      } catch (const std::exception& error) {
        ADD_FAILURE() << "seed " << seed << ": " << error.what();
      }
      --running;
    });

  // These wait for old snapshots but hold nobody up, so they have a connection of their own.
  threads.emplace_back([&] {
    Connection administrator(address());
    for (int turn = 0; running > 0; usleep(20'000)) {
      const Text table = turn++ % 3 < 2 ? "roadknn_changes" : "roadknn_registrations";
      const Text failure = administrator.failure("REINDEX INDEX CONCURRENTLY " + table + "_pkey");
      EXPECT_TRUE(failure.empty() || failure == "40P01") << failure;
    }
  });

  // First a snapshot grows old, then the tables are altered; and new connections keep coming.
  for (unsigned turn = seed; running > 0; usleep(50'000)) {
    if (finished < clients * rounds / 3) {
      EXPECT_EQ(other.run(check_all), at_first);
    } else {
      other.run("COMMIT");
      meddle(db, turn++);
    }
    Connection(address()).run(check_all);
  }

  other.run("COMMIT");
  EXPECT_NE(sleeper.run(check_all), at_first);
  EXPECT_GT(finished, clients * rounds / 3);
  EXPECT_GT(db.number("SELECT count(trimmed_to) FROM roadknn_changes"), 0);
}

}  // namespace
}  // namespace cluster
