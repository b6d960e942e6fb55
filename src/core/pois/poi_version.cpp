#include "core/pois/poi_version.h"

#include <cmath>

namespace roadknn {
namespace {

std::span<const Place> places_of(const PoiRows& pois, PoiId id) {
  const Poi poi = pois.find(id);
  return poi == none ? std::span<const Place>() : pois.places[poi];
}

// The rows of `old` but for the POIs `ids`, and those of `now` for them, in id order.
std::vector<PoiRow> overlay(const PoiRows& old, std::span<const PoiId> ids, const PoiRows& now) {
  std::vector<PoiRow> rows;
  rows.reserve(old.places.items.size() + now.places.items.size());
  Poi next = 0;
  const auto copy_next = [&] {
    stop::poll();
    for (const Place& place : old.places[next])
      rows.push_back({old.ids[next], place, old.key(next)});
  };
  for (const PoiId id : ids) {
    for (; next < old.size() && old.ids[next] <= id; ++next)
      if (old.ids[next] != id) copy_next();
    for (const Place& place : places_of(now, id))
      rows.push_back({id, place, now.key(now.find(id))});
  }
  for (; next < old.size(); ++next) copy_next();
  return rows;
}

}  // namespace

std::shared_ptr<PoiVersion> PoiVersion::patch(const std::shared_ptr<PoiVersion>& old,
                                              std::span<const PoiId> ids, std::vector<PoiRow> rows,
                                              const Owner& owner) {
  const std::shared_ptr<PoiSet> now = PoiSet::build(std::move(rows));
  std::vector<PoiId> differing;
  for (const PoiId id : ids) {
    const PoiSet& holder =
        std::ranges::binary_search(old->changed_, id) ? *old->delta_ : *old->base_;
    if (!std::ranges::equal(places_of(holder.rows(), id), places_of(now->rows(), id)))
      differing.push_back(id);
  }
  if (differing.empty()) return old;
  std::ranges::sort(differing);

  auto version = std::make_shared<PoiVersion>(old->base_);
  version->owner_ = owner;
  version->forgone_savings = old->forgone_savings;
  std::ranges::set_union(old->changed_, differing, std::back_inserter(version->changed_));
  const PoiRows nothing;
  version->delta_ =
      PoiSet::build(overlay(old->delta_ ? old->delta_->rows() : nothing, differing, now->rows()));

  // Every change copies the delta, and every merge copies the base. Merging when the delta reaches
  // about the square root of the base balances the two.
  const auto base_size = static_cast<double>(old->base_->rows().size());
  if (static_cast<double>(version->changed_.size()) > 256 + 4 * std::sqrt(base_size))
    version->merge_delta();
  return version;
}

std::shared_ptr<PoiVersion> PoiVersion::private_copy(std::span<const Poi> moved) const {
  auto copy = std::make_shared<PoiVersion>(*this);
  copy->owner_ = {};
  copy->forgone_savings = 0;
  std::vector<PoiId> added;
  for (const Poi poi : moved)
    if (const PoiId id = base_->rows().ids[poi]; !std::ranges::binary_search(changed_, id))
      added.push_back(id);
  if (added.empty()) return copy;

  copy->changed_.clear();
  std::ranges::set_union(changed_, added, std::back_inserter(copy->changed_));
  const PoiRows nothing;
  copy->delta_ = PoiSet::build(overlay(delta_ ? delta_->rows() : nothing, added, base_->rows()));
  return copy;
}

bool PoiVersion::has_one_place(PoiId id) const {
  const auto all_have_one = [](const PoiRows& pois) {
    return pois.places.items.size() == pois.size();
  };
  if (all_have_one(base_->rows()) && (!delta_ || all_have_one(delta_->rows()))) return true;
  const PoiSet& holder = std::ranges::binary_search(changed_, id) ? *delta_ : *base_;
  return places_of(holder.rows(), id).size() == 1;
}

std::optional<std::string_view> PoiVersion::key_of(PoiId id) const {
  const PoiRows& rows = (std::ranges::binary_search(changed_, id) ? delta_ : base_)->rows();
  const Poi poi = rows.find(id);
  if (poi == none) return {};
  return rows.key(poi);
}

void PoiVersion::merge_delta() {
  if (!has_delta()) return;
  base_ = PoiSet::build(overlay(base_->rows(), changed_, delta_->rows()), owner_, base_->srid());
  changed_.clear();
  delta_ = nullptr;
  forgone_savings = 0;
}

}  // namespace roadknn
