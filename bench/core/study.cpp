// The workloads of the in-memory study: what each index takes to build, each algorithm in each
// cell, and `auto` beside the best of them, first without kNN tables and then with them.
//
//   study [standard | distance | time | california | north]... [--only ALGORITHM,...] [--tsv FILE]
//
// The default is every part. `standard` is the one cell of `distance` that has targets of its own.
// `north` is the north of California, small enough for disbrw, which the other parts leave out.
// The file, by default build/bench-results/study.tsv, gets a row for each cell and algorithm.
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <set>

#include "bench/core/support/measure.h"
#include "bench/core/support/workloads.h"
#include "core/base/error.h"
#include "core/graph/graph.h"
#include "core/hierarchy/metric.h"
#include "core/indexes/gtree.h"
#include "core/indexes/highway_labels.h"
#include "core/indexes/labels.h"
#include "core/indexes/overlay.h"
#include "core/indexes/silc.h"
#include "core/indexes/transit_nodes.h"
#include "core/search/straight_line.h"

namespace roadknn::bench {
namespace {

// Makes sources count as registered. It keeps nothing, so parts stay in private memory, and its
// capacity decides whether `auto` may have kNN tables.
struct Cache : SharedCache {
  std::unique_ptr<Lease> find(const PartKey&) override { return nullptr; }
  std::unique_ptr<Lease> find_or_claim(const PartKey&) override { return nullptr; }
  void release(const PartKey&) noexcept override {}
  std::unique_ptr<Lease> publish(const PartKey&, size_t,
                                 const std::function<void(std::byte*)>&) override {
    return nullptr;
  }
  size_t capacity() const override { return has_room ? size_t{1} << 30 : 0; }
  std::vector<int64_t> saved_order(const Owner&) override { return {}; }

  bool has_room = false;
};

// One algorithm in one cell.
class Runner {
 public:
  Runner(const std::shared_ptr<PoiIndex>& poi_index, const std::string& algorithm,
         std::span<const Position> origins, uint32_t k)
      : cursor_(poi_index, Direction::outbound, algorithm), origins_(origins), k_(k) {}

  // Microseconds a query, over `count` origins from `first` on.
  double time(size_t first, size_t count) {
    const double total = seconds([&] {
      for (size_t i = first; i < first + count; ++i) {
        cursor_.start(origins_[i % origins_.size()], {k_});
        while (cursor_.next()) continue;
      }
    });
    return 1e6 * total / static_cast<double>(count);
  }

  // How many origins it takes to fill `budget` seconds. Finding out warms the search.
  size_t count_for(double budget) {
    time(0, 1);
    for (size_t count = 1;; count *= 2)
      if (const double each = time(count, count) / 1e6; each * count > budget / 8)
        return static_cast<size_t>(budget / each) + 3;
  }

  // Origins come round again only after all the others, so as not to be in the processor's cache.
  double time_for(double budget) {
    const size_t count = count_for(budget);
    return time(origins_.size() / 2, count);
  }

  const char* algorithm() const { return cursor_.algorithm(); }

 private:
  KnnCursor cursor_;
  std::span<const Position> origins_;
  uint32_t k_;
};

const char* verdict(bool met) { return met ? "met" : "MISSED"; }

class Study {
 public:
  Study(std::vector<std::string> names, const std::string& tsv)
      : names_(std::move(names)), tsv_(tsv) {
    tsv_ << "network\tpois\tdensity\tk\talgorithm\tmicroseconds\n";
  }

  void open(const Map& map) {
    map_name_ = map.name;
    network_ = map.network({&cache_});
    network_->get<Graph>();
    network_->get<StraightLine>();
    std::printf("%s, %zu vertices\n", map.name.c_str(), network_->topology().vertex_count());
    const double partition = build<Partition>(0, {"gtree", "ier_gtree", "road"});
    build<GTree>(partition, {"gtree", "ier_gtree"}, 18);
    build<RouteOverlay>(partition, {"road"});
    const double hierarchy = build<Hierarchy>(0, {});
    const double metric = build<Metric>(hierarchy, {});
    build<Labels>(metric, {"ier_labels"}, 130);
    build<HighwayLabels>(hierarchy, {"ier_phl"}, 100);
    build<TransitNodes>(metric, {"ier_tnr"});
    browses_ = network_->topology().vertex_count() < 10'000;
    if (browses_) build<Silc>(0, {"disbrw", "disbrw_objects"});
  }

