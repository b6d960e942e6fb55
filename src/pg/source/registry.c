#include "pg/source/registry.h"

#include "access/xact.h"
#include "catalog/indexing.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/support/catalog.h"

enum {
  AT_RELATION,
  AT_NAME,
  AT_KIND,
  AT_TOKEN,
  AT_ROLES,
  AT_DIRECTED = AT_ROLES + ROLE_COUNT,
  AT_CLOSED_COST,
  AT_MATCHING,
  AT_SNAPPABLE,
  AT_MAX_SNAP_DISTANCE,
  AT_ISLAND_SIZE,
  AT_SRID,
  COLUMN_COUNT,
};

static const char* const kind_names[] = {[SOURCE_NETWORK] = "network", [SOURCE_POIS] = "pois"};

typedef struct Fields {
  Datum value[COLUMN_COUNT];
  bool is_null[COLUMN_COUNT];
} Fields;

static void get_name(const Fields* fields, int at, char* name) {
  if (!fields->is_null[at])
    text_to_cstring_buffer(DatumGetTextPP(fields->value[at]), name, NAMEDATALEN);
}

static Jsonb* get_filter(const Fields* fields, int at) {
  return fields->is_null[at] ? NULL : DatumGetJsonbPCopy(fields->value[at]);
}

static SourceSpec* from_row(HeapTuple row, TupleDesc columns) {
  Fields fields;
  for (int i = 0; i < COLUMN_COUNT; i++)
    fields.value[i] = heap_getattr(row, i + 1, columns, &fields.is_null[i]);

  bool is_network = strcmp(TextDatumGetCString(fields.value[AT_KIND]), kind_names[0]) == 0;
  SourceSpec* spec = new_spec(is_network ? SOURCE_NETWORK : SOURCE_POIS, NULL);
  spec->relation = DatumGetObjectId(fields.value[AT_RELATION]);
  spec->token = DatumGetInt32(fields.value[AT_TOKEN]);
  get_name(&fields, AT_NAME, spec->name);
  for (int role = 0; role < ROLE_COUNT; role++)
    get_name(&fields, AT_ROLES + role, spec->column[role]);
  spec->matching = get_filter(&fields, AT_MATCHING);
  spec->snappable = get_filter(&fields, AT_SNAPPABLE);
  spec->undirected = !fields.is_null[AT_DIRECTED] && !DatumGetBool(fields.value[AT_DIRECTED]);
  if (!fields.is_null[AT_CLOSED_COST])
    spec->closed_cost = DatumGetFloat8(fields.value[AT_CLOSED_COST]);
  if (!fields.is_null[AT_MAX_SNAP_DISTANCE])
    spec->max_snap_distance = DatumGetFloat8(fields.value[AT_MAX_SNAP_DISTANCE]);
  if (!fields.is_null[AT_ISLAND_SIZE])
    spec->island_size = DatumGetInt32(fields.value[AT_ISLAND_SIZE]);
  if (!fields.is_null[AT_SRID]) spec->srid = DatumGetInt32(fields.value[AT_SRID]);
  return spec;
}

static void put(Fields* fields, int at, bool present, Datum value) {
  fields->value[at] = value;
  fields->is_null[at] = !present;
}

static HeapTuple to_row(const SourceSpec* spec, TupleDesc columns) {
  bool is_network = spec->kind == SOURCE_NETWORK;
  Fields fields;
  put(&fields, AT_RELATION, true, ObjectIdGetDatum(spec->relation));
  put(&fields, AT_NAME, true, CStringGetTextDatum(spec->name));
  put(&fields, AT_KIND, true, CStringGetTextDatum(kind_names[spec->kind]));
  put(&fields, AT_TOKEN, true, Int32GetDatum(spec->token));
  for (int role = 0; role < ROLE_COUNT; role++)
    put(&fields, AT_ROLES + role, has_role(spec, role), CStringGetTextDatum(spec->column[role]));
  put(&fields, AT_DIRECTED, is_network, BoolGetDatum(!spec->undirected));
  put(&fields, AT_CLOSED_COST, spec->closed_cost != 0, Float8GetDatum(spec->closed_cost));
  put(&fields, AT_MATCHING, spec->matching != NULL, PointerGetDatum(spec->matching));
  put(&fields, AT_SNAPPABLE, spec->snappable != NULL, PointerGetDatum(spec->snappable));
  put(&fields, AT_MAX_SNAP_DISTANCE, spec->max_snap_distance >= 0,
      Float8GetDatum(spec->max_snap_distance));
  put(&fields, AT_ISLAND_SIZE, is_network, Int32GetDatum(spec->island_size));
  put(&fields, AT_SRID, spec->srid != 0, Int32GetDatum(spec->srid));
  if (columns->natts != COLUMN_COUNT)
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("the roadknn library and the installed extension are of different versions"),
            errhint("Run ALTER EXTENSION roadknn UPDATE."));
  return heap_form_tuple(columns, fields.value, fields.is_null);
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
    if (strcmp(spec->name, name) != 0 || (OidIsValid(table) && spec->relation != table) ||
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
  KeyScan scan = scan_begin(registrations, catalog()->primary_key[TABLE_REGISTRATIONS],
                            AT_RELATION + 1, F_OIDEQ, ObjectIdGetDatum(spec->relation), NULL);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;)
    if (strcmp(from_row(row, RelationGetDescr(scan.table))->name, spec->name) == 0)
      delete_without_waiting(scan.table, &row->t_self);
  scan_end(&scan);
  announce_change();
}

void registry_store(const SourceSpec* spec) {
  registry_delete(spec);
  Relation table = table_open(catalog()->table[TABLE_REGISTRATIONS], RowExclusiveLock);
  CatalogTupleInsert(table, to_row(spec, RelationGetDescr(table)));
  table_close(table, NoLock);
  announce_change();
}

/* GRANT ALL ON ALL TABLES reaches this one too, and must not open other people's registrations. */
static void check_owns_row(TupleTableSlot* row) {
  bool is_null;
  Oid table = DatumGetObjectId(slot_getattr(row, AT_RELATION + 1, &is_null));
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
