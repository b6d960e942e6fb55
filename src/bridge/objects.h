// The C++ side of bridge.h: what its objects are, and how exceptions are kept from crossing.
#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "bridge/bridge.h"
#include "core/pois/poi_index.h"
#include "core/search/queue.h"

struct RkObject {
  virtual ~RkObject() = default;

  // The last moment at which the whole object is there.
  virtual void retire() noexcept {}
};

struct RkNetwork : RkObject {
  explicit RkNetwork(std::shared_ptr<roadknn::Network> of) : network(std::move(of)) {}

  std::shared_ptr<roadknn::Network> network;
  roadknn::Locator locator{*network};
  std::vector<int64_t> order;
};

struct RkPois : RkObject {
  explicit RkPois(std::shared_ptr<roadknn::PoiVersion> of) : version(std::move(of)) {}

  std::shared_ptr<roadknn::PoiVersion> version;
};

struct RkPoiIndex : RkObject {
  explicit RkPoiIndex(std::shared_ptr<roadknn::PoiIndex> of) : poi_index(std::move(of)) {}

  std::shared_ptr<roadknn::PoiIndex> poi_index;
};

namespace roadknn::bridge {

// A value that is written straight into the host's row. `write` returns the bytes that it took.
struct Deferred {
  std::function<size_t(std::byte* to)> write;
  size_t room = 0;
};

// Fills a row from left to right. Spans must stay good until the cursor's next call.
class RowWriter {
 public:
  explicit RowWriter(RkValue* values) : next_(values) {}

  template <class T>
  RowWriter& operator<<(const T& value) {
    RkValue& column = *next_++;
    column.is_null = column.is_deferred = false;
    if constexpr (std::is_same_v<T, std::nullopt_t>) {
      column.is_null = true;
    } else if constexpr (std::is_floating_point_v<T>) {
      column.real = value;
    } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      column.integer = static_cast<int64_t>(value);
    } else if constexpr (std::is_same_v<T, Deferred>) {
      column.is_deferred = true;
      column.bytes = &value;
      column.size = value.room;
    } else {
      column.bytes = value.data();
      column.size = value.size() * sizeof(*value.data());
    }
    return *this;
  }

  template <class T>
  RowWriter& operator<<(const std::optional<T>& value) {
    return value ? *this << *value : *this << std::nullopt;
  }

 private:
  RkValue* next_;
};

}  // namespace roadknn::bridge

// The rows of one SQL function.
struct RkCursor : RkObject {
  // Writes the next row, if there is one.
  virtual bool next(roadknn::bridge::RowWriter row) = 0;

  // For roadknn_last_search(). A cursor that does not search leaves `algorithm` null.
  struct Report {
    const char* algorithm = nullptr;  // static
    roadknn::Counters counters;
  };
  virtual Report report() const { return {}; }

  // Makes this the cursor whose report is shown.
  void note_reading() const noexcept;

  void retire() noexcept final;
};

namespace roadknn::bridge {

// Describes the exception in flight in rk_error.
void explain_exception() noexcept;

template <class Work>
bool guard(Work work) noexcept {
  try {
    work();
    return true;
  } catch (...) {
    explain_exception();
    return false;
  }
}

template <class Made, class Base>
void replace(Base** out, Made* made) {
  rk_free(*out);
  *out = made;
}

// Makes a `Made` from the arguments, and puts it in the place of *out.
template <class Made, class Base, class... Arguments>
bool make(Base** out, Arguments&&... arguments) noexcept {
  return guard([&] { replace(out, new Made(std::forward<Arguments>(arguments)...)); });
}

Owner to_core(RkOwner owner);

inline Place to_core(const RkPlace& place) {
  return {static_cast<Place::Kind>(place.kind),
          place.id,
          {place.point.x, place.point.y},
          place.delay,
          static_cast<Side>(place.side),
          place.has_height,
          place.height,
          place.dx,
          place.dy};
}

inline Position to_core(const RkPosition& position) {
  return {position.vertex, position.edge, position.fraction, position.access_cost,
          static_cast<Heading>(position.heading)};
}

inline std::vector<Position> to_positions(const RkPosition* positions, size_t count) {
  std::vector<Position> all;
  for (const RkPosition& position : std::span(positions, count)) all.push_back(to_core(position));
  return all;
}

template <class Id>
std::vector<Id> to_ids(const int64_t* ids, size_t count) {
  std::vector<Id> typed(count);
  std::transform(ids, ids + count, typed.begin(), [](int64_t id) { return Id{id}; });
  return typed;
}

inline Direction direction_of(const RkQuery& query) {
  return query.inbound ? Direction::inbound : Direction::outbound;
}

inline uint32_t k_of(const RkQuery& query) {
  return query.k < 0 ? none : static_cast<uint32_t>(query.k);
}

inline std::optional<std::vector<PoiId>> among_of(const RkQuery& query) {
  if (query.among == nullptr) return {};
  return to_ids<PoiId>(query.among, query.among_count);
}

// The user's id for an edge; nothing if edges are anonymous.
inline std::optional<EdgeId> id_of(const Topology& topology, Edge edge) {
  if (!topology.layout.has_ids) return {};
  return topology.row_ids[topology.piece(edge).row];
}

// The fraction of the user's row that leads back to a spot. Where the parts of a MultiLineString do
// not meet, their common fraction means the earlier one, so the later starts just after it.
inline double fraction_of(const Topology& topology, Edge edge, double fraction) {
  const double along = topology.row_fraction(edge, fraction);
  const bool starts_part = along > 0 && along == topology.piece(edge).from &&
                           topology.links[edge - 1].head != topology.links[edge].tail;
  return starts_part ? std::nextafter(along, 1.0) : along;
}

}  // namespace roadknn::bridge
