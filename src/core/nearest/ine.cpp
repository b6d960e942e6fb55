// Incremental network expansion (Papadias, Zhang, Mamoulis and Tao, 2003). Dijkstra's algorithm
// settles nodes in ascending cost, so a POI is final once the frontier has passed it.
#include "core/graph/incidence.h"
#include "core/nearest/algorithms.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

template <class Arcs>
class Ine : public BestFirst<Ine<Arcs>> {
 public:
  Ine(const Targets& targets, Arcs arcs, Counters& counters)
      : BestFirst<Ine>(counters), targets_(targets), arcs_(arcs), dijkstra_(arcs_, counters) {}

  void begin(const Query& query) { dijkstra_.start(query.seeds); }
  Cost frontier() { return dijkstra_.frontier(); }
  [[gnu::flatten]] void advance() { this->report_at(targets_, dijkstra_.settle()); }
  const Distances* distances() const override { return &dijkstra_.distances(); }

 private:
  const Targets& targets_;
  Arcs arcs_;
  BasicDijkstra<Distances, std::remove_cvref_t<Arcs>> dijkstra_;
};

}  // namespace

std::unique_ptr<Search> make_ine(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<Ine<const Graph&>>(layer.get<Targets>(direction),
                                             layer.network().get<Graph>(direction), counters);
}

std::unique_ptr<Search> make_ine_without_graph(PoiLayer& layer, Direction direction,
                                               Counters& counters) {
  return std::make_unique<Ine<IncidentArcs>>(layer.get<Targets>(direction),
                                             IncidentArcs(layer.network(), direction), counters);
}

}  // namespace roadknn
