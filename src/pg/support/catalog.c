#include "pg/support/catalog.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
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

/* Every change to the registrations, and dropping or moving the extension, invalidates that table.
 */
static void on_invalidation(Datum unused, Oid relation) {
  if (!OidIsValid(relation) || relation == known.table[TABLE_REGISTRATIONS]) generation++;
}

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

bool catalog_exists(void) {
  static bool listening = false;
  if (known_generation == generation) return true;
  if (!listening) CacheRegisterRelcacheCallback(on_invalidation, 0);
  listening = true;

  uint64 started_in = generation;
  known.extension = get_extension_oid("roadknn", true);
  Oid schema = schema_of_extension(known.extension);
  for (int i = 0; i < OWN_TABLE_COUNT; i++) {
    known.table[i] = get_relname_relid(table_names[i], schema);
    known.primary_key[i] = get_relname_relid(psprintf("%s_pkey", table_names[i]), schema);
    if (!OidIsValid(known.table[i]) || !OidIsValid(known.primary_key[i])) return false;
  }
  known.track_function =
      GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("roadknn_track"),
                      PointerGetDatum(buildoidvector(NULL, 0)), ObjectIdGetDatum(schema));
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

void scan_end(KeyScan* scan) {
  systable_endscan(scan->scan);
  table_close(scan->table, AccessShareLock);
}

bool delete_without_waiting(Relation table, ItemPointer row) {
  TM_FailureData failure;
  return heap_delete(table, row, GetCurrentCommandId(true), InvalidSnapshot, false, &failure,
                     false) == TM_Ok;
}
