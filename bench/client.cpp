// Times prepared statements through libpq, on any number of connections at once.
//
//   bench-client SECONDS [RATE STATEMENT PARAMETERS]...
//
// Each triple is one connection. It runs STATEMENT with each row of the query PARAMETERS in turn,
// RATE times a second, or as fast as it can if RATE is 0. For each connection the output has a
// line: median microseconds, calls a second, calls, and calls whose first value was `false`.

#include <libpq-fe.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <future>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;
using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

struct Summary {
  double median_us;
  double per_second;
  size_t calls;
  size_t false_answers;
};

class Caller {
 public:
  Caller(double rate, const char* statement, const char* parameters) : rate_(rate) {
    if (PQstatus(connection_.get()) != CONNECTION_OK) fail();
    parameters_ = checked(PQexec(connection_.get(), parameters));
    if (PQntuples(parameters_.get()) == 0) throw std::runtime_error("PARAMETERS gave no rows\n");
    values_.resize(PQnfields(parameters_.get()));
    checked(PQprepare(connection_.get(), "", statement, 0, nullptr));
  }

  // `offset`, from 0 to 1, is where among the rows of parameters to begin.
  Summary run(Seconds duration, double offset) {
    const auto first = static_cast<size_t>(offset * PQntuples(parameters_.get()));
    std::vector<Seconds> latencies;
    size_t false_answers = 0;
    const auto start = Clock::now();
    do {
      if (rate_ > 0) std::this_thread::sleep_until(start + Seconds(latencies.size() / rate_));
      const auto before = Clock::now();
      const Result answer = call(first + latencies.size());
      latencies.emplace_back(Clock::now() - before);
      false_answers +=
          PQntuples(answer.get()) > 0 && std::string_view(PQgetvalue(answer.get(), 0, 0)) == "f";
    } while (Clock::now() - start < duration);
    const Seconds elapsed = Clock::now() - start;

    std::sort(latencies.begin(), latencies.end());
    const size_t calls = latencies.size();
    return {1e6 * latencies[calls / 2].count(), calls / elapsed.count(), calls, false_answers};
  }

 private:
  Result call(size_t number) {
    const int row = static_cast<int>(number % PQntuples(parameters_.get()));
    const int count = static_cast<int>(values_.size());
    for (int i = 0; i < count; ++i) values_[i] = PQgetvalue(parameters_.get(), row, i);
    return checked(
        PQexecPrepared(connection_.get(), "", count, values_.data(), nullptr, nullptr, 0));
  }

  Result checked(PGresult* raw) const {
    Result result(raw, PQclear);
    if (PQresultStatus(raw) != PGRES_TUPLES_OK && PQresultStatus(raw) != PGRES_COMMAND_OK) fail();
    return result;
  }

  [[noreturn]] void fail() const { throw std::runtime_error(PQerrorMessage(connection_.get())); }

  double rate_;
  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{PQconnectdb(""), PQfinish};
  Result parameters_{nullptr, PQclear};
  std::vector<const char*> values_;
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 5 || (argc - 2) % 3 != 0) {
    throw std::runtime_error("usage: bench-client SECONDS [RATE STATEMENT PARAMETERS]...\n");
  }
  const Seconds duration(std::stod(argv[1]));
  std::vector<Caller> callers;
  for (int i = 2; i < argc; i += 3) {
    callers.emplace_back(std::stod(argv[i]), argv[i + 1], argv[i + 2]);
  }

  std::vector<std::future<Summary>> running;
  for (Caller& caller : callers) {
    const double offset = static_cast<double>(running.size()) / callers.size();
    running.push_back(std::async(std::launch::async, &Caller::run, &caller, duration, offset));
  }
  for (auto& result : running) {
    const Summary s = result.get();
    std::printf("%.2f %.1f %zu %zu\n", s.median_us, s.per_second, s.calls, s.false_answers);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench-client: %s", error.what());
  return 1;
}