  void standard() {
    const Workload workload = uniform_pois(*network_, 0.001);
    const auto poi_index = place(workload);
    const std::map<std::string, int> targets{
        {"road", 3},        {"gtree", 10},   {"ier_gtree", 18}, {"ier_hierarchy", 0},
        {"ier_labels", 90}, {"ier_phl", 80}, {"ier_tnr", 0},    {"voronoi", 0},
        {"hierarchy", 0},   {"ine", 0}};
    std::map<std::string, Runner> runners;
    for (const auto& [name, target] : targets)
      if (name == "ine" || std::ranges::count(names_, name) > 0)
        runners.try_emplace(name, poi_index, name, workload.origins, 10);

    // The algorithms take turns, so that a slow spell of the machine does not fall on one of them.
    std::map<std::string, double> times;
    for (int round = 0; round < 3; ++round)
      for (auto& [name, runner] : runners) {
        const double time = runner.time_for(0.2);
        times[name] = round == 0 ? time : std::min(times[name], time);
      }
    std::printf("  one POI a thousand vertices, k = 10\n");
    for (const auto& [name, time] : times) {
      const double lead = times["ine"] / time;
      std::printf("  %-13s %8.2f us, %5.1f times faster than ine", name.c_str(), time, lead);
      if (const int target = targets.at(name); target > 0)
        std::printf("; target %d: %s", target, verdict(lead >= target));
      std::printf("\n");
    }
  }

  void sweep() {
    cells(uniform_pois(*network_, 0.0001), {1, 10, 50});
    cells(uniform_pois(*network_, 0.001), {1, 5, 10, 25, 50});
    for (const double density : {0.01, 0.1, 1.0})
      cells(uniform_pois(*network_, density), {1, 10, 50});
    cells(clustered_pois(*network_, 0.001), {1, 10, 50});
    for (const double share : {0.125, 0.5}) cells(remote_pois(*network_, 0.001, share), {10});
  }

  void categories() {
    auto all = california_categories();
    Workload workload = uniform_pois(*network_, 0);
    for (const char* category : {"school", "park", "po", "hospital", "harbor", "geyser"}) {
      workload.name = category;
      workload.pois = all.at(category);
      cells(workload, {1, 10});
    }
  }

  void densities() {
    for (const double density : {0.001, 0.01, 0.1}) cells(uniform_pois(*network_, density), {10});
  }

  void finish() const {
    if (worst_ > 0)
      std::printf("auto takes at most %.2f times the best named algorithm; target 1.25: %s\n",
                  worst_, verdict(worst_ <= 1.25));
  }

 private:
  // Returns the time that it took with what it is built on. `users` is empty if all need it.
  // `most_mb` is the target for its size on the standard workload.
  template <class Part>
  double build(double beneath, const std::vector<std::string>& users, int most_mb = 0) {
    if (!users.empty() && std::ranges::find_first_of(users, names_) == users.end()) return 0;
    const Part* part = nullptr;
    const double own = seconds([&] { part = &network_->get<Part>(); });
    const double mb = static_cast<double>(image::size(*const_cast<Part*>(part))) / 1e6;
    const bool standard = map_name_ == "ME by distance";
    std::printf("  build %-14s %6.2f s %7.1f MB", Part::info.name, own, mb);
    if (standard && most_mb > 0) std::printf(" (target %d: %s)", most_mb, verdict(mb <= most_mb));
    if (beneath > 0) std::printf(", %.2f s in all", own + beneath);
    const char* call = std::getenv("PGROUTING_MS");
    if (call != nullptr && std::atof(call) > 0 && beneath > 0 && standard) {
      const double calls = 1e3 * (own + beneath) / std::atof(call);
      std::printf(" or %.1f pgRouting calls; target 10: %s", calls, verdict(calls <= 10));
    }
    std::printf("\n");
    return own + beneath;
  }

  std::shared_ptr<PoiIndex> place(const Workload& workload) {
    return std::make_shared<PoiIndex>(
        network_, std::make_shared<PoiVersion>(PoiSet::build(workload.pois, {&cache_})));
  }

