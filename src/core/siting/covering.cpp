#include "core/siting/covering.h"

#include <algorithm>
#include <random>
#include <tuple>
#include <utility>

namespace roadknn {
namespace {

class CoverSearch {
 public:
  CoverSearch(const SiteCosts& costs, const SiteChoice& start)
      : costs_(costs),
        best_(start),
        sites_(start),
        slot_of_(costs.candidate_count(), none),
        moved_at_(costs.candidate_count()),
        covers_(costs.candidate_count()) {
    for (uint32_t slot = 0; slot < sites_.size(); ++slot) slot_of_[sites_[slot]] = slot;
    for (const float cost : costs.to_nearest(start)) must_serve_.push_back(cost != unserved);
    loss_.resize(sites_.size());
  }

  SiteChoice run() {
    constexpr uint64_t most_work = 1'000'000'000;
    const uint64_t patience = 20'000 + 500 * sites_.size();  // steps at one radius
    while (!is_optimal_ && work_ < most_work && step_ - improved_at_ < patience) {
      stop::poll();
      if (uncovered_.empty())
        check_all_demand();
      else
        take_step();
    }
    return best_;
  }

 private:
  struct Watched {
    uint32_t point;
    std::vector<Candidate> within_radius;
    int64_t weight = 1;
    uint32_t open_count = 0;  // of those candidates
    uint32_t slots = 0;       // their slots, XORed: that of the only one, if there is only one
  };

  // The sites cover all the watched points. Either they cover the others too, and the radius
  // shrinks, or more points must be watched.
  void check_all_demand() {
    const std::vector<float> nearest = costs_.to_nearest(sites_);
    float worst = 0;
    for (size_t point = 0; point < nearest.size(); ++point)
      if (must_serve_[point]) worst = std::max(worst, nearest[point]);
    if (worst < radius_) shrink_to(worst);
    work_ += nearest.size() * (sites_.size() / 4 + 3);

    std::vector<uint32_t> farthest(sites_.size() + 1, none);  // by slot; the last is for no site
    for (uint32_t point = 0; point < nearest.size(); ++point) {
      if (!must_serve_[point] || nearest[point] < radius_) continue;
      stop::poll();
      size_t slot = 0;
      while (slot < sites_.size() && costs_.to(sites_[slot])[point] != nearest[point]) ++slot;
      if (farthest[slot] == none || nearest[point] > nearest[farthest[slot]])
        farthest[slot] = point;
      work_ += slot;
    }
    for (const uint32_t point : farthest)
      if (point != none && !is_watched(point)) watch(point);
    is_optimal_ |= uncovered_.empty();  // there is no demand to serve
  }

  // Only for a point that the sites do not cover.
  bool is_watched(uint32_t point) const {
    return std::ranges::any_of(uncovered_, [&](uint32_t i) { return watched_[i].point == point; });
  }

  void shrink_to(float radius) {
    best_ = sites_;
    radius_ = radius;
    improved_at_ = step_;
    std::ranges::fill(loss_, 0);
    for (std::vector<uint32_t>& covered : covers_) covered.clear();
    for (uint32_t i = 0; i < watched_.size(); ++i) {
      std::erase_if(watched_[i].within_radius, [&](Candidate candidate) {
        return costs_.to(candidate)[watched_[i].point] >= radius_;
      });
      watched_[i].weight = (watched_[i].weight + 1) / 2;
      enter(i);
    }
    work_ += covers_.size();
  }

  void watch(uint32_t point) {
    Watched& added = watched_.emplace_back(Watched{point, {}});
    for (Candidate candidate = 0; candidate < covers_.size(); ++candidate)
      if (costs_.to(candidate)[point] < radius_) added.within_radius.push_back(candidate);
    work_ += 4 * covers_.size();
    enter(static_cast<uint32_t>(watched_.size() - 1));
  }

