#include "pg/live/orders.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"

#include "pg/support/activity.h"
#include "pg/support/catalog.h"

enum { COLUMN_SOURCE = 1, COLUMN_VERTICES };

static KeyScan scan_order(uint64 source) {
  return scan_by_primary_key(catalog()->table[TABLE_ORDERS], COLUMN_SOURCE, F_INT8EQ,
                             UInt64GetDatum(source), NULL);
}

bytea* load_order(uint64 source) {
  KeyScan scan = scan_order(source);
  HeapTuple row = scan_next(&scan);
  bool is_null = true;
  Datum order =
      row ? heap_getattr(row, COLUMN_VERTICES, RelationGetDescr(scan.table), &is_null) : 0;
  bytea* copy = is_null ? NULL : DatumGetByteaPCopy(order);
  scan_end(&scan);
  return copy;
}

void delete_order(uint64 source) {
  LockRelationOid(catalog()->table[TABLE_ORDERS], RowExclusiveLock);
  KeyScan scan = scan_order(source);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;)
    delete_without_waiting(scan.table, &row->t_self);
  scan_end(&scan);
}

/* Copies in stretches, because a continent's order is large enough to keep a cancel waiting. */
static bytea* to_bytea(const char* bytes, size_t size) {
  const size_t stretch = (size_t)8 << 20;
  bytea* result = palloc(VARHDRSZ + size);
  SET_VARSIZE(result, VARHDRSZ + size);
  for (size_t from = 0; from < size; from += stretch) {
    memcpy(VARDATA(result) + from, bytes + from, Min(stretch, size - from));
    CHECK_FOR_INTERRUPTS();
  }
  return result;
}

static void store_order(uint64 source, const void* bytes, size_t size) {
  /*
   * If another transaction is saving this network's order and has not committed, we leave it to
   * that one.
   */
  Oid orders = catalog()->table[TABLE_ORDERS];
  LOCKTAG tag;
  SET_LOCKTAG_OBJECT(tag, MyDatabaseId, orders, (Oid)(source >> 32), 0);
  if (LockAcquire(&tag, ExclusiveLock, false, true) == LOCKACQUIRE_NOT_AVAIL) return;

  const bytea* old = load_order(source);
  if (old != NULL && VARSIZE_ANY_EXHDR(old) == size && memcmp(VARDATA_ANY(old), bytes, size) == 0)
    return;
  delete_order(source);

  const bytea* order = to_bytea(bytes, size);
  Relation table = table_open(orders, RowExclusiveLock);
  insert_own_row(table, heap_form_tuple(RelationGetDescr(table),
                                        (Datum[]){UInt64GetDatum(source), PointerGetDatum(order)},
                                        (bool[]){false, false}));
  table_close(table, NoLock);
  CommandCounterIncrement();
}

void save_order(uint64 source, RkNetwork* network) {
  const void* bytes;
  size_t size;
  CORE(rk_fresh_order(network, &bytes, &size));
  if (size == 0 || size > MaxAllocSize / 2) return;
  show_activity("saving order");
  store_order(source, bytes, size);
  show_activity(NULL);
}
