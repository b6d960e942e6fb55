#include "core/nearest/gearbox.h"

#include "core/base/by_name.h"
#include "core/graph/graph.h"
#include "core/hierarchy/answers.h"
#include "core/hierarchy/buckets.h"
#include "core/hierarchy/metric.h"
#include "core/hierarchy/price.h"
#include "core/indexes/labels.h"
#include "core/nearest/wavefront_hint.h"

namespace roadknn {
namespace {

// Measured on the networks of the benchmark. Only their rough size matters.
constexpr double buckets_per_poi = 150;
constexpr double answers_per_vertex = 13;

double bucket_work(double k) { return 30 + 4 * k; }

double vertices(const Network& network) {
  return static_cast<double>(network.topology().vertex_count());
}

constexpr size_t gigabyte = size_t{1} << 30;

size_t room(const Scene& scene) {
  const Store* store = scene.network().owner().store;
  return store != nullptr ? store->capacity() : gigabyte;
}

// The table must leave room in the cache for the network and the hierarchy.
bool answers_fit(const Scene& scene) {
  return scene.network().topology().vertex_count() * 3 * sizeof(Answers::Row) <= room(scene);
}

// A POI is in about a hundred buckets. Small ones are worth a connection's own memory.
bool buckets_fit(const Scene& scene) {
  return scene.pois().size() * 100 * sizeof(Hit) <= std::max(room(scene), gigabyte);
}

// Whether POIs that are spread evenly would lie so close that the wavefront is quicker than a
// climb. A set whose buckets cost next to nothing gets them anyway.
bool is_crowded(const Network& network, size_t pois, double k) {
  const auto count = static_cast<double>(pois);
  return buckets_per_poi * count > registered_allowance &&
         k * vertices(network) / count < 10 + 2 * k;
}

// With a handful of POIs on a large network a climb goes all the way up, and reading a label is
// quicker. Labels are too large to build for that, but somebody may have asked for them by name.
bool labels_serve(Scene& scene) {
  Network& network = scene.network();
  const size_t count = scene.pois().size();
  if (count > 32 || network.topology().vertex_count() < 1000 * (count + 1)) return false;
  if (network.peek<Labels>(Direction::outbound) == nullptr ||
      network.peek<Labels>(Direction::inbound) == nullptr)
    return false;
  const StraightLine* line = network.peek<StraightLine>();
  return line != nullptr && line->tightness >= 0.6;
}

}  // namespace

Gearbox::Gearbox(Scene& scene, Direction direction)
    : scene_(scene), direction_(direction), network_price_(hierarchy_price(scene.network())) {
  const bool has_hierarchy = network_price_ == 0;
  has_labels_ = has_hierarchy && labels_serve(scene);
  if (has_hierarchy && scene.peek<Answers>(direction) != nullptr)
    answers_price_ = 0;
  else
    answers_price_ =
        answers_fit(scene) ? answers_per_vertex * vertices(scene.network()) + 1000 : unreachable;
  if (has_hierarchy && scene.peek<Buckets>(direction) != nullptr)
    buckets_price_ = 0;
  else
    buckets_price_ = buckets_fit(scene)
                         ? buckets_per_poi * static_cast<double>(scene.pois().size() + 1)
                         : unreachable;
}

void Gearbox::charge(uint64_t settled) noexcept {
  if (gear_ == Gear::neutral || gear_ == Gear::answers) return;
  if (gear_ == Gear::steered) settled += settled / 2;  // each is that much more work
  const bool indexed = gear_ == Gear::buckets || gear_ == Gear::labels;
  const double work = indexed ? bucket_work_ : static_cast<double>(settled);
  const double by_buckets = std::max(0.0, work - bucket_work_);
  const bool table_would_help = table_serves_ && answers_price_ != unreachable;
  const double by_answers = table_would_help ? work - by_buckets : 0;
  ++searches_;
  scene_.network().regret += by_buckets + by_answers;
  for (Scene::Regret* regret : {&regret_, &scene_.regret(direction_)}) {
    regret->buckets += by_buckets;
    regret->answers += by_answers;
  }
}

Gearbox::Gear Gearbox::best_gear(double more_to_come) {
  Network& network = scene_.network();
  const Scene::Regret& past = scene_.regret(direction_);
  const double ahead = searches_ > 0 ? more_to_come / searches_ : 0;
  const double credit = regret_.buckets * ahead + allowance(network.owner());

  // Crowded POIs may yet all be far from the origins, which only the searches can show.
  const bool expands = buckets_price_ == unreachable ||
                       (crowded_ && past.buckets + regret_.buckets * ahead <
                                        std::max(buckets_price_, registered_allowance));
  const Gear table = expands ? Gear::answers_alone : Gear::answers;
  if (table_serves_ && answers_price_ == 0) return table;

  const bool table_may_come = table_serves_ && answers_price_ != unreachable;
  if (buckets_price_ == unreachable && !table_may_come) return Gear::wavefront;

  if (network_price_ > 0) {
    if (network.regret + credit + regret_.answers * ahead < network_price_) return Gear::wavefront;
    if (!network.get<Hierarchy>().usable) {
      network_price_ = unreachable;
      return Gear::wavefront;
    }
    network.get<Metric>();
    network_price_ = 0;
  }
  if (table_serves_ && past.answers + regret_.answers * ahead >= answers_price_) {
    scene_.get<Answers>(direction_);
    answers_price_ = 0;
    return table;
  }
  if (has_labels_) return Gear::labels;
  if (expands || past.buckets + credit < buckets_price_) return Gear::wavefront;
  buckets_price_ = 0;
  return Gear::buckets;
}

const Algorithm& Gearbox::algorithm_for(Gear gear) const {
  static constexpr Algorithm table_alone{"hierarchy", make_table_then_ine};
  if (gear == Gear::answers_alone) return table_alone;
  if (gear == Gear::steered) return by_name<Algorithm>(algorithms, "swh");
  if (gear == Gear::labels) return by_name<Algorithm>(algorithms, "ier_labels");
  return by_name<Algorithm>(algorithms, gear == Gear::wavefront ? "ine" : "hierarchy");
}

bool Gearbox::shift(const Query& query, uint64_t more_to_come) {
  bucket_work_ = bucket_work(query.expected);
  table_serves_ = query.expected < Answers::width && query.wanted->passes_all();
  crowded_ = is_crowded(scene_.network(), scene_.pois().size() - query.wanted->rejected_count(),
                        query.expected);
  Gear gear = best_gear(static_cast<double>(more_to_come));
  if (gear == Gear::wavefront && query.wanted->passes_all() &&
      swh_beats_ine(scene_.network(), scene_.pois().size(), query.expected))
    gear = Gear::steered;
  if (gear == gear_) return false;
  gear_ = gear;
  algorithm_ = &algorithm_for(gear);
  return true;
}

void Gearbox::warm(Scene& scene, Direction direction) {
  scene.get<Targets>(direction);
  const bool crowded =
      !buckets_fit(scene) || is_crowded(scene.network(), scene.pois().size(), 1000);
  const bool climbs = (!crowded || answers_fit(scene)) && scene.network().get<Hierarchy>().usable;
  if (crowded || !climbs) scene.network().get<Graph>(direction);
  if (!climbs) return;
  if (!crowded) scene.get<Buckets>(direction);
  if (answers_fit(scene)) scene.get<Answers>(direction);
}

}  // namespace roadknn
