#include "pg/source/registry.h"

#include "access/xact.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/source/options.h"
#include "pg/support/catalog.h"

/* The first column of the table and of its primary key. All others are found by name. */
#define RELATION_COLUMN 1

static const char* const kind_names[] = {
    [SOURCE_NETWORK] = "network", [SOURCE_POIS] = "pois", [SOURCE_TURNS] = "turns"};

static const char* column_name(TupleDesc columns, int index) {
  return NameStr(TupleDescAttr(columns, index)->attname);
}

/* A column that the installed version lacks is NULL. */
static NullableDatum read_column(HeapTuple row, TupleDesc columns, const char* name) {
  NullableDatum field = {.isnull = true};
  for (int i = 0; i < columns->natts; i++)
    if (strcmp(column_name(columns, i), name) == 0)
      field.value = heap_getattr(row, i + 1, columns, &field.isnull);
  return field;
}

static void copy_name(NullableDatum field, char* name) {
  if (!field.isnull) text_to_cstring_buffer(DatumGetTextPP(field.value), name, NAMEDATALEN);
}

static SourceKind kind_named(const char* name) {
  for (size_t kind = 0; kind < lengthof(kind_names); kind++)
    if (strcmp(kind_names[kind], name) == 0) return kind;
  return SOURCE_POIS;
}

static SourceSpec* from_row(HeapTuple row, TupleDesc columns) {
  SourceSpec* spec =
      new_spec(kind_named(TextDatumGetCString(read_column(row, columns, "kind").value)), NULL);
  spec->relation = DatumGetObjectId(read_column(row, columns, "relation").value);
  spec->token = DatumGetInt32(read_column(row, columns, "token").value);
  copy_name(read_column(row, columns, "name"), spec->name);
  for (int role = 0; role < ROLE_COUNT; role++)
    copy_name(read_column(row, columns, roles[role].name), spec->column[role]);
  foreach_option (option) set_option(spec, option, read_column(row, columns, option->name));
  return spec;
}

typedef struct NewRow {
  TupleDesc columns;
  Datum* values;
  bool* nulls;
} NewRow;

static void write_column(NewRow* row, const char* name, Datum value) {
  for (int i = 0; i < row->columns->natts; i++) {
    if (strcmp(column_name(row->columns, i), name) != 0) continue;
    row->values[i] = value;
    row->nulls[i] = false;
    return;
  }
  ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
          errmsg("the installed version of the roadknn extension cannot store \"%s\"", name),
          errhint("Run ALTER EXTENSION roadknn UPDATE."));
}

static HeapTuple to_row(const SourceSpec* spec, TupleDesc columns) {
  NewRow row = {columns, palloc0(columns->natts * sizeof(Datum)), palloc(columns->natts)};
  memset(row.nulls, true, columns->natts);
  write_column(&row, "relation", ObjectIdGetDatum(spec->relation));
  write_column(&row, "name", CStringGetTextDatum(spec->name));
  write_column(&row, "kind", CStringGetTextDatum(kind_names[spec->kind]));
  write_column(&row, "token", Int32GetDatum(spec->token));
  for (int role = 0; role < ROLE_COUNT; role++)
    if (has_role(spec, role))
      write_column(&row, roles[role].name, CStringGetTextDatum(spec->column[role]));
  foreach_option (option) {
    NullableDatum field = get_option(spec, option);
    if (!field.isnull) write_column(&row, option->name, field.value);
  }
  return heap_form_tuple(columns, row.values, row.nulls);
}

bool registry_has_column(const char* name) {
  return get_attnum(catalog()->table[TABLE_REGISTRATIONS], name) != InvalidAttrNumber;
}

List* registry_all(void) {
  static MemoryContext context = NULL;
  static List* specs = NIL;
  static uint64 loaded_in = 0;

  Oid registrations = catalog()->table[TABLE_REGISTRATIONS];
  uint64 generation = catalog_generation();
  if (loaded_in == generation) return specs;

  if (context == NULL)
    context = AllocSetContextCreate(TopMemoryContext, "roadknn registry", ALLOCSET_SMALL_SIZES);
  MemoryContextReset(context);
  specs = NIL;
  Relation table = table_open(registrations, AccessShareLock);
  KeyScan scan = {table, systable_beginscan(table, InvalidOid, false, NULL, 0, NULL)};
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;) {
    MemoryContext outer = MemoryContextSwitchTo(context);
    specs = lappend(specs, from_row(row, RelationGetDescr(table)));
    MemoryContextSwitchTo(outer);
  }
  scan_end(&scan);
  loaded_in = generation;
  return specs;
}

