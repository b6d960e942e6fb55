#include "pg/scan/candidates.h"

#include <math.h>

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "pg/functions/locations.h"
#include "pg/live/backend_cache.h"
#include "pg/live/versions.h"
#include "pg/scan/attempt.h"
#include "pg/scan/cost_calls.h"
#include "pg/scan/row_index.h"
#include "pg/scan/scan.h"
#include "pg/source/avoiding_text.h"
#include "pg/source/fields.h"
#include "pg/source/names.h"
#include "pg/support/postgis.h"

static Oid owner_of(Oid table) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
  Oid owner = ((Form_pg_class)GETSTRUCT(row))->relowner;
  ReleaseSysCache(row);
  return owner;
}

typedef struct Loading {
  SourceSpec* spec;
  int32 srid;
  RkPois** out;
} Loading;

static void load_as_caller(void* argument) {
  const Loading* loading = argument;
  load_pois(loading->spec, loading->srid, loading->out);
}

/*
 * Reads as CREATE INDEX does: as the table's owner, past its policies, and with a search_path that
 * the caller cannot choose. After an error, the rollback restores the role and the setting.
 */
static void load_as_owner(void* argument) {
  const SourceSpec* spec = ((const Loading*)argument)->spec;
  Oid caller;
  int flags;
  GetUserIdAndSecContext(&caller, &flags);
  SetUserIdAndSecContext(owner_of(spec->relation), flags | SECURITY_LOCAL_USERID_CHANGE |
                                                       SECURITY_RESTRICTED_OPERATION |
                                                       SECURITY_NOFORCE_RLS);
  int level = hide_notices();
  set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
                    GUC_ACTION_SAVE, true, 0, false);
  load_as_caller(argument);
  AtEOXact_GUC(false, level);
  SetUserIdAndSecContext(caller, flags);
}

bool sees_all_rows(const SourceSpec* spec) {
  return check_enable_rls(spec->relation, InvalidOid, true) != RLS_ENABLED && may_read(spec);
}

static bool has_null_key(Oid table, const char* key) {
  HeapTuple column = SearchSysCacheAttName(table, key);
  bool is_nullable = !((Form_pg_attribute)GETSTRUCT(column))->attnotnull;
  ReleaseSysCache(column);
  if (!is_nullable) return false;

  const char* name =
      quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)), get_rel_name(table));
  SPI_connect();
  SPI_execute(psprintf("SELECT FROM %s WHERE %s IS NULL LIMIT 1", name, quote_identifier(key)),
              true, 0);
  bool found = SPI_processed > 0;
  SPI_finish();
  return found;
}

static void index_numbered_rows(Candidates* candidates, const CandidateSearch* search) {
  List* unreadable = index_rows(search->rows, search, candidates->srid, candidates->pois);
  MemoryContext outer = MemoryContextSwitchTo(candidates->context);
  candidates->unreadable = list_copy(unreadable);
  MemoryContextSwitchTo(outer);
  candidates->source = 0;
  candidates->has_lon_lat = false;
  candidates->are_numbers = true;
}

/*
 * The executor has checked the caller's rights, which may be those of a view's owner. One bad row,
 * such as one with a NULL key, makes loading fail. The plain plan would not mind that row.
 */
static bool load_table(Candidates* candidates, const CandidateSearch* search) {
  SourceSpec* spec = registration_on(search->table, search->column);
  if (spec == NULL || get_attnum(search->table, spec->column[ROLE_ID]) != search->key) return false;
  candidates->source = spec_id(spec);
  candidates->srid = candidates->call->network_info.layout.srid;
  candidates->has_lon_lat = has_role(spec, ROLE_LON) && !has_role(spec, ROLE_VERTEX_ID);

  bool sees_all = sees_all_rows(spec);
  if (!IsInParallelMode()) {
    Loading loading = {spec, candidates->srid, candidates->pois};
    if (!candidates->are_numbers && attempt(sees_all ? load_as_caller : load_as_owner, &loading))
      return true;
    if (!sees_all) index_numbered_rows(candidates, search);
    return !sees_all;
  }

  /*
   * The scan is in a function that a parallel plan has called, and cannot catch an error. Only
   * those who may see the rows can risk one, and the likeliest cause is looked for first.
   */
  if (!sees_all || has_null_key(search->table, spec->column[ROLE_ID])) return false;
  load_pois(spec, candidates->srid, candidates->pois);
  return true;
}

