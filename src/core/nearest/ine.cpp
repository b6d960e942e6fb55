// Incremental network expansion (Papadias, Zhang, Mamoulis and Tao, 2003). Dijkstra's algorithm
// settles nodes in ascending cost, so a POI is final once the frontier has passed it.
#include "core/nearest/algorithms.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

class Ine : public BestFirst<Ine> {
 public:
  Ine(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        targets_(layer.get<Targets>(direction)),
        dijkstra_(layer.network().get<Graph>(direction), counters) {}

  void begin(const Query& query) { dijkstra_.start(query.seeds); }
  Cost frontier() { return dijkstra_.frontier(); }
  [[gnu::flatten]] void advance() { report_at(targets_, dijkstra_.settle()); }
  const Distances* distances() const override { return &dijkstra_.distances(); }

 private:
  const Targets& targets_;
  Dijkstra dijkstra_;
};

}  // namespace

std::unique_ptr<Search> make_ine(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<Ine>(layer, direction, counters);
}

}  // namespace roadknn