const SourceSpec* registry_find(Oid schema, const char* name, Oid table) {
  const SourceSpec* found = NULL;
  List* specs = OidIsValid(schema) ? registry_all() : NIL;
  ListCell* cell;
  foreach (cell, specs) {
    const SourceSpec* spec = lfirst(cell);
    if (spec->kind == SOURCE_TURNS || strcmp(spec->name, name) != 0 ||
        (OidIsValid(table) && spec->relation != table) ||
        get_rel_namespace(spec->relation) != schema)
      continue;
    if (found != NULL) /* ALTER TABLE ... SET SCHEMA can bring this about */
      ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_ALIAS),
              errmsg("\"%s\" is registered for both \"%s\" and \"%s\"", name,
                     get_rel_name(found->relation), get_rel_name(spec->relation)),
              errhint("Move one of the tables to another schema, and unregister it there."));
    found = spec;
  }
  return found;
}

const SourceSpec* registry_by_id(uint64 source) {
  List* specs = registry_all();
  ListCell* cell;
  foreach (cell, specs)
    if (spec_id(lfirst(cell)) == source) return lfirst(cell);
  return NULL;
}

SourceSpec* registry_turns_of(const SourceSpec* network) {
  if (!OidIsValid(network->turns.relation)) return NULL;
  const SourceSpec* found = registry_by_id(source_id(network->turns.relation, network->token));
  return found != NULL && found->kind == SOURCE_TURNS ? copy_spec(found) : NULL;
}

SourceSpec* registry_network_of(const SourceSpec* turns) {
  List* specs = registry_all();
  ListCell* cell;
  foreach (cell, specs) {
    const SourceSpec* spec = lfirst(cell);
    if (spec->turns.relation == turns->relation && spec->token == turns->token)
      return copy_spec(spec);
  }
  return NULL;
}

List* registry_of_table(Oid relation) {
  List* copies = NIL;
  List* specs = registry_all();
  ListCell* cell;
  foreach (cell, specs)
    if (((const SourceSpec*)lfirst(cell))->relation == relation)
      copies = lappend(copies, copy_spec(lfirst(cell)));
  return copies;
}

static void announce_change(void) {
  CacheInvalidateRelcacheByRelid(catalog()->table[TABLE_REGISTRATIONS]);
  CommandCounterIncrement();
}

void registry_delete(const SourceSpec* spec) {
  Oid registrations = catalog()->table[TABLE_REGISTRATIONS];
  LockRelationOid(registrations, RowExclusiveLock);
  KeyScan scan = scan_by_primary_key(registrations, RELATION_COLUMN, F_OIDEQ,
                                     ObjectIdGetDatum(spec->relation), NULL);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;)
    if (strcmp(from_row(row, RelationGetDescr(scan.table))->name, spec->name) == 0)
      delete_without_waiting(scan.table, &row->t_self);
  scan_end(&scan);
  announce_change();
}

void registry_store(const SourceSpec* spec) {
  registry_delete(spec);
  Relation table = table_open(catalog()->table[TABLE_REGISTRATIONS], RowExclusiveLock);
  insert_own_row(table, to_row(spec, RelationGetDescr(table)));
  table_close(table, NoLock);
  announce_change();
}

/*
 * GRANT ALL ON ALL TABLES also grants writes to roadknn_registrations. A role may still change only
 * the registrations of tables that it owns.
 */
static void check_owns_row(TupleTableSlot* row) {
  bool is_null;
  Oid table = DatumGetObjectId(slot_getattr(row, RELATION_COLUMN, &is_null));
  if (!pg_class_ownercheck(table, GetUserId()))
    aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_TABLE, get_rel_name(table));
}

/* A trigger on the table, for when it is written in SQL, as by a restore. */
PG_FUNCTION_INFO_V1(roadknn_registrations_changed);
Datum roadknn_registrations_changed(PG_FUNCTION_ARGS) {
  const TriggerData* data = (TriggerData*)fcinfo->context;
  if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_FOR_ROW(data->tg_event) ||
      RelationGetRelid(data->tg_relation) != catalog()->table[TABLE_REGISTRATIONS])
    elog(ERROR, "not called as a row trigger on roadknn_registrations");
  check_owns_row(data->tg_trigslot);
  if (TRIGGER_FIRED_BY_UPDATE(data->tg_event)) check_owns_row(data->tg_newslot);
  CacheInvalidateRelcache(data->tg_relation);
  return PointerGetDatum(NULL);
}
