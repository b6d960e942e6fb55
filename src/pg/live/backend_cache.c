#include "pg/live/backend_cache.h"

#include "utils/inval.h"
#include "utils/memutils.h"

#include "pg/cache/idle_release.h"
#include "pg/cache/leases.h"
#include "pg/source/registry.h"
#include "pg/support/catalog.h"

typedef struct CachedPoiIndex {
  uint64 network, pois;
  RkPoiIndex* poi_index;
  int last_use; /* a current_tick() */
} CachedPoiIndex;

static List* sources = NIL;
static List* poi_indexes = NIL;
static RkClosures* closures = NULL;
static uint64 invalidations = 0;

static void count_invalidation(Datum unused, Oid relation) { invalidations++; }

uint64 invalidation_count(void) {
  if (invalidations == 0) {
    CacheRegisterRelcacheCallback(count_invalidation, 0);
    invalidations = 1;
  }
  return invalidations;
}

static void* add_to(List** list, size_t size) {
  MemoryContext outer = MemoryContextSwitchTo(TopMemoryContext);
  void* item = palloc0(size);
  *list = lappend(*list, item);
  MemoryContextSwitchTo(outer);
  return item;
}

CachedSource* cached_source(uint64 id, int32 srid) {
  CachedSource *found = NULL, *vacant = NULL;
  ListCell* cell;
  foreach (cell, sources) {
    CachedSource* source = lfirst(cell);
    if (source->id == id && source->srid == srid) found = source;
    if (source->id == 0) vacant = source;
  }
  if (found == NULL) found = vacant != NULL ? vacant : add_to(&sources, sizeof *found);
  found->id = id;
  found->srid = srid;
  found->last_use = current_tick();
  return found;
}

RkClosures** cached_closures(void) { return &closures; }

void pair_sources(uint64 network_id, const RkNetwork* network, uint64 pois_id, const RkPois* pois,
                  RkPoiIndex** out) {
  if (network_id == 0 || pois_id == 0) {
    CORE(rk_index_pois(network, pois, NULL, out));
    return;
  }
  CachedPoiIndex* cached = NULL;
  ListCell* cell;
  foreach (cell, poi_indexes) {
    CachedPoiIndex* each = lfirst(cell);
    if (each->network == network_id && each->pois == pois_id) cached = each;
  }
  if (cached == NULL) {
    cached = add_to(&poi_indexes, sizeof *cached);
    *cached = (CachedPoiIndex){network_id, pois_id, NULL};
  }
  cached->last_use = current_tick();
  CORE(rk_index_pois(network, pois, cached->poi_index, &cached->poi_index));
  CORE(rk_index_pois(network, pois, cached->poi_index, out));
}

/*
 * Forgets the POI indexes of a network and a POI source, where 0 stands for any. If only one of the
 * two is given, that source is forgotten too.
 */
static void forget(uint64 network, uint64 pois) {
  FREE_OBJECT(&closures);
  ListCell* cell;
  foreach (cell, poi_indexes) {
    CachedPoiIndex* cached = lfirst(cell);
    if ((network != 0 && cached->network != network) || (pois != 0 && cached->pois != pois))
      continue;
    rk_free(cached->poi_index);
    pfree(cached);
    poi_indexes = foreach_delete_current(poi_indexes, cell);
  }
  foreach (cell, sources) {
    CachedSource* source = lfirst(cell);
    uint64 id = network | pois;
    if ((network != 0 && pois != 0) || (source->id != id && source->network_id != id)) continue;
    rk_free(source->with_turns);
    rk_free(source->committed.object);
    rk_free(source->own.object);
    forget_keyed_plan(&source->plan);
    memset(source, 0, sizeof *source);
  }
}

static void forget_if_unregistered(uint64 id) {
  if (id == 0 || registry_by_id(id) != NULL) return;
  forget(id, 0);
  forget(0, id);
}

static void forget_outdated(void) {
  List* parts = outdated_parts();
  ListCell* cell;
  foreach (cell, parts) forget(((Part*)lfirst(cell))->id.network, ((Part*)lfirst(cell))->id.pois);
}

/* Whether the source or the POI index that a part belongs to has been used lately. */
static bool is_in_use(const PartId* part) {
  ListCell* cell;
  foreach (cell, poi_indexes) {
    const CachedPoiIndex* index = lfirst(cell);
    if (index->network == part->network && index->pois == part->pois)
      return !is_idle_since(index->last_use);
  }
  if (part->network != 0 && part->pois != 0) return false;
  foreach (cell, sources) {
    const CachedSource* source = lfirst(cell);
    if (source->id == (part->network | part->pois) && !is_idle_since(source->last_use)) return true;
  }
  return false;
}

static bool forget_outdated_if_idle(void) {
  bool forgot_all = true;
  List* parts = outdated_parts();
  ListCell* cell;
  foreach (cell, parts) {
    const PartId* id = &((const Part*)lfirst(cell))->id;
    if (is_in_use(id))
      forgot_all = false;
    else
      forget(id->network, id->pois);
  }
  return forgot_all;
}

void backend_cache_begin_statement(void) {
  static uint64 swept_in = 0, evictions_seen = 0;
  leases_begin_statement();
  release_when_idle(forget_outdated_if_idle);

  /* Replaced parts alone are no reason to forget: the statement can patch the version it has. */
  if (evictions_seen != directory_evictions()) {
    evictions_seen = directory_evictions();
    forget_outdated();
  }

  ListCell* cell;
  if (swept_in == catalog_generation()) return;
  swept_in = catalog_generation();
  foreach (cell, sources) forget_if_unregistered(((CachedSource*)lfirst(cell))->id);
  for (int i = list_length(poi_indexes) - 1; i >= 0; i = Min(i, list_length(poi_indexes)) - 1) {
    CachedPoiIndex cached = *(CachedPoiIndex*)list_nth(poi_indexes, i);
    forget_if_unregistered(cached.network);
    forget_if_unregistered(cached.pois);
  }
}