  void cells(const Workload& workload, const std::vector<uint32_t>& ks) {
    const auto poi_index = place(workload);
    const double density = static_cast<double>(workload.pois.size()) /
                           static_cast<double>(network_->topology().vertex_count());
    std::map<uint32_t, std::map<std::string, double>> times;
    for (const bool tables : {false, true}) {
      cache_.has_room = tables;
      KnnSelector::warm(*poi_index->layer(), Direction::outbound);
      for (const uint32_t k : ks) {
        const auto record = [&](const std::string& name, double time) {
          tsv_ << map_name_ << '\t' << workload.name << '\t' << density << '\t' << k << '\t' << name
               << (tables ? " with tables\t" : "\t") << time << '\n';
        };
        for (const std::string& name : names_) {
          if ((tables && name != "hierarchy") || (name.starts_with("disbrw") && !browses_))
            continue;
          try {
            record(name,
                   times[k][name] = Runner(poi_index, name, workload.origins, k).time_for(0.02));
          } catch (const Error& error) {
            if (error.fault() != Fault::cannot_run) throw;
          }
        }
        std::printf("  %-11s density %-8.2g k %-2u %-9s", workload.name.c_str(), density, k,
                    tables ? "tables" : "no tables");
        record("auto", race(poi_index, workload, k, times[k]));
      }
    }
  }

  // `auto` and the algorithms that came close to the best take turns on the same origins.
  double race(const std::shared_ptr<PoiIndex>& poi_index, const Workload& workload, uint32_t k,
              const std::map<std::string, double>& times) {
    const double least =
        std::ranges::min_element(times, {}, [](const auto& each) { return each.second; })->second;
    std::map<std::string, Runner> runners;
    for (const auto& [name, time] : times)
      if (time < 1.3 * least) runners.try_emplace(name, poi_index, name, workload.origins, k);
    Runner automatic(poi_index, "auto", workload.origins, k);
    const size_t count = automatic.count_for(0.01);

    double ours = unreachable;
    std::pair<double, std::string> best{unreachable, ""};
    for (int round = 0; round < 4; ++round) {
      ours = std::min(ours, automatic.time(0, count));
      for (auto& [name, runner] : runners) best = std::min(best, {runner.time(0, count), name});
    }
    worst_ = std::max(worst_, ours / best.first);
    std::printf(" | auto %7.2f us by %-10s | best %7.2f us by %-13s | %.2f%s\n", ours,
                automatic.algorithm(), best.first, best.second.c_str(), ours / best.first,
                ours > 1.25 * best.first ? " MISSED" : "");
    return ours;
  }

  std::vector<std::string> names_;
  std::ofstream tsv_;
  Cache cache_;
  std::string map_name_;
  std::shared_ptr<Network> network_;
  bool browses_ = false;
  double worst_ = 0;
};

int run(std::span<char*> arguments) {
  const std::set<std::string> all{"standard", "distance", "time", "california", "north"};
  std::set<std::string> parts;
  std::string only;
  std::string tsv = "build/bench-results/study.tsv";
  for (size_t i = 1; i < arguments.size(); ++i) {
    const std::string word = arguments[i];
    if (all.contains(word)) {
      parts.insert(word);
    } else if ((word == "--only" || word == "--tsv") && i + 1 < arguments.size()) {
      (word == "--only" ? only : tsv) = arguments[++i];
    } else {
      std::fprintf(stderr, "study: cannot use \"%s\"; see bench/core/study.cpp\n", word.c_str());
      return 2;
    }
  }
  if (parts.empty()) parts = all;

  std::vector<std::string> names;
  for (const Algorithm& algorithm : algorithms)
    if (only.empty() ||
        (",hierarchy," + only + ",").find(std::string(",") + algorithm.name + ",") !=
            std::string::npos)
      names.emplace_back(algorithm.name);

  Study study(names, tsv);
  if (parts.contains("standard") || parts.contains("distance")) study.open(dimacs("ME", 'd'));
  if (parts.contains("standard")) study.standard();
  if (parts.contains("distance")) study.sweep();
  if (parts.contains("time")) {
    study.open(dimacs("ME", 't'));
    study.sweep();
  }
  if (parts.contains("california") || parts.contains("north")) {
    Map map = california_roads();
    if (map.streets.empty()) {
      std::printf("California: skipped, because it is not in $ROADKNN_DATA\n");
      parts.clear();
    }
    if (parts.contains("california")) {
      study.open(map);
      study.categories();
    }
    if (parts.contains("north")) {
      map.name = "Northern California";
      std::erase_if(map.streets,
                    [&](const auto& street) { return map.points[street.source].y < 39; });
      study.open(map);
      study.densities();
    }
  }
  study.finish();
  return 0;
}

}  // namespace
}  // namespace roadknn::bench

int main(int count, char** words) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  return roadknn::bench::run({words, static_cast<size_t>(count)});
}
