/* Registering, warming and unregistering. */
#include "pg/functions/statement.h"

#include "access/relation.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_inherits.h"
#include "common/hashfn.h"
#include "common/pg_prng.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/cache/rollback.h"
#include "pg/functions/notice.h"
#include "pg/live/backend_cache.h"
#include "pg/live/ddl.h"
#include "pg/live/orders.h"
#include "pg/live/triggers.h"
#include "pg/live/versions.h"
#include "pg/source/avoiding_text.h"
#include "pg/source/matching.h"
#include "pg/source/names.h"
#include "pg/source/options.h"
#include "pg/source/registry.h"
#include "pg/source/table_keys.h"
#include "pg/support/arguments.h"
#include "pg/support/catalog.h"

static const char* optional_text(FunctionCallInfo fcinfo, int argument) {
  return PG_ARGISNULL(argument) ? NULL : TextDatumGetCString(PG_GETARG_DATUM(argument));
}

static void invalid(const char* message) {
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("%s", message));
}

/*
 * A statement that is already writing to the table, as in a WITH clause, has looked up its
 * triggers. It would not fire new ones, and would fail on dropped ones.
 */
static void check_not_being_written(Oid root) {
  List* tables = find_all_inheritors(root, AccessShareLock, NULL);
  ListCell* cell;
  foreach (cell, tables) {
    Relation table = relation_open(lfirst_oid(cell), NoLock);
    if (table->rd_refcnt > 1 && CheckRelationLockedByMe(table, RowExclusiveLock, false))
      ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
              errmsg("\"%s\" is in use by a running query, in a transaction that writes to it",
                     RelationGetRelationName(table)),
              errhint("Register or unregister it in a statement of its own."));
    relation_close(table, NoLock);
  }
}

/* Ownership is checked before locking, so that nobody can block a table that is not theirs. */
static void lock_own_table(Oid table, LOCKMODE mode) {
  check_is_readable_relation(table);
  if (!pg_class_ownercheck(table, GetUserId()))
    aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(get_rel_relkind(table)),
                   get_rel_name(table));
  LockRelationOid(table, mode);
  check_is_readable_relation(table);
  check_not_being_written(table);
}

static void choose_name(SourceSpec* spec, const char* given) {
  const char* table_name = get_rel_name(spec->relation);
  Oid schema = get_rel_namespace(spec->relation);
  List* parts = given != NULL ? parse_name(given) : list_make1(pstrdup(table_name));
  strlcpy(spec->name, llast(parts), NAMEDATALEN);
  if (spec->name[0] == '\0' || (given != NULL && is_query(given)))
    invalid("the name must not be empty, or start as a query does");
  if (list_length(parts) == 2 && get_namespace_oid(linitial(parts), true) != schema)
    invalid("a registered name lives in its table's schema, and cannot be put in another");
  if (strcmp(spec->name, table_name) == 0) return;

  if (OidIsValid(get_relname_relid(spec->name, schema)) || OidIsValid(RelnameGetRelid(spec->name)))
    ereport(ERROR, errcode(ERRCODE_DUPLICATE_TABLE),
            errmsg("the name \"%s\" would hide another relation", spec->name));
  AclResult may_create = pg_namespace_aclcheck(schema, GetUserId(), ACL_CREATE);
  if (may_create != ACLCHECK_OK)
    aclcheck_error(may_create, OBJECT_SCHEMA, get_namespace_name(schema));
}

static void remove_turns(const SourceSpec* network) {
  if (get_rel_relkind(network->turns.relation) != '\0')
    check_not_being_written(network->turns.relation);
  const SourceSpec* turns = registry_turns_of(network);
  if (turns != NULL) remove_registration(turns);
}

/*
 * Gives the registration its token. If it replaces one of the same table and name, it keeps that
 * one's token, and so its triggers and log. If another table had the name, that registration is
 * removed.
 */
static void take_over_name(SourceSpec* spec) {
  Oid schema = get_rel_namespace(spec->relation);
  LockDatabaseObject(catalog()->table[TABLE_REGISTRATIONS],
                     schema ^ hash_bytes((unsigned char*)spec->name, (int)strlen(spec->name)), 0,
                     ExclusiveLock);
  const SourceSpec* found =
      registry_find(schema, spec->name, get_relname_relid(spec->name, schema));
  SourceSpec* old = found != NULL ? copy_spec(found) : NULL;
  if (old != NULL && old->relation == spec->relation && old->kind == spec->kind) {
    spec->token = old->token;
    if (old->turns.relation != spec->turns.relation) remove_turns(old);
    return;
  }
  if (old != NULL) {
    lock_own_table(old->relation, AccessExclusiveLock);
    remove_registration(old);
  }
  do spec->token = pg_prng_int32p(&pg_global_prng_state);
  while (spec->token == 0 || registry_by_id(spec_id(spec)) != NULL);
  evict_on_rollback(spec_id(spec));
}

