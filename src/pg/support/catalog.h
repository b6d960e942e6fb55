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

/*
 * The OIDs that a connection remembers. Those of indexes are not among them, because REINDEX
 * CONCURRENTLY gives an index a new OID: see primary_key_of().
 */
typedef struct Catalog {
  Oid extension;
  Oid table[OWN_TABLE_COUNT];
  Oid track_function;
  Oid postgis_schema, geometry, geography;
} Catalog;

const Catalog* catalog(void);

/* False while the extension is being dropped. */
bool catalog_exists(void);

/* Goes up whenever what catalog() returns, or any registration, may have changed. */
uint64 catalog_generation(void);

bool is_own_table(Oid table);

/* The table's primary key index, good while the table is locked. InvalidOid if it has none. */
Oid primary_key_of(Relation table);

/* A scan of the rows whose first indexed column equals a value. */
typedef struct KeyScan {
  Relation table;
  SysScanDesc scan;
} KeyScan;

/* A NULL snapshot sees the latest rows. */
KeyScan scan_begin(Oid table, Oid index, AttrNumber column, RegProcedure equals, Datum value,
                   Snapshot snapshot);

/* The same for a table that is not a system catalog. It reads the whole table unless the primary
 * key starts with `column`. */
KeyScan scan_by_primary_key(Oid table, AttrNumber column, RegProcedure equals, Datum value,
                            Snapshot snapshot);

static inline HeapTuple scan_next(KeyScan* scan) { return systable_getnext(scan->scan); }
void scan_end(KeyScan* scan);

/*
 * Inserts a row into one of our tables and into all its indexes, including any that an
 * administrator has added or is rebuilding. The caller keeps the keys unique. The row is hidden
 * from logical replication, because its OIDs and transaction ids mean nothing on another server.
 */
void insert_own_row(Relation table, HeapTuple row);

/*
 * Deletes a row unless another transaction is deleting it. It never waits, and never raises a
 * serialization failure.
 */
bool delete_without_waiting(Relation table, ItemPointer row);
