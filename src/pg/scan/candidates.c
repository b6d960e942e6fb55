#include "pg/scan/candidates.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/resowner.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "pg/functions/locations.h"
#include "pg/live/backend_cache.h"
#include "pg/live/versions.h"
#include "pg/scan/cost_calls.h"
#include "pg/source/avoiding_text.h"
#include "pg/source/names.h"

static Oid owner_of(Oid table) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
  Oid owner = ((Form_pg_class)GETSTRUCT(row))->relowner;
  ReleaseSysCache(row);
  return owner;
}

/*
 * Reads as CREATE INDEX does: as the table's owner, past its policies, and with a search_path that
 * the caller cannot choose. After an error, the rollback restores the role and the setting.
 */
static void load_as_owner(SourceSpec* spec, int32 srid, RkPois** out) {
  Oid caller;
  int flags;
  GetUserIdAndSecContext(&caller, &flags);
  SetUserIdAndSecContext(owner_of(spec->relation), flags | SECURITY_LOCAL_USERID_CHANGE |
                                                       SECURITY_RESTRICTED_OPERATION |
                                                       SECURITY_NOFORCE_RLS);
  int level = NewGUCNestLevel();
  set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
                    GUC_ACTION_SAVE, true, 0, false);
  load_pois(spec, srid, out);
  AtEOXact_GUC(false, level);
  SetUserIdAndSecContext(caller, flags);
}

/* These errors are about the statement or the server. Any other may be about a row. */
static bool ends_statement(int code) {
  int category = ERRCODE_TO_CATEGORY(code);
  return category == ERRCODE_OPERATOR_INTERVENTION || category == ERRCODE_TRANSACTION_ROLLBACK ||
         category == ERRCODE_INSUFFICIENT_RESOURCES || code == ERRCODE_LOCK_NOT_AVAILABLE;
}

/*
 * One bad row, such as one with a NULL key, makes a table impossible to index. The plain plan would
 * not mind it, and the error would name a row that the caller may not be allowed to see. So the
 * error is dropped, and the result is false.
 */
static bool try_to_load(void (*load)(SourceSpec*, int32, RkPois**), SourceSpec* spec, int32 srid,
                        RkPois** out) {
  MemoryContext context = CurrentMemoryContext;
  ResourceOwner resources = CurrentResourceOwner;
  volatile bool is_loaded = true;
  BeginInternalSubTransaction(NULL);
  MemoryContextSwitchTo(context);
  PG_TRY();
  {
    load(spec, srid, out);
    ReleaseCurrentSubTransaction();
  }
  PG_CATCH();
  {
    MemoryContextSwitchTo(context);
    ErrorData* error = CopyErrorData();
    FlushErrorState();
    RollbackAndReleaseCurrentSubTransaction();
    MemoryContextSwitchTo(context);
    CurrentResourceOwner = resources;
    error->context = NULL; /* it may name the row that was being read */
    if (ends_statement(error->sqlerrcode)) ReThrowError(error);
    is_loaded = false;
  }
  PG_END_TRY();
  MemoryContextSwitchTo(context);
  CurrentResourceOwner = resources;
  return is_loaded;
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

/* The executor has checked the caller's rights, which may be those of a view's owner. */
static bool load_table(Candidates* candidates, const CandidateSearch* search) {
  SourceSpec* spec = registration_on(search->table, search->column);
  if (spec == NULL || get_attnum(search->table, spec->column[ROLE_ID]) != search->key) return false;
  candidates->source = spec_id(spec);
  candidates->srid = candidates->call->network_info.layout.srid;
  candidates->has_lon_lat = has_role(spec, ROLE_LON) && !has_role(spec, ROLE_VERTEX_ID);

  bool sees_all = sees_all_rows(spec);
  if (!IsInParallelMode())
    return try_to_load(sees_all ? load_pois : load_as_owner, spec, candidates->srid,
                       candidates->pois);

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
}

bool start_candidates(Candidates* candidates, MemoryContext context,
                      const CandidateSearch* search) {
  if (candidates->is_unusable) return false;
  if (candidates->call == NULL) {
    candidates->call = search_create(context);
    candidates->call->query.inbound = search->inbound;
    candidates->pois = owned_slot(context);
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
  if (count > 0)
    CORE(rk_scan_start(*call->cursor, entrances, count, search->max_cost, search->expected));
  return count > 0;
}

const char* candidates_algorithm(const Candidates* candidates) {
  const Call* call = candidates->call;
  return call != NULL && *call->cursor != NULL ? rk_scan_algorithm(*call->cursor) : NULL;
}