static void check_can_be_turns(const SourceSpec* network, Oid table) {
  if (table == network->relation) invalid("the table of turns must not be the table of edges");
  lock_own_table(table, ShareRowExclusiveLock);
  if (get_rel_persistence(table) == RELPERSISTENCE_TEMP &&
      get_rel_persistence(network->relation) != RELPERSISTENCE_TEMP)
    invalid("the table of turns may be temporary only if the table of edges is");
}

static void register_turns(const SourceSpec* network) {
  SourceSpec* turns = new_spec(SOURCE_TURNS, NULL);
  turns->relation = network->turns.relation;
  turns->token = network->token;
  snprintf(turns->name, NAMEDATALEN, "turns of network %d", network->token);

  Relation table = relation_open(turns->relation, NoLock);
  choose_columns(turns, RelationGetDescr(table), NULL);
  relation_close(table, NoLock);
  check_read_rights(turns);

  remove_leftover_triggers(turns->relation);
  registry_store(turns);
  create_triggers(turns);
}

/* The text by which a query can name the source: quoted, and with its schema if need be. */
static text* usable_name(const SourceSpec* spec) {
  const SourceSpec* found;
  const char* name = quote_identifier(spec->name);
  if (find_source(name, &found) != spec->relation)
    name = quote_qualified_identifier(get_namespace_name(get_rel_namespace(spec->relation)),
                                      spec->name);
  return cstring_to_text(name);
}

static void build_network(SourceSpec* spec) {
  RkNetwork** network = owned_slot(CurrentMemoryContext);
  const SourceSpec* as_chosen = copy_spec(spec);
  load_network(spec, WITHOUT_EDITS, network);
  if (memcmp(as_chosen->column, spec->column, sizeof spec->column) != 0) {
    /* The rows have shown that a tentative column will not do. */
    registry_store(spec);
    create_triggers(spec);
    PopActiveSnapshot();
    PushActiveSnapshot(GetTransactionSnapshot());
    load_network(spec, WITHOUT_EDITS, network);
  }
  CORE(rk_network_validate(*network));
  CORE(rk_warm(*network, NULL));
  save_order(spec_id(spec), *network);
  notice_network(spec, *network);
  spec->srid = rk_network_info(*network).layout.srid;
  registry_store(spec);
  FREE_OBJECT(network);
}

/*
 * POIs are cached only once a query pairs them with a network. Here they are just read, so that a
 * bad row is reported at registration.
 */
static void check_pois(const SourceSpec* spec) {
  SourceSpec* unregistered = copy_spec(spec);
  unregistered->token = 0;
  RkPois** pois = owned_slot(CurrentMemoryContext);
  load_pois(unregistered, 0, pois);
  notice_pois(spec, *pois);
  FREE_OBJECT(pois);
}

/*
 * The first two arguments are the table and the name. Each of the others is a row of options.def:
 * an option goes into `spec`, and a column's name into chosen[role].
 */
static void read_arguments(FunctionCallInfo fcinfo, SourceSpec* spec, const char** chosen) {
  ArgumentNames arguments = argument_names_of(fcinfo->flinfo->fn_oid);
  for (int i = 2; i < Min(arguments.count, PG_NARGS()); i++) {
    if (PG_ARGISNULL(i)) continue;
    const char* name = arguments.names[i] != NULL ? arguments.names[i] : "";
    const Option* option = option_named(name);
    if (option != NULL) {
      check_option(option, PG_GETARG_DATUM(i));
      set_option(spec, option, fcinfo->args[i]);
    } else if (role_named(name) != ROLE_COUNT) {
      chosen[role_named(name)] = optional_text(fcinfo, i);
    } else {
      ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
              errmsg("the loaded roadknn library does not know the argument \"%s\"", name),
              errhint("It is older than the installed extension. Connect again."));
    }
  }
}

