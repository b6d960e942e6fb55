// Lower-bound constraint (Deng, Zhou, Shen, Sadiq and Li, 2009): an A* queue for every candidate,
// all holding the same wavefront. The node with the least key in any queue is settled for all of
// them, and a POI becomes a candidate when that key reaches its lower bound.
#include "core/base/error.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/guided.h"

namespace roadknn {
namespace {

template <class Guide>
class Lbc : public Guided<Lbc<Guide>, Guide> {
  using Base = Guided<Lbc, Guide>;
  using Base::region_;

 public:
  using Base::Base;

  void begin(const Query& query) {
    region_.start(query);
    while (queue_count_ > 0) close_queue(0);
    labels_.clear();
    wavefront_.clear();
    swept_size_ = 0;
    this->push_seeds(query, [&](NodeCost at) { push(at); });
    choose_queue();
  }

  Cost frontier() const {
    return wavefront_.empty() ? unreachable : std::min(least_, region_.radius());
  }

  [[gnu::flatten]] void advance() {
    if (region_.radius() <= least_) {
      open_queue(region_.admit());
    } else if (region_.retire(least_)) {
      for (size_t i = queue_count_; i-- > 0;)
        if (region_.is_retired(queues_[i].candidate)) close_queue(i);
    } else {
      Label& label = labels_[queues_[best_].queue.pop().label];
      label.settled = true;
      this->settle(label.at, [&](NodeCost next) { push(next); });
      if (wavefront_.size() > 2 * swept_size_ + 32) sweep();
    }
    choose_queue();
  }

 private:
  struct Entry {
    Cost key;
    uint32_t label;
  };

  struct Label {
    NodeCost at;
    bool settled = false;
  };

  struct CandidateQueue {
    Candidate candidate;
    Queue<Entry> queue;
  };

  std::span<CandidateQueue> queues() { return {queues_.data(), queue_count_}; }

  bool is_open(uint32_t label) const {
    return !labels_[label].settled && !this->is_stale(labels_[label].at);
  }

  void push(NodeCost at) {
    const auto label = static_cast<uint32_t>(labels_.size());
    labels_.push_back({at});
    wavefront_.push_back(label);
    for (CandidateQueue& each : queues()) each.queue.push({region_.key(at, each.candidate), label});
  }

  // Every candidate's queue holds the whole wavefront, at some fifty bytes a node.
  void check_memory() const {
    check_limit(this->counters_.queued, 20'000'000, "entries in the queues of lbc");
  }

  void choose_queue() {
    check_memory();
    least_ = unreachable;
    for (size_t i = 0; i < queue_count_; ++i) {
      Queue<Entry>& queue = queues_[i].queue;
      while (queue.top_key() < least_ && !is_open(queue.top().label)) queue.pop();
      if (queue.top_key() < least_) std::tie(least_, best_) = std::pair(queue.top_key(), i);
    }
  }

  // A node that is settled from one queue stays in the others until it comes to their top. This
  // removes such nodes in bulk, so that the queues do not fill up with them.
  void sweep() {
    std::erase_if(wavefront_, [&](uint32_t label) { return !is_open(label); });
    swept_size_ = wavefront_.size();
    for (CandidateQueue& each : queues())
      each.queue.rekey([&](Entry& entry) { return is_open(entry.label); });
  }

  void open_queue(Candidate candidate) {
    if (queue_count_ == queues_.size()) queues_.push_back({none, Queue<Entry>(this->counters_)});
    CandidateQueue& each = queues_[queue_count_++];
    each.candidate = candidate;
    for (const uint32_t label : wavefront_)
      if (is_open(label)) each.queue.push({region_.key(labels_[label].at, candidate), label});
    if (each.queue.empty()) wavefront_.clear();
  }

  void close_queue(size_t index) {
    queues_[index].queue.clear();
    std::swap(queues_[index], queues_[--queue_count_]);
  }

  std::vector<CandidateQueue> queues_;  // those past the count are kept for their memory
  size_t queue_count_ = 0;
  std::vector<Label> labels_;
  std::vector<uint32_t> wavefront_;  // the open labels, and some that have closed since the sweep
  size_t swept_size_ = 0;
  Cost least_ = 0;  // the least key in any queue, and the index of that queue
  size_t best_ = 0;
};

}  // namespace

std::unique_ptr<Search> make_lbc(PoiLayer& layer, Direction direction, Counters& counters) {
  StraightLine::require(layer.network(), "lbc");
  return std::make_unique<Lbc<StraightGuide>>(layer, direction, counters);
}

std::unique_ptr<Search> make_lbc_landmarks(PoiLayer& layer, Direction direction,
                                           Counters& counters) {
  return std::make_unique<Lbc<LandmarkGuide>>(layer, direction, counters);
}

}  // namespace roadknn
