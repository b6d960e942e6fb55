#include "pg/functions/statement.h"

#include "access/xact.h"
#include "lib/ilist.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/cache/claims.h"
#include "pg/live/backend_cache.h"
#include "pg/live/versions.h"
#include "pg/source/names.h"

/*
 * A statement keeps at most this many sources. One that builds a different query text for each row
 * would otherwise keep every result in memory.
 */
#define MOST_SOURCES 256

typedef enum Content { NETWORK, POIS, PAIRING } Content;

typedef struct Loaded {
  Content content;
  char *name, *network; /* `network` is "" except for a POI index */
  int32 srid;           /* for POIs */
  uint64 id;
  void* object;
} Loaded;

typedef struct Identity {
  const void* snapshot;
  TimestampTz began;
  TransactionId xmin, xmax;
  uint32 running;
  CommandId command;
  SubTransactionId subtransaction;
  Oid user;
} Identity;

struct Statement {
  dlist_node link;
  MemoryContext context;
  MemoryContextCallback on_reset;
  Identity identity;
  uint64 number;
  List* loaded; /* the most recently used last */
  bool has_warned;
};

static dlist_head statements = DLIST_STATIC_INIT(statements);

static void drop_first(Statement* statement) {
  Loaded* loaded = linitial(statement->loaded);
  statement->loaded = list_delete_first(statement->loaded);
  rk_free(loaded->object);
  pfree(loaded->name);
  pfree(loaded->network);
  pfree(loaded);
}

static void end_statement(void* argument) {
  Statement* statement = argument;
  dlist_delete(&statement->link);
  while (statement->loaded != NIL) drop_first(statement);
}

static Identity identity_now(void) {
  Snapshot snapshot = GetActiveSnapshot();
  return (Identity){snapshot,
                    GetCurrentStatementStartTimestamp(),
                    snapshot->xmin,
                    snapshot->xmax,
                    snapshot->xcnt + snapshot->subxcnt,
                    snapshot->curcid,
                    GetCurrentSubTransactionId(),
                    GetUserId()};
}

Statement* statement_in(MemoryContext context) {
  dlist_iter iterator;
  dlist_foreach (iterator, &statements) {
    Statement* statement = dlist_container(Statement, link, iterator.cur);
    if (statement->context == context) return statement;
  }
  if (!ActiveSnapshotSet()) elog(ERROR, "roadknn was called without a snapshot");
  backend_cache_begin_statement();

  Statement* statement = MemoryContextAllocZero(context, sizeof *statement);
  statement->context = context;
  statement->identity = identity_now();
  statement->on_reset = (MemoryContextCallback){end_statement, statement};
  MemoryContextRegisterResetCallback(statement->context, &statement->on_reset);
  dlist_push_head(&statements, &statement->link);
  return statement;
}

/*
 * Whether the call belongs to a running query, and not to a PL/pgSQL expression, whose search_path
 * and other settings may differ from one evaluation to the next.
 *
 * An executor registers its snapshot, so an unregistered one was taken for an expression. Inside a
 * stable function, expressions borrow the caller's registered snapshot. Those are recognised by
 * their memory, which lasts as long as the transaction.
 */
static bool is_in_executor(const Statement* statement) {
  return GetActiveSnapshot()->regd_count > 0 &&
         MemoryContextGetParent(statement->context) != TopTransactionContext;
}

uint64 statement_refresh(Statement* statement) {
  Identity now = identity_now();
  if (is_in_executor(statement) && memcmp(&now, &statement->identity, sizeof now) == 0)
    return statement->number;
  while (statement->loaded != NIL) drop_first(statement);
  backend_cache_begin_statement();
  statement->identity = now;
  statement->has_warned = false;
  return ++statement->number;
}

static Loaded* find(Statement* statement, const Loaded* wanted) {
  ListCell* cell;
  foreach (cell, statement->loaded) {
    Loaded* loaded = lfirst(cell);
    if (loaded->content != wanted->content || loaded->srid != wanted->srid ||
        strcmp(loaded->name, wanted->name) != 0 || strcmp(loaded->network, wanted->network) != 0)
      continue;
    if (list_length(statement->loaded) > 1)
      statement->loaded = lappend(list_delete_cell(statement->loaded, cell), loaded);
    return loaded;
  }
  return NULL;
}

/* Adds a source to the statement, which takes over the object and leaves *slot NULL. */
static Loaded* add(Statement* statement, const Loaded* made, void** slot) {
  if (list_length(statement->loaded) == MOST_SOURCES) drop_first(statement);
  MemoryContext outer = MemoryContextSwitchTo(statement->context);
  Loaded* loaded = palloc(sizeof *loaded);
  *loaded =
      (Loaded){made->content, pstrdup(made->name), pstrdup(made->network), made->srid, made->id};
  statement->loaded = lappend(statement->loaded, loaded);
  MemoryContextSwitchTo(outer);
  loaded->object = *slot;
  *slot = NULL;
  return loaded;
}

static Loaded* source(Statement* statement, Content content, const char* name, const char* noun,
                      int32 srid) {
  Loaded wanted = {content, unconstify(char*, name), "", srid};
  Loaded* loaded = find(statement, &wanted);
  if (loaded != NULL) return loaded;

  SourceSpec* spec = resolve_source(name, content == NETWORK ? SOURCE_NETWORK : SOURCE_POIS, noun);
  void** slot = owned_slot(CurrentMemoryContext);
  if (content == NETWORK)
    load_network(spec, (RkNetwork**)slot);
  else
    load_pois(spec, srid, (RkPois**)slot);
  wanted.id = spec_id(spec);
  return add(statement, &wanted, slot);
}

uint64 statement_network(Statement* statement, const char* name, RkNetwork** out) {
  const Loaded* loaded = source(statement, NETWORK, name, NULL, 0);
  CORE(rk_network_share(loaded->object, out));
  return loaded->id;
}

void statement_poi_index(Statement* statement, const char* network, const char* pois,
                         const char* noun, RkPoiIndex** out) {
  const Loaded* roads = source(statement, NETWORK, network, NULL, 0);
  const Loaded* places =
      source(statement, POIS, pois, noun, rk_network_info(roads->object).layout.srid);

  Loaded wanted = {PAIRING, unconstify(char*, pois), unconstify(char*, network)};
  const Loaded* poi_index = find(statement, &wanted);
  if (poi_index == NULL) {
    RkPoiIndex** slot = owned_slot(CurrentMemoryContext);
    pair_sources(roads->id, roads->object, places->id, places->object, slot);
    poi_index = add(statement, &wanted, (void**)slot);
  }
  CORE(rk_index_pois(roads->object, places->object, poi_index->object, out));
}

bool statement_may_warn(Statement* statement) {
  if (statement->has_warned) return false;
  statement->has_warned = true;
  return first_in_parallel_query();
}
