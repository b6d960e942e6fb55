#include "pg/functions/statement.h"

#include "access/xact.h"
#include "lib/ilist.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/cache/claims.h"
#include "pg/functions/avoiding.h"
#include "pg/live/backend_cache.h"
#include "pg/live/versions.h"
#include "pg/source/avoiding_text.h"
#include "pg/source/key_names.h"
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
  List* loaded;      /* the most recently used last */
  char* streamed[2]; /* the last sources of places that were read without being loaded */
  bool has_warned;
  Edits edits;

  /* Only the last network from roadknn_avoiding is kept, so that the next can reuse its memory. */
  char* avoiding_name;
  RkNetwork* avoiding;
  RkClosures* closures; /* for unregistered networks */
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

static void drop_avoiding(Statement* statement) {
  if (statement->avoiding_name != NULL) pfree(statement->avoiding_name);
  statement->avoiding_name = NULL;
  FREE_OBJECT(&statement->avoiding);
}

static void drop_all(Statement* statement) {
  while (statement->loaded != NIL) drop_first(statement);
  drop_avoiding(statement);
  FREE_OBJECT(&statement->closures);
}

static void end_statement(void* argument) {
  Statement* statement = argument;
  dlist_delete(&statement->link);
  drop_all(statement);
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
  drop_all(statement);
  backend_cache_begin_statement();
  statement->identity = now;
  statement->has_warned = false;
  for (size_t i = 0; i < lengthof(statement->streamed); i++) statement_note_places(statement, NULL);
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
    load_network(spec, statement->edits, (RkNetwork**)slot);
  else
    load_pois(spec, srid, (RkPois**)slot);
  wanted.id = spec_id(spec);
  return add(statement, &wanted, slot);
}

static RkClosures** closures_for(Statement* statement, uint64 network_id) {
  return network_id != 0 ? cached_closures() : &statement->closures;
}

uint64 statement_network(Statement* statement, const char* name, RkNetwork** out) {
  const char* open_name = open_network_name(name);
  const Loaded* open = source(statement, NETWORK, open_name, NULL, 0);
  if (open_name != name &&
      (statement->avoiding_name == NULL || strcmp(statement->avoiding_name, name) != 0)) {
    drop_avoiding(statement);
    load_avoiding(name, open->object, closures_for(statement, open->id), &statement->avoiding);
    statement->avoiding_name = MemoryContextStrdup(statement->context, name);
  }
  CORE(rk_network_share(open_name != name ? statement->avoiding : open->object, out));
  return open->id;
}

uint64 statement_unedited_network(Statement* statement, const char* name, RkNetwork** out) {
  statement->edits = WITHOUT_EDITS;
  uint64 id = statement_network(statement, name, out);
  if (!rk_network_info(*out).is_edited) return id;
  drop_all(statement); /* an earlier call had loaded it */
  return statement_network(statement, name, out);
}

void statement_apply_avoiding(Statement* statement, const char* network, RkPoiIndex** index) {
  if (open_network_name(network) == network) return;
  RkNetwork** without = owned_slot(CurrentMemoryContext);
  uint64 id = statement_network(statement, network, without);
  CORE(rk_index_pois_without(closures_for(statement, id), *without, *index, index));
  FREE_OBJECT(without);
}

void statement_poi_index(Statement* statement, const char* network, const char* pois,
                         const char* noun, RkPoiIndex** out) {
  const char* open_name = open_network_name(network);
  const Loaded* roads = source(statement, NETWORK, open_name, NULL, 0);
  const Loaded* places =
      source(statement, POIS, pois, noun, rk_network_info(roads->object).layout.srid);

  Loaded wanted = {PAIRING, unconstify(char*, pois), unconstify(char*, open_name)};
  const Loaded* poi_index = find(statement, &wanted);
  if (poi_index == NULL) {
    RkPoiIndex** slot = owned_slot(CurrentMemoryContext);
    pair_sources(roads->id, roads->object, places->id, places->object, slot);
    poi_index = add(statement, &wanted, (void**)slot);
  }
  CORE(rk_index_pois(roads->object, places->object, poi_index->object, out));
  statement_apply_avoiding(statement, network, out);
}

bool statement_may_warn(Statement* statement) {
  if (statement->has_warned) return false;
  statement->has_warned = true;
  return first_in_parallel_query();
}

void statement_note_places(Statement* statement, const char* name) {
  char** streamed = statement->streamed;
  if (streamed[1] != NULL) pfree(streamed[1]);
  streamed[1] = streamed[0];
  streamed[0] = name != NULL ? MemoryContextStrdup(statement->context, name) : NULL;
}

char* statement_name_keys(Statement* statement, const char* message) {
  const int most_searched = 6;
  if (!has_hashed_number(message)) return pstrdup(message);
  List* specs = NIL;
  for (size_t i = 0; i < lengthof(statement->streamed); i++)
    if (statement->streamed[i] != NULL)
      specs = lappend(specs, resolve_source(statement->streamed[i], SOURCE_POIS, NULL));
  for (int i = list_length(statement->loaded) - 1; i >= 0 && list_length(specs) < most_searched;
       i--) {
    const Loaded* loaded = list_nth(statement->loaded, i);
    if (loaded->content == POIS)
      specs = lappend(specs, resolve_source(loaded->name, SOURCE_POIS, NULL));
  }
  return name_keys(message, specs);
}