static void set_network(Candidates* candidates, const CandidateSearch* search, const char* name) {
  Call* call = candidates->call;
  search_set_network(call, name);
  if (*candidates->pois == NULL || candidates->srid != call->network_info.layout.srid)
    candidates->is_unusable = !load_table(candidates, search);
  if (candidates->is_unusable) return;

  RkNetwork** open = owned_slot(CurrentMemoryContext);
  uint64 id = statement_network(call->statement, open_network_name(name), open);
  pair_sources(id, *open, candidates->source, *candidates->pois, call->pois);
  statement_apply_avoiding(call->statement, name, call->pois);
  call->query.pois = *call->pois;
  CORE(rk_scan_open(&call->query, call->cursor));
  FREE_OBJECT(candidates->trips);
}

bool start_candidates(Candidates* candidates, MemoryContext context,
                      const CandidateSearch* search) {
  if (candidates->is_unusable) return false;
  if (candidates->call == NULL) {
    candidates->call = search_create(context);
    candidates->call->query.inbound = search->inbound;
    candidates->pois = owned_slot(context);
    candidates->trips = owned_slot(context);
    candidates->context = context;
  }
  Call* call = candidates->call;

  if (search->network.isnull) return false; /* network_cost will complain, if there is a row */
  const char* name = TextDatumGetCString(search->network.value);
  if (call->network_name == NULL || strcmp(name, call->network_name) != 0)
    set_network(candidates, search, name);
  if (candidates->is_unusable) return false;

  RkPosition only, *entrances;
  size_t count = locate_entrances(call, search->location, search->location_type,
                                  search->inbound ? "target" : "origin", &only, &entrances);
  if (count == 0) return false;
  CORE(rk_scan_start(*call->cursor, entrances, count, search->max_cost, search->expected));
  if (candidates->start != NULL) pfree(candidates->start);
  size_t size = count * sizeof *entrances;
  candidates->start = memcpy(MemoryContextAlloc(context, size), entrances, size);
  candidates->start_count = count;
  candidates->unreadable_given = 0;
  return true;
}

static void collect_place(void* places, int64 id, const RkPlace* place) {
  *(List**)places = lappend(*(List**)places, memcpy(palloc(sizeof *place), place, sizeof *place));
}

List* places_of_row(const CandidateSearch* search, int32 srid) {
  List* places = NIL;
  Datum value = search->row->tts_values[LOCATION_COLUMN];
  RkPlace vertex = {.kind = RK_AT_VERTEX};
  if (search->row->tts_isnull[LOCATION_COLUMN]) return NIL;
  if (is_spatial_type(search->column_type))
    add_geometry(value, search->column_type, srid, 0, collect_place, &places);
  else if (integer_value(value, search->column_type, &vertex.id))
    collect_place(&places, 0, &vertex);
  return places;
}

double quiet_cost(const Candidates* candidates, const CandidateSearch* search) {
  const RkQuery* query = &candidates->call->query;
  List* places = places_of_row(search, candidates->srid);
  RkPosition* own = palloc(list_length(places) * sizeof *own);
  size_t count = 0;
  ListCell* cell;
  foreach (cell, places) {
    bool found;
    CORE(rk_locate(query->network, lfirst(cell), &own[count], &found));
    count += found ? 1 : 0;
  }
  if (count == 0) return INFINITY;

  if (*candidates->trips == NULL) CORE(rk_cost_open(query, candidates->trips));
  RkCursor* trips = *candidates->trips;
  CORE(search->inbound
           ? rk_cost_start(trips, own, count, candidates->start, candidates->start_count)
           : rk_cost_start(trips, candidates->start, candidates->start_count, own, count));
  RkValue cost[RK_MOST_COLUMNS];
  bool found;
  CORE(rk_next(trips, cost, &found));
  return found ? cost[0].real : INFINITY;
}

const char* candidates_algorithm(const Candidates* candidates) {
  const Call* call = candidates->call;
  return call != NULL && *call->cursor != NULL ? rk_scan_algorithm(*call->cursor) : NULL;
}
