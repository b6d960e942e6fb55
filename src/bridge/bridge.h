/*
 * The one interface between the C that talks to PostgreSQL and the C++ core.
 *
 * No exception and no longjmp crosses it. A function that returns bool has failed if it returns
 * false, and rk_error says why. A function that makes an object writes it through its last
 * argument, freeing what was there. Objects keep alive whatever they were made from, so they can
 * be freed in any order.
 */
#pragma once

// NOLINTBEGIN(modernize-*)
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define RK_NOEXCEPT noexcept
extern "C" {
#else
#define RK_NOEXCEPT
#endif

/* Errors and objects */

typedef enum RkFault {
  RK_BAD_DATA,
  RK_BAD_ARGUMENT,
  RK_DUPLICATE_ID,
  RK_OVER_LIMIT,
  RK_CANNOT_RUN,
  RK_OUT_OF_MEMORY,
  RK_INTERNAL,
  RK_HOST, /* a function of RkHost returned false, and the host holds the error */
} RkFault;

typedef struct RkError {
  RkFault fault;
  char message[512];
  char hint[512];
} RkError;

extern RkError rk_error;

typedef struct RkEdgeRows RkEdgeRows;
typedef struct RkTurnRows RkTurnRows;
typedef struct RkTurns RkTurns;
typedef struct RkPoiRows RkPoiRows;
typedef struct RkNetwork RkNetwork;
typedef struct RkPois RkPois;
typedef struct RkPoiIndex RkPoiIndex;
typedef struct RkCursor RkCursor;

/* Frees any of those, or nothing if given NULL. */
void rk_free(void* object) RK_NOEXCEPT;

/* What the core asks of the host. See core/base/shared_cache.h. */

typedef struct RkOwner {
  uint64_t network, pois; /* both 0 for an unregistered source */
  bool publish;
} RkOwner;

typedef struct RkPartKey {
  RkOwner owner;
  const char* name;
  int32_t variant;
  uint64_t hash;
} RkPartKey;

typedef struct RkLease {
  void* handle; /* NULL: no part */
  void* bytes;  /* NULL: the part is to stay in private memory */
} RkLease;

typedef struct RkHost {
  const volatile sig_atomic_t* interrupt_pending;
  bool (*process_interrupts)(void);
  void (*announce)(const char* part);

  bool (*find)(const RkPartKey* key, bool claim, RkLease* lease);
  void (*release)(const RkPartKey* key);
  bool (*reserve)(const RkPartKey* key, size_t size, RkLease* lease);
  bool (*publish)(void* lease);
  void (*touch)(void* lease);
  void (*end_lease)(void* lease);
  size_t (*capacity)(void);
  bool (*saved_order)(uint64_t network, const void** bytes, size_t* size);
} RkHost;

void rk_set_host(const RkHost* host) RK_NOEXCEPT;

/* Geometry */

typedef struct RkPoint {
  double x, y;
} RkPoint;

typedef enum RkShapeKind { RK_EMPTY, RK_POINTS, RK_LINES, RK_OTHER_SHAPE } RkShapeKind;

typedef struct RkShape {
  RkShapeKind kind;
  int32_t srid;
  const RkPoint* points;
  size_t count;
  const double* heights;     /* beside the points, or NULL */
  const uint32_t* line_ends; /* where each line stops in `points` */
  size_t line_count;
} RkShape;

/* The points are good until the next call. */
bool rk_read_shape(const void* ewkb, size_t size, RkShape* shape) RK_NOEXCEPT;

/* The same for read_outline() in core/geometry/ewkb.h. */
bool rk_read_outline(const void* ewkb, size_t size, RkShape* shape) RK_NOEXCEPT;

/* See flatten_ewkb() in core/geometry/ewkb.h. The bytes are good until the next call. */
bool rk_flatten_ewkb(const void* ewkb, size_t size, bool is_geography, const void** flat,
                     size_t* flat_size) RK_NOEXCEPT;

/* Networks */

typedef enum RkFrameKind { RK_UNKNOWN_FRAME, RK_PLANAR, RK_GEOGRAPHIC, RK_MERCATOR } RkFrameKind;

typedef enum RkSide { RK_EITHER_SIDE, RK_LEFT, RK_RIGHT } RkSide;

typedef struct RkEdgeLayout {
  bool has_ids, has_ends, has_geometry, cost_per_metre;
  uint32_t island_size;
  double max_snap_distance;
  RkFrameKind frame;
  int32_t srid;
  double metres_per_unit, degrees_per_unit;
  double u_turn_cost; /* infinite where U-turns are forbidden */
  double offroad_cost;
  RkSide driving_side;
  bool has_levels, uses_heights;
  double tolerance;
} RkEdgeLayout;

/* The metres on the ground between two points of the layout's frame. */
double rk_metres(const RkEdgeLayout* layout, RkPoint a, RkPoint b) RK_NOEXCEPT;

typedef struct RkEdge {
  int64_t id, source, target;
  double forward, backward; /* infinite where closed */
  bool snappable, local_only;
  bool has_line; /* the one that rk_read_shape() has just read */
  int32_t source_level, target_level;
} RkEdge;

typedef struct RkNetworkInfo {
  RkEdgeLayout layout;
  uint64_t rows, vertices;
  bool is_edited; /* streets were patched, and the counts include those that are gone */
} RkNetworkInfo;

/* Enough to find a version in the shared cache. */
typedef struct RkHashes {
  uint64_t first, second;
} RkHashes;

bool rk_edges_new(bool uses_heights, RkEdgeRows** rows) RK_NOEXCEPT;
bool rk_edges_add(RkEdgeRows* rows, const RkEdge* edge) RK_NOEXCEPT;
bool rk_edges_finish(RkEdgeRows* rows, const RkEdgeLayout* layout) RK_NOEXCEPT;

bool rk_network_build(const RkEdgeRows* rows, RkOwner owner, RkNetwork** out) RK_NOEXCEPT;
/* These two give NULL if the version is gone, or too much has changed for a patch. */
bool rk_network_attach(RkHashes hashes, RkOwner owner, RkNetwork** out) RK_NOEXCEPT;
bool rk_network_patch(const RkNetwork* old, const int64_t* ids, size_t count,
                      const RkEdgeRows* rows, RkOwner owner, RkNetwork** out) RK_NOEXCEPT;
bool rk_network_share(const RkNetwork* network, RkNetwork** out) RK_NOEXCEPT;
RkHashes rk_network_hashes(const RkNetwork* network) RK_NOEXCEPT;
RkNetworkInfo rk_network_info(const RkNetwork* network) RK_NOEXCEPT;
bool rk_network_largest_component(RkNetwork* network, uint64_t* vertices) RK_NOEXCEPT;

/* Turn rules */

enum { RK_LONGEST_TURN = 100 };

typedef struct RkTurn {
  const int64_t* path;
  size_t length;
  bool has_via_vertex;
  int64_t via_vertex;
  double cost; /* infinite if the path is forbidden */
  bool has_id;
  int64_t id; /* for messages */
} RkTurn;

bool rk_turn_rows_new(RkTurnRows** rows) RK_NOEXCEPT;
bool rk_turn_rows_add(RkTurnRows* rows, const RkTurn* turn) RK_NOEXCEPT;

/* Empties `rows`. */
bool rk_turns_build(RkTurnRows* rows, RkOwner owner, RkTurns** out) RK_NOEXCEPT;
/* Gives NULL if the version is gone. */
bool rk_turns_attach(RkHashes hashes, RkOwner owner, RkTurns** out) RK_NOEXCEPT;
bool rk_turns_share(const RkTurns* turns, RkTurns** out) RK_NOEXCEPT;
RkHashes rk_turns_hashes(const RkTurns* turns) RK_NOEXCEPT;

/* The network that queries search. `earlier`, which may be NULL, is the last result for the same
 * two sources, and is used again with all that it has built if neither has changed. */
bool rk_network_with_turns(const RkNetwork* edges, const RkTurns* turns, const RkNetwork* earlier,
                           RkNetwork** out) RK_NOEXCEPT;

/* Fails now if a turn rule cannot be followed, as the first search would. */
bool rk_network_validate(RkNetwork* network) RK_NOEXCEPT;

/* Places and POIs */

typedef enum RkPlaceKind { RK_NOWHERE, RK_AT_VERTEX, RK_ON_EDGE, RK_AT_POINT } RkPlaceKind;

typedef struct RkPlace {
  RkPlaceKind kind;
  int64_t id;
  RkPoint point; /* on an edge, x is the fraction */
  RkSide side;   /* on an edge, looking from its source to its target */
  double delay;
  bool has_height;
  float height;
  float dx, dy; /* if not zero, it is a segment of an outline, and ends this far from `point` */
} RkPlace;

typedef struct RkPosition {
  uint32_t vertex, edge;
  double fraction, access_cost;
  uint8_t heading;
} RkPosition;

bool rk_locate(RkNetwork* network, const RkPlace* place, RkPosition* position,
               bool* found) RK_NOEXCEPT;

/* The points at which a segment of an outline is entered, good until the next call. */
bool rk_entrances_along(RkNetwork* network, const RkPlace* segment, const RkPoint** points,
                        size_t* count) RK_NOEXCEPT;

/* A text key, which is not terminated. `text` is NULL where there is none. */
typedef struct RkKey {
  const char* text;
  size_t length;
} RkKey;

bool rk_poi_rows_new(RkPoiRows** rows) RK_NOEXCEPT;
bool rk_poi_rows_add(RkPoiRows* rows, int64_t id, const RkPlace* place) RK_NOEXCEPT;
/* Keeps a copy of the key with the rows that are added from now on. */
bool rk_poi_rows_set_key(RkPoiRows* rows, RkKey key) RK_NOEXCEPT;

/* These empty `rows`. */
bool rk_pois_build(RkPoiRows* rows, RkOwner owner, int32_t srid, RkPois** out) RK_NOEXCEPT;
bool rk_pois_patch(const RkPois* old, const int64_t* ids, size_t count, RkPoiRows* rows,
                   RkOwner owner, RkPois** out) RK_NOEXCEPT;
bool rk_pois_attach(RkHashes hashes, RkOwner owner, int32_t srid, RkPois** out) RK_NOEXCEPT;
bool rk_pois_share(const RkPois* pois, RkPois** out) RK_NOEXCEPT;
RkHashes rk_pois_hashes(const RkPois* pois) RK_NOEXCEPT; /* of the base */
bool rk_pois_are_patched(const RkPois* pois) RK_NOEXCEPT;
uint64_t rk_pois_count(const RkPois* pois) RK_NOEXCEPT; /* in the base */

/* The key that was kept with a POI, good until the POIs are next searched. */
RkKey rk_pois_key(const RkPois* pois, int64_t id) RK_NOEXCEPT;
RkKey rk_poi_index_key(const RkPoiIndex* poi_index, int64_t id) RK_NOEXCEPT;

/* `earlier`, which may be NULL, is the last POI index of the same two sources. */
bool rk_index_pois(const RkNetwork* network, const RkPois* pois, const RkPoiIndex* earlier,
                   RkPoiIndex** out) RK_NOEXCEPT;

/* The POIs that name a place of one kind and are not on the network. */
typedef struct RkUnsnapped {
  uint64_t count;
  int64_t id; /* of an example */
  RkPlace place;
} RkUnsnapped;

bool rk_unsnapped(RkPoiIndex* poi_index, RkUnsnapped by_kind[RK_AT_POINT + 1]) RK_NOEXCEPT;

/* What is wrong with the data */

enum { RK_MOST_EXAMPLES = 5, RK_MOST_FINDINGS = 48 };

typedef struct RkFinding {
  const char *severity, *problem, *hint; /* static */
  uint64_t count;
  int64_t examples[RK_MOST_EXAMPLES];
  int example_count;
  bool has_point;
  RkPoint point; /* of an example */
} RkFinding;

typedef struct RkFindings {
  RkFinding all[RK_MOST_FINDINGS];
  int count;
} RkFindings;

typedef struct RkCheck {
  bool one_way_rows; /* nothing in the table can make a row run both ways */
  bool costs, connections, line_ends, turns;
  const RkPois *pois, *swapped_pois; /* both NULL, or neither; not patched */
} RkCheck;

/* Appends what it finds. */
bool rk_check(RkNetwork* network, const RkCheck* check, RkFindings* findings) RK_NOEXCEPT;

/* The vertices in the largest part that hangs together, and the most of them that can all reach one
 * another. */
bool rk_network_mainland(RkNetwork* network, uint64_t* joined, uint64_t* reachable) RK_NOEXCEPT;

/* Building ahead of time */

/* `POI index` may be NULL. */
bool rk_warm(RkNetwork* network, RkPoiIndex* poi_index) RK_NOEXCEPT;

/* The order of the hierarchy for RkHost.saved_order, if it was made afresh; else size is 0. The
 * bytes last as long as `network`. */
bool rk_fresh_order(RkNetwork* network, const void** bytes, size_t* size) RK_NOEXCEPT;

/* Results */

/* What a value holds follows from its column's SQL type. Arrays, text and geometry (as EWKB) are
 * `size` bytes at `bytes`, good until the next call on the cursor. */
typedef struct RkValue {
  union {
    int64_t integer;
    double real;
    const void* bytes;
  };
  size_t size;
  bool is_null;
  bool is_deferred; /* a geometry that is too large to copy: see rk_write_deferred() */
} RkValue;

/* Writes it as PostGIS stores it, except for the length in its first four bytes. `to` is aligned,
 * and has room for value->size bytes. */
bool rk_write_deferred(const RkValue* value, void* to, size_t* size) RK_NOEXCEPT;

enum { RK_MOST_COLUMNS = 8 };

bool rk_next(RkCursor* cursor, RkValue row[RK_MOST_COLUMNS], bool* found) RK_NOEXCEPT;

typedef struct RkSearchReport {
  const char* algorithm; /* NULL before the first search */
  uint64_t settled, queue_operations, queue_peak;
} RkSearchReport;

RkSearchReport rk_last_search(void) RK_NOEXCEPT;

/* Queries */

/* The arguments that queries share. A function ignores those that it does not have. */
typedef struct RkQuery {
  RkNetwork* network;
  RkPoiIndex* pois;
  bool inbound;
  const char* algorithm;

  /* A cursor that is started many times may get other values of these each time. */
  int32_t k; /* -1 for all */
  double max_cost;
  const int64_t* among; /* NULL for all */
  size_t among_count;
  uint64_t more_to_come; /* for rk_knn_start(): how many origins will probably follow */
} RkQuery;

/* rank, poi_id, cost */
bool rk_knn_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;
bool rk_knn_start(RkCursor* cursor, const RkQuery* query, const RkPosition* entrances,
                  size_t count) RK_NOEXCEPT;

/* rank, poi_id, cost, edges, geom */
bool rk_knn_paths_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;
bool rk_knn_paths_start(RkCursor* cursor, const RkQuery* query, const RkPosition* entrances,
                        size_t count) RK_NOEXCEPT;

/* target_id, cost, edges, geom */
bool rk_network_paths_open(const RkQuery* query, RkPosition origin, const RkPoiIndex* targets,
                           RkCursor** out) RK_NOEXCEPT;

/* cost, or the metres of the same route; no row if there is no way. rk_cost_start() starts both. */
bool rk_cost_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;
bool rk_length_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;
bool rk_cost_start(RkCursor* cursor, const RkPosition* origin, size_t origin_count,
                   const RkPosition* target, size_t target_count) RK_NOEXCEPT;

/* rank, origin_id, poi_id, cost */
bool rk_idsj_open(const RkQuery* query, const RkPoiIndex* origins, bool once_per_origin,
                  RkCursor** out) RK_NOEXCEPT;

enum { RK_MOST_MEMBERS = 1000 };

typedef struct RkMember {
  int64_t id;
  RkPosition position;
  double weight;
} RkMember;

typedef struct RkGroup {
  const RkMember* members;
  size_t count;
  const char* aggregate; /* "sum" or "max" */
} RkGroup;

/* rank, poi_id, cost, costs */
bool rk_group_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;
bool rk_group_start(RkCursor* cursor, const RkQuery* query, const RkGroup* group) RK_NOEXCEPT;

/* edge_id, fraction, cost, geom */
bool rk_center_open(const RkQuery* query, const RkGroup* group, RkCursor** out) RK_NOEXCEPT;

/* Whether a cursor of either kind, which has just been started, has no row. */
bool rk_group_is_empty(const RkCursor* cursor) RK_NOEXCEPT;

/* The indexes of the members who are cut off from the POIs, if the query has any, or from the other
 * members. `indexes` has room for all. */
bool rk_group_cut_off(const RkQuery* query, const RkGroup* group, size_t* indexes,
                      size_t* count) RK_NOEXCEPT;

/* poi_id, edge_id, from_fraction, to_fraction, geom */
bool rk_catchments_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;

/* edge_id, fraction, distance, geom; no row if the point is off the network */
bool rk_snap_open(RkNetwork* network, const RkPlace* place, bool* found,
                  RkCursor** out) RK_NOEXCEPT;

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*)
