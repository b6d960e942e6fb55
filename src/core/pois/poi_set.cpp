#include "core/pois/poi_set.h"

#include "core/base/error.h"
#include "core/base/sort.h"

namespace roadknn {
namespace {

ContentHash digest(const Place& place) {
  const ContentHash name = mix(static_cast<uint64_t>(place.kind), static_cast<uint64_t>(place.id));
  const ContentHash where = mix(mix(name, bits(place.point.x)), bits(place.point.y));
  const ContentHash flat = mix(mix(where, bits(place.delay)), static_cast<uint64_t>(place.side));
  if (!place.has_height && !place.is_segment()) return flat;
  const ContentHash raised = mix(mix(flat, place.has_height ? 1 : 0), bits(place.height));
  return mix(mix(raised, bits(place.dx)), bits(place.dy));
}

PoiRows group(const std::vector<PoiRow>& rows) {
  std::vector<PoiId> ids;
  std::vector<uint32_t> first;
  std::vector<Place> places;
  places.reserve(rows.size());
  std::vector<char> letters;
  std::vector<uint32_t> first_letter{0};
  const bool has_keys =
      std::ranges::any_of(rows, [](const PoiRow& row) { return !row.key.empty(); });
  for (const PoiRow& row : rows) {
    if (ids.empty() || ids.back() != row.id) {
      ids.push_back(row.id);
      first.push_back(static_cast<uint32_t>(places.size()));
      if (has_keys) {
        letters.insert(letters.end(), row.key.begin(), row.key.end());
        check_limit(letters.size(), none, "bytes in the keys of a table of POIs");
        first_letter.push_back(static_cast<uint32_t>(letters.size()));
      }
    }
    places.push_back(row.place);
  }
  first.push_back(static_cast<uint32_t>(places.size()));
  return {std::move(ids),
          {std::move(first), std::move(places)},
          {std::move(first_letter), std::move(letters)}};
}

}  // namespace

std::shared_ptr<PoiSet> PoiSet::build(std::vector<PoiRow> rows, const Owner& owner, int32_t srid) {
  check_limit(rows.size(), limits::entrances, "places in a table of POIs");
  sort_long(rows, [](const PoiRow& a, const PoiRow& b) {
    return a.id != b.id ? a.id < b.id : digest(a.place) < digest(b.place);
  });
  ContentHash sum = 0;
  for (const PoiRow& row : rows)
    sum += mix(digest(row.place), static_cast<uint64_t>(row.id)) * (2 * row.key.size() + 1);

  auto set = std::make_shared<PoiSet>(owner, mix(rows.size(), sum), srid);
  set->rows_ = &set->cache_.get<PoiRows>([&] { return group(rows); }, srid);
  return set;
}

std::shared_ptr<PoiSet> PoiSet::attach(ContentHash hash, const Owner& owner, int32_t srid) {
  auto set = std::make_shared<PoiSet>(owner, hash, srid);
  set->rows_ = set->cache_.peek<PoiRows>(srid);
  return set->rows_ != nullptr ? set : nullptr;
}

}  // namespace roadknn
