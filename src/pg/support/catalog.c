#include "pg/support/catalog.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/index.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "executor/executor.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static const char* const table_names[OWN_TABLE_COUNT] = {"roadknn_registrations", "roadknn_changes",
                                                         "roadknn_orders"};

static Catalog known;
static uint64 generation = 1;
static uint64 known_generation = 0;

bool is_own_table(Oid table) {
  for (int i = 0; i < OWN_TABLE_COUNT; i++)
    if (table == known.table[i]) return true;
  return false;
}

/* Whoever changes a registration invalidates roadknn_registrations, and so ends up here. */
static void on_table_change(Datum unused, Oid relation) {
  if (!OidIsValid(relation) || relation == known.table[TABLE_REGISTRATIONS]) generation++;
}

/* Moving, updating or reinstalling either PostGIS or roadknn changes rows of pg_proc. */
static void on_function_change(Datum unused, int cache, uint32 hash) { generation++; }

static Oid schema_of_extension(Oid extension) {
  KeyScan scan = scan_begin(ExtensionRelationId, ExtensionOidIndexId, Anum_pg_extension_oid,
                            F_OIDEQ, ObjectIdGetDatum(extension), NULL);
  HeapTuple row = scan_next(&scan);
  Oid schema = row != NULL ? ((Form_pg_extension)GETSTRUCT(row))->extnamespace : InvalidOid;
  scan_end(&scan);
  return schema;
}

static Oid type_in(Oid schema, const char* name) {
  return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
                         ObjectIdGetDatum(schema));
}

/* One of the extension's relations or functions, in whatever schema it is: ALTER TABLE ... SET
 * SCHEMA can move it away from the others. `name_of` is get_rel_name or get_func_name. */
static Oid find_member(Oid system_catalog, char* (*name_of)(Oid), const char* name) {
  ScanKeyData keys[2];
  ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
              ObjectIdGetDatum(ExtensionRelationId));
  ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
              ObjectIdGetDatum(known.extension));
  Relation table = table_open(DependRelationId, AccessShareLock);
  KeyScan scan = {table, systable_beginscan(table, DependReferenceIndexId, true, NULL, 2, keys)};
  Oid found = InvalidOid;
  for (HeapTuple row; !OidIsValid(found) && (row = scan_next(&scan)) != NULL;) {
    const FormData_pg_depend* member = (Form_pg_depend)GETSTRUCT(row);
    if (member->classid != system_catalog || member->deptype != DEPENDENCY_EXTENSION) continue;
    const char* its_name = name_of(member->objid);
    if (its_name != NULL && strcmp(its_name, name) == 0) found = member->objid;
  }
  scan_end(&scan);
  return found;
}

bool catalog_exists(void) {
  static bool listening = false;
  if (known_generation == generation) return true;
  if (!listening) {
    CacheRegisterRelcacheCallback(on_table_change, 0);
    CacheRegisterSyscacheCallback(PROCOID, on_function_change, 0);
    listening = true;
  }

  uint64 started_in = generation;
  known.extension = get_extension_oid("roadknn", true);
  if (!OidIsValid(known.extension)) return false;
  Oid schema = schema_of_extension(known.extension);
  for (int i = 0; i < OWN_TABLE_COUNT; i++) {
    Oid table = get_relname_relid(table_names[i], schema);
    if (getExtensionOfObject(RelationRelationId, table) != known.extension)
      table = find_member(RelationRelationId, get_rel_name, table_names[i]);
    known.table[i] = table;
    if (!OidIsValid(table)) return false;
  }
  known.track_function =
      GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("roadknn_track"),
                      PointerGetDatum(buildoidvector(NULL, 0)), ObjectIdGetDatum(schema));
  if (getExtensionOfObject(ProcedureRelationId, known.track_function) != known.extension)
    known.track_function = find_member(ProcedureRelationId, get_func_name, "roadknn_track");
  known.postgis_schema = schema_of_extension(get_extension_oid("postgis", false));
  known.geometry = type_in(known.postgis_schema, "geometry");
  known.geography = type_in(known.postgis_schema, "geography");
  known_generation = started_in;
  return true;
}

