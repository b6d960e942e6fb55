// POIs that queries leave out, or find in the wrong place. The best entrance speaks for a POI.
#include "core/check/check.h"

namespace roadknn {
namespace {

constexpr double far_metres = 500;

constexpr Problem swapped_coordinates{"error", "POIs with swapped coordinates",
                                      "They are by a road once x and y are exchanged. Longitude "
                                      "comes first; see ST_FlipCoordinates."};
constexpr Problem unknown_id{
    "error", "POIs that name an unknown vertex or edge",
    "Queries leave them out. Their ids may be from another import of the network."};
constexpr Problem off_network{
    "warning", "POIs off the network",
    "Queries leave them out, because no road is within max_snap_distance. Check their SRID, and "
    "that the network has lines and covers their area."};
constexpr Problem far_away{
    "warning", "POIs far from the network",
    "They are over 500 m from the road that they snap to (without an SRID, five ordinary edges), "
    "and that walk costs nothing. A smaller max_snap_distance leaves them out."};
constexpr Problem cut_off{
    "warning", "POIs on islands, traps or closed edges",
    "From most of the network there is no way to them, or none back. On an island of fewer than "
    "island_size vertices, a point is instead moved to a road up to 500 m further away. Join the "
    "islands, or register with another island_size."};
constexpr Problem without_place{"info", "POIs without a place",
                                "Queries leave them out, because their place is NULL or empty."};

struct Standing {
  double distance = unreachable;  // to the network
  bool is_reachable = false;
  bool is_moved = true;  // the road by each entrance is on an island, and was passed over
  Place::Kind kind = Place::Kind::nowhere;
};

Standing standing_of(std::span<const Place> entrances, const Network& network, Locator& locator,
                     const Mainland& mainland, double far) {
  const Topology& topology = network.topology();
  const auto on_mainland = [&](const Seeds& seeds) {
    return std::ranges::any_of(seeds, [&](Seed seed) {
      return mainland.is_reachable(network.search_graph().vertex_of(seed.node));
    });
  };

  Standing best;
  for (const Place& place : entrances) {
    stop::poll();
    best.kind = std::max(best.kind, place.kind);
    const std::optional<Position> at = locator.locate(place);
    if (!at) continue;
    double distance = 0;
    if (place.kind == Place::Kind::point)
      distance = topology.layout.frame.metres(
          place.point, at->inside_edge() ? topology.point_at(at->edge, at->fraction)
                                         : topology.vertex_points[at->vertex]);
    const std::optional<Snap> nearest =
        place.kind == Place::Kind::point && !place.has_height
            ? locator.snap_anywhere(place.point, std::min(far, 0.999 * distance))
            : std::nullopt;
    best.is_moved &= nearest && !mainland.is_joined(topology.links[nearest->edge].tail);
    best.distance = std::min(best.distance, distance);
    best.is_reachable |= on_mainland(arrivals(network, *at, Direction::outbound)) &&
                         on_mainland(departures(network, *at, Direction::outbound));
  }
  return best;
}

}  // namespace

Findings check_pois(Network& network, const Mainland& mainland, const PoiRows& pois,
                    const PoiRows& swapped) {
  const double far = far_metres * small_distance(network.topology());
  Locator locator(network);
  const auto problem_of = [&](Poi poi) -> const Problem* {
    const Standing standing = standing_of(pois.places[poi], network, locator, mainland, far);
    const bool is_apart = standing.is_moved || !standing.is_reachable;
    if (standing.distance <= far) return is_apart ? &cut_off : nullptr;
    if (standing.kind == Place::Kind::nowhere) return &without_place;
    if (standing.kind != Place::Kind::point) return &unknown_id;

    // Where x and y are alike, a POI that is only a little far could land by a road by chance.
    const Poi other = standing.distance > 10 * far ? swapped.find(pois.ids[poi]) : none;
    if (other != none &&
        standing_of(swapped.places[other], network, locator, mainland, far).distance <
            standing.distance / 10)
      return &swapped_coordinates;
    if (standing.distance == unreachable) return &off_network;
    return is_apart ? &cut_off : &far_away;
  };

  Findings findings;
  for (const Problem* problem :
       {&swapped_coordinates, &unknown_id, &off_network, &far_away, &cut_off, &without_place})
    findings.emplace_back(*problem);
  for (Poi poi = 0; poi < pois.size(); ++poi)
    if (const Problem* problem = problem_of(poi))
      std::ranges::find(findings, problem, &Finding::problem)
          ->add(static_cast<int64_t>(pois.ids[poi]));
  return findings;
}

}  // namespace roadknn