  // A watched point was once no nearer to an existing site than the radius, and so it stays.
  void enter(uint32_t index) {
    stop::poll();
    Watched& point = watched_[index];
    point.open_count = point.slots = 0;
    for (const Candidate candidate : point.within_radius) {
      covers_[candidate].push_back(index);
      if (slot_of_[candidate] == none) continue;
      ++point.open_count;
      point.slots ^= slot_of_[candidate];
    }
    if (point.open_count == 0) uncovered_.push_back(index);
    if (point.open_count == 1) loss_[point.slots] += point.weight;
    is_optimal_ |= point.within_radius.empty();
    work_ += 8 * point.within_radius.size();
  }

  // Of the swaps that cover one random point, takes the best, and of equals the one whose two
  // candidates have rested longest. What moved in the last step may not move back.
  void take_step() {
    ++step_;
    const auto may_move = [&](Candidate candidate) {
      return moved_at_[candidate] == 0 || moved_at_[candidate] + 1 < step_;
    };
    std::tuple<int64_t, uint64_t, uint32_t, Candidate> best{INT64_MAX, 0, none, none};
    const Watched& wanted = watched_[uncovered_[random_() % uncovered_.size()]];
    for (const Candidate candidate : wanted.within_radius) {
      if (!may_move(candidate)) continue;
      stop::poll();
      int64_t gain = 0;
      loss_after_ = loss_;
      for (const uint32_t index : covers_[candidate]) {
        const Watched& point = watched_[index];
        if (point.open_count == 0) gain += point.weight;
        if (point.open_count == 1) loss_after_[point.slots] -= point.weight;
      }
      for (uint32_t slot = 0; slot < sites_.size(); ++slot)
        if (loss_after_[slot] - gain <= std::get<0>(best) && may_move(sites_[slot]))
          best = std::min(best, {loss_after_[slot] - gain,
                                 moved_at_[candidate] + moved_at_[sites_[slot]], slot, candidate});
      work_ += 3 * covers_[candidate].size() + sites_.size() + 20;
    }
    if (std::get<2>(best) != none) swap(std::get<2>(best), std::get<3>(best));
    for (const uint32_t index : uncovered_) ++watched_[index].weight;
  }

  void swap(uint32_t slot, Candidate candidate) {
    const Candidate closed = std::exchange(sites_[slot], candidate);
    moved_at_[closed] = moved_at_[candidate] = step_;
    slot_of_[closed] = none;
    slot_of_[candidate] = slot;
    for (const auto& [moved, change] : {std::pair(closed, -1), std::pair(candidate, 1)})
      for (const uint32_t index : covers_[moved]) {
        Watched& point = watched_[index];
        if (point.open_count == 1) loss_[point.slots] -= point.weight;
        point.open_count += change;
        point.slots ^= slot;
        if (point.open_count == 1) loss_[point.slots] += point.weight;
        if (point.open_count == 0) uncovered_.push_back(index);
      }
    std::erase_if(uncovered_, [&](uint32_t index) { return watched_[index].open_count > 0; });
  }

  const SiteCosts& costs_;
  std::vector<bool> must_serve_;  // by demand point
  SiteChoice best_, sites_;
  float radius_ = unserved;  // the worst cost of `best_`
  bool is_optimal_ = false;

  std::vector<uint32_t> slot_of_;              // by candidate; `none` if it is closed
  std::vector<uint64_t> moved_at_;             // by candidate
  std::vector<std::vector<uint32_t>> covers_;  // by candidate: indexes into `watched_`
  std::vector<Watched> watched_;
  std::vector<uint32_t> uncovered_;
  std::vector<int64_t> loss_, loss_after_;  // by slot: the weight that only its site covers

  std::mt19937_64 random_{1};  // NOLINT(cert-msc*): the same input must give the same answer
  uint64_t step_ = 0, improved_at_ = 0, work_ = 0;
};

}  // namespace

SiteChoice lower_worst_cost(const SiteCosts& costs, const SiteChoice& start) {
  return CoverSearch(costs, start).run();
}

}  // namespace roadknn