const Catalog* catalog(void) {
  if (!catalog_exists())
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
            errmsg("extension \"roadknn\" is not installed in this database, or is incomplete"));
  return &known;
}

uint64 catalog_generation(void) { return generation; }

KeyScan scan_begin(Oid table, Oid index, AttrNumber column, RegProcedure equals, Datum value,
                   Snapshot snapshot) {
  ScanKeyData key;
  ScanKeyInit(&key, column, BTEqualStrategyNumber, equals, value);
  Relation relation = table_open(table, AccessShareLock);
  return (KeyScan){relation, systable_beginscan(relation, index, true, snapshot, 1, &key)};
}

Oid primary_key_of(Relation table) {
  if (!table->rd_indexvalid) list_free(RelationGetIndexList(table));
  return table->rd_pkindex;
}

static AttrNumber first_column_of(Oid index) {
  HeapTuple row = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));
  if (row == NULL) return InvalidAttrNumber;
  AttrNumber column = ((Form_pg_index)GETSTRUCT(row))->indkey.values[0];
  ReleaseSysCache(row);
  return column;
}

KeyScan scan_by_primary_key(Oid table, AttrNumber column, RegProcedure equals, Datum value,
                            Snapshot snapshot) {
  ScanKeyData key;
  ScanKeyInit(&key, column, BTEqualStrategyNumber, equals, value);
  Relation relation = table_open(table, AccessShareLock);
  Oid index = primary_key_of(relation);
  bool use_index = first_column_of(index) == column;
  return (KeyScan){relation, systable_beginscan(relation, index, use_index, snapshot, 1, &key)};
}

void scan_end(KeyScan* scan) {
  systable_endscan(scan->scan);
  table_close(scan->table, AccessShareLock);
}

static void insert_index_entry(Relation table, Relation index, TupleTableSlot* row,
                               EState* estate) {
  IndexInfo* info = BuildIndexInfo(index);
  if (!info->ii_ReadyForInserts ||
      !ExecQual(ExecPrepareQual(info->ii_Predicate, estate), GetPerTupleExprContext(estate)))
    return;
  Datum values[INDEX_MAX_KEYS];
  bool nulls[INDEX_MAX_KEYS];
  FormIndexDatum(info, row, estate, values, nulls);
  index_insert(index, values, nulls, &row->tts_tid, table, UNIQUE_CHECK_NO, false, info);
#if PG_VERSION_NUM >= 170000
  index_insert_cleanup(index, info);
#endif
}

/* CatalogTupleInsert() would not do: it cannot evaluate an index's expressions or predicate. */
void insert_own_row(Relation table, HeapTuple row) {
  heap_insert(table, row, GetCurrentCommandId(true), HEAP_INSERT_NO_LOGICAL, NULL);

  EState* estate = CreateExecutorState();
  MemoryContext outer = MemoryContextSwitchTo(estate->es_query_cxt);
  TupleTableSlot* slot = MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsHeapTuple);
  GetPerTupleExprContext(estate)->ecxt_scantuple = ExecStoreHeapTuple(row, slot, false);
  List* indexes = RelationGetIndexList(table);
  ListCell* cell;
  foreach (cell, indexes) {
    Relation index = index_open(lfirst_oid(cell), RowExclusiveLock);
    insert_index_entry(table, index, slot, estate);
    index_close(index, RowExclusiveLock);
  }
  ExecDropSingleTupleTableSlot(slot);
  MemoryContextSwitchTo(outer);
  FreeExecutorState(estate);
}

bool delete_without_waiting(Relation table, ItemPointer row) {
  TM_FailureData failure;
  return heap_delete(table, row, GetCurrentCommandId(true), InvalidSnapshot, false, &failure,
                     false) == TM_Ok;
}