static text* register_source(FunctionCallInfo fcinfo, SourceKind kind) {
  SourceSpec* spec = new_spec(kind, NULL);
  const char* chosen[ROLE_COUNT] = {0};
  read_arguments(fcinfo, spec, chosen);
  PreventCommandIfReadOnly("a roadknn registration");
  if (PG_ARGISNULL(0)) invalid("the table must not be NULL");
  spec->relation = PG_GETARG_OID(0);
  /* This waits for open writers, whose changes the new triggers would miss. */
  lock_own_table(spec->relation, ShareRowExclusiveLock);
  choose_name(spec, optional_text(fcinfo, 1));
  if (spec->turns.is_set) check_can_be_turns(spec, spec->turns.relation);

  Relation table = relation_open(spec->relation, NoLock);
  choose_columns(spec, RelationGetDescr(table), chosen);
  foreach_option (option) {
    Jsonb** filter = jsonb_field(spec, option);
    if (option->type == OPTION_FILTER)
      *filter = check_filter(spec, *filter, RelationGetDescr(table));
  }
  relation_close(table, NoLock);
  check_read_rights(spec);
  PushActiveSnapshot(GetTransactionSnapshot());
  settle_poi_id(spec, NIL);
  PopActiveSnapshot();

  remove_leftover_triggers(spec->relation);
  take_over_name(spec);
  registry_store(spec);
  create_triggers(spec);
  if (spec->turns.is_set) register_turns(spec);

  PushActiveSnapshot(GetTransactionSnapshot());
  backend_cache_begin_statement();
  if (spec->kind == SOURCE_NETWORK)
    build_network(spec);
  else
    check_pois(spec);
  PopActiveSnapshot();
  return usable_name(spec);
}

PG_FUNCTION_INFO_V1(roadknn_register_network);
Datum roadknn_register_network(PG_FUNCTION_ARGS) {
  PG_RETURN_TEXT_P(register_source(fcinfo, SOURCE_NETWORK));
}

PG_FUNCTION_INFO_V1(roadknn_register_pois);
Datum roadknn_register_pois(PG_FUNCTION_ARGS) {
  PG_RETURN_TEXT_P(register_source(fcinfo, SOURCE_POIS));
}

static SourceSpec* require_registration(const char* name) {
  const SourceSpec* found = NULL;
  if (name == NULL) invalid("the name must not be NULL");
  if (!is_query(name)) find_source(name, &found);
  if (found == NULL)
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
            errmsg("\"%s\" is not a registered name", name),
            errhint("The view roadknn_sources lists those that are."));
  return copy_spec(found);
}

/* Whether the name is that of a table that has our triggers but no registration of that name. */
static bool unregister_leftovers(const char* name) {
  const SourceSpec* found = NULL;
  Oid table = name != NULL && !is_query(name) ? find_source(name, &found) : InvalidOid;
  if (found != NULL || leftover_tokens(table) == NIL) return false;
  lock_own_table(table, AccessExclusiveLock);
  return remove_leftover_triggers(table);
}

PG_FUNCTION_INFO_V1(roadknn_unregister);
Datum roadknn_unregister(PG_FUNCTION_ARGS) {
  PreventCommandIfReadOnly("roadknn_unregister");
  if (unregister_leftovers(optional_text(fcinfo, 0))) PG_RETURN_VOID();
  const SourceSpec* spec = require_registration(optional_text(fcinfo, 0));
  lock_own_table(spec->relation, AccessExclusiveLock);
  remove_turns(spec);
  remove_registration(spec);
  backend_cache_begin_statement();
  PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(roadknn_warm);
Datum roadknn_warm(PG_FUNCTION_ARGS) {
  const char* network_name = optional_text(fcinfo, 0);
  const char* pois_name = optional_text(fcinfo, 1);
  if (network_name != NULL) network_name = open_network_name(network_name);
  const SourceSpec* spec = require_registration(network_name);
  if (pois_name != NULL) require_registration(pois_name);

  /* A snapshot and sources of its own, so that it sees what the same statement has registered. */
  PushActiveSnapshot(GetTransactionSnapshot());
  MemoryContext own =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn warm", ALLOCSET_SMALL_SIZES);
  Statement* statement = statement_in(own);
  RkNetwork** network = owned_slot(CurrentMemoryContext);
  RkPoiIndex** poi_index = owned_slot(CurrentMemoryContext);
  uint64 id = statement_unedited_network(statement, network_name, network);
  if (pois_name != NULL) statement_poi_index(statement, network_name, pois_name, NULL, poi_index);
  CORE(rk_warm(*network, *poi_index));

  if (id != 0 && !XactReadOnly && pg_class_ownercheck(spec->relation, GetUserId()))
    save_order(id, *network);
  FREE_OBJECT(poi_index);
  FREE_OBJECT(network);
  MemoryContextDelete(own);
  PopActiveSnapshot();
  PG_RETURN_VOID();
}
