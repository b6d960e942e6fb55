#include "importer/osm/extract.h"

namespace importer {
namespace {

// Merged extracts hold the objects along their common border twice.
template <class Object>
void sort_without_repeats(std::vector<Object>& objects) {
  if (!std::ranges::is_sorted(objects, {}, &Object::id))
    std::ranges::stable_sort(objects, {}, &Object::id);
  objects.erase(std::ranges::unique(objects, {}, &Object::id).begin(), objects.end());
}

void add_restriction(const Profile& profile, OsmId id, const Tags& tags,
                     std::span<const Member> members, Roads& roads) {
  Restriction restriction{};
  restriction.id = id;
  Binding binding = read_restriction(profile, tags, members, restriction);
  if (binding == Binding::kBinds) roads.restrictions.push_back(std::move(restriction));
  roads.broken_restrictions += binding == Binding::kBroken;
  roads.conditional_restrictions += binding == Binding::kConditional;
}

}  // namespace

Extract::Extract(const OsmFile& file, const std::vector<Profile>& profiles, const TagSet& poi_tags)
    : roads(profiles.size()), pois(poi_tags, nodes) {
  auto poi_relation = [&](OsmId id, const Tags& tags, std::span<const Member> members) {
    pois.add_relation(id, tags, members);
  };
  auto way = [&](OsmId id, const Tags& tags, std::span<const NodeRef> refs) {
    pois.add_way(id, tags, refs);
    std::optional<NodeRun> run;
    for (size_t p = 0; p < profiles.size(); p++) {
      WayUse use = way_use(profiles[p], tags);
      if (use.closure != Closure::kNoRoad && is_conditional(profiles[p], tags))
        roads[p].conditional_ways++;
      if (!use.open()) {
        roads[p].closed_ways[static_cast<size_t>(use.closure)]++;
        continue;
      }
      roads[p].ways_with_unknown_values += has_unknown_value(profiles[p], tags);
      if (!run) run = nodes.add(refs);
      roads[p].ways.push_back({id, *run, use, std::string(road_class(profiles[p], tags)),
                               std::string(tags.get("name"))});
    }
  };
  auto relation = [&](OsmId id, const Tags& tags, std::span<const Member> members) {
    for (size_t p = 0; p < profiles.size(); p++)
      add_restriction(profiles[p], id, tags, members, roads[p]);
  };
  auto node = [&](NodeRef ref, const Tags& tags) {
    std::optional<NodeIndex> index = nodes.locate(ref);
    if (tags.empty()) return;
    pois.add_node(ref, tags);
    for (size_t p = 0; index && p < profiles.size(); p++)
      if (NodeUse use = node_use(profiles[p], tags); use.matters()) roads[p].nodes[*index] = use;
  };

  // The ways of a multipolygon have no tags of their own, so they must be known beforehand.
  if (!poi_tags.empty()) file.read("Reading relations", {.relation = poi_relation});
  file.read("Reading ways", {.way = way, .relation = relation});
  nodes.number_nodes();
  file.read("Reading nodes", {.node = node});

  for (Roads& found : roads) {
    sort_without_repeats(found.ways);
    sort_without_repeats(found.restrictions);
  }
}

}  // namespace importer
