/*
 * The backend cache: the last version that this connection used of each registered source. It lasts
 * from one statement to the next, so that a statement usually has nothing to load.
 */
#pragma once

#include "pg/cache/directory.h"

#include "bridge/closures.h"
#include "pg/live/change_log.h"
#include "pg/source/reader.h"

typedef struct Version {
  void* object; /* an RkNetwork, RkPois or RkTurns, or NULL */
  VersionInfo info;
} Version;

typedef struct CachedSource {
  uint64 id;
  int32 srid; /* POIs are kept for each SRID of network that they are used with */

  Version committed;
  uint64 seen_shared; /* the serial of the last shared version that we looked at */
  uint64 checked_at;  /* the invalidation count at which `committed` was last found good */

  Version own;         /* includes this connection's writes, uncommitted when it was made */
  EntryName own_up_to; /* the last of those writes */

  /* For a table of turns: the network that it belongs to, and the two as last put together. */
  uint64 network_id;
  RkNetwork* with_turns;

  struct KeyedPlan plan;
  bool warned_of_triggers;
  int last_use; /* a current_tick() */
} CachedSource;

/* Finds a source's entry, or makes an empty one. Entries never move in memory. */
CachedSource* cached_source(uint64 id, int32 srid);

/* Goes up whenever any relation's definition may have changed. Never 0. */
uint64 invalidation_count(void);

/* Gives the index of some POIs on a network. It reuses what this connection built for the last
 * versions of the same registered sources. */
void pair_sources(uint64 network_id, const RkNetwork* network, uint64 pois_id, const RkPois* pois,
                  RkPoiIndex** out);

/* What roadknn_avoiding keeps for registered networks. It goes when any source is forgotten. */
RkClosures** cached_closures(void);

/* Forgets the sources that have been unregistered, or of which a part has been evicted. */
void backend_cache_begin_statement(void);
