#include "importer/osm/restrictions.h"

namespace importer {
namespace {

// The value of restriction:MODE for one of the profile's modes, or else that of `restriction`.
std::string_view restriction_kind(const Profile& profile, const Tags& tags,
                                  const std::string& suffix) {
  bool general = profile.obeys_restrictions && tags.get("type") == "restriction";
  for (const std::string& mode : profile.access.keys) {
    std::string key = "restriction:" + mode;
    if (std::string_view own = tags.get(key + suffix); !own.empty()) return own;
    if (tags.get("type") == key) general = true;
  }
  return general ? tags.get("restriction" + suffix) : "";
}

}  // namespace

Binding read_restriction(const Profile& profile, const Tags& tags, std::span<const Member> members,
                         Restriction& restriction) {
  if (!tags.get("type").starts_with("restriction")) return Binding::kNone;
  for (std::string_view mode : split(tags.get("except"), ';'))
    if (contains(profile.access.keys, mode)) return Binding::kNone;

  std::string_view kind = restriction_kind(profile, tags, "");
  if (kind.empty())
    return restriction_kind(profile, tags, ":conditional").empty() ? Binding::kNone
                                                                   : Binding::kConditional;
  if (kind.ends_with("_on_red") || kind == "none" || kind == "give_way" || kind == "stop")
    return Binding::kNone;
  if (!kind.starts_with("no_") && !kind.starts_with("only_")) return Binding::kBroken;

  restriction.kind = kind;
  for (const Member& member : members) {
    std::vector<OsmId>* list = nullptr;
    if (member.type == OsmType::kNode && member.role == "via") list = &restriction.via_nodes;
    if (member.type == OsmType::kWay && member.role == "via") list = &restriction.via_ways;
    if (member.type == OsmType::kWay && member.role == "from") list = &restriction.from;
    if (member.type == OsmType::kWay && member.role == "to") list = &restriction.to;
    if (list != nullptr && !contains(*list, member.id)) list->push_back(member.id);
  }
  bool has_via = restriction.via_nodes.size() == (restriction.via_ways.empty() ? 1 : 0);
  return has_via && !restriction.from.empty() && !restriction.to.empty() ? Binding::kBinds
                                                                         : Binding::kBroken;
}

}  // namespace importer
