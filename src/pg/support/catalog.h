/*
 * The extension's own tables, which are read and written as catalogs are: below the executor, so
 * that no right is needed on them and no search_path matters.
 */
#pragma once

#include "pg/support/core.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "utils/rel.h"

#if PG_VERSION_NUM >= 160000
#include "catalog/pg_namespace.h"
#define pg_class_ownercheck(table, role) object_ownercheck(RelationRelationId, table, role)
#define pg_namespace_aclcheck(schema, role, mode) \
  object_aclcheck(NamespaceRelationId, schema, role, mode)
#endif

typedef enum OwnTable {
  TABLE_REGISTRATIONS,
  TABLE_CHANGES,
  TABLE_ORDERS,
  OWN_TABLE_COUNT,
} OwnTable;

typedef struct Catalog {
  Oid extension;
  Oid table[OWN_TABLE_COUNT];
  Oid primary_key[OWN_TABLE_COUNT];
  Oid track_function;
  Oid postgis_schema, geometry, geography;
} Catalog;

const Catalog* catalog(void);

/* False while the extension is being dropped. */
bool catalog_exists(void);

/* Goes up whenever what catalog() returns, or any registration, may have changed. */
uint64 catalog_generation(void);

/* A scan of the rows whose first indexed column equals a value. */
typedef struct KeyScan {
  Relation table;
  SysScanDesc scan;
} KeyScan;

/* A NULL snapshot sees the latest rows. */
KeyScan scan_begin(Oid table, Oid index, AttrNumber column, RegProcedure equals, Datum value,
                   Snapshot snapshot);
static inline HeapTuple scan_next(KeyScan* scan) { return systable_getnext(scan->scan); }
void scan_end(KeyScan* scan);

/* Deletes a row unless somebody else is doing so. Never waits, and never fails to serialize. */
bool delete_without_waiting(Relation table, ItemPointer row);
