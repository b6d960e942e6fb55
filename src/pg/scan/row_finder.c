#include "pg/scan/row_finder.h"

#include "access/genam.h"
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "storage/bufmgr.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/numeric.h"

#include "pg/scan/row_hints.h"
#include "pg/scan/scan.h"
#include "pg/source/fields.h"
#include "pg/source/keys.h"

typedef struct ListedRow {
  int64 id;
  ItemPointerData row;
} ListedRow;

typedef struct NumberedRow {
  int64 key; /* 0 if it cannot be an id */
  int table;
  ItemPointerData row;
} NumberedRow;

typedef struct Table {
  Index position; /* in the range table */
  Relation relation;
  AttrNumber key;
  TupleTableSlot* slot;
  ProjectionInfo* to_scan_slot;
  TableScanDesc whole_scan;
  BlockNumber pages; /* 0 until it is needed */

  Oid index;
  IndexScanDesc index_scan;
  ScanKeyData condition;

  /* Without an index, the table is read once, to list its rows in the order of their ids. */
  ListedRow* listed;
  size_t listed_count, next_listed;
} Table;

struct RowFinder {
  CustomScanState* node;
  EState* executor;
  const Candidates* candidates;
  Oid key_type;
  Table* tables;
  int table_count;

  bool wants_all;
  int64 id;
  int current;      /* the table that is being read */
  bool has_started; /* to read that table */

  NumberedRow* numbered; /* NULL until number_rows() */
  int numbered_count;

  MemoryContext key_memory; /* holds the key that is being looked for */
};

static void open_table(RowFinder* finder, Table* table, List* plan) {
  CustomScanState* node = finder->node;
  table->position = ((Scan*)node->ss.ps.plan)->scanrelid + intVal(list_nth(plan, TABLE_OFFSET));
  table->relation = ExecOpenScanRelation(finder->executor, table->position, 0);
  table->slot = table_slot_create(table->relation, &finder->executor->es_tupleTable);
  List* index = list_nth(plan, TABLE_INDEX);
  table->index = index != NIL ? linitial_oid(index) : InvalidOid;

  List* columns =
      lappend(list_copy(list_nth(plan, TABLE_COLUMNS)), makeNullConst(FLOAT8OID, -1, InvalidOid));
  table->key = list_nth_node(Var, columns, KEY_COLUMN)->varattno;
  ListCell* cell;
  foreach (cell, columns)
    lfirst(cell) =
        makeTargetEntry(lfirst(cell), (AttrNumber)(foreach_current_index(cell) + 1), NULL, false);
  table->to_scan_slot = ExecBuildProjectionInfo(columns, node->ss.ps.ps_ExprContext,
                                                node->ss.ss_ScanTupleSlot, NULL, NULL);
}

RowFinder* row_finder_begin(CustomScanState* node, const Candidates* candidates) {
  List* tables = list_nth(((CustomScan*)node->ss.ps.plan)->custom_private, PRIVATE_TABLES);
  RowFinder* finder = palloc0(sizeof *finder);
  finder->node = node;
  finder->candidates = candidates;
  finder->executor = node->ss.ps.state;
  finder->key_type = getBaseType(
      TupleDescAttr(node->ss.ss_ScanTupleSlot->tts_tupleDescriptor, KEY_COLUMN)->atttypid);
  finder->key_memory =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn key", ALLOCSET_SMALL_SIZES);
  finder->table_count = list_length(tables);
  finder->tables = palloc0(finder->table_count * sizeof(Table));
  for (int i = 0; i < finder->table_count; i++)
    open_table(finder, &finder->tables[i], list_nth(tables, i));
  return finder;
}

void row_finder_end(RowFinder* finder) {
  for (Table* table = finder->tables; table < finder->tables + finder->table_count; table++) {
    ExecClearTuple(table->slot);
    if (table->whole_scan != NULL) table_endscan(table->whole_scan);
    if (table->index_scan == NULL) continue;
    Relation index = table->index_scan->indexRelation;
    index_endscan(table->index_scan);
    index_close(index, NoLock);
  }
}

static bool id_in(const RowFinder* finder, const Table* table, int64* id) {
  bool is_null;
  Datum key = slot_getattr(table->slot, table->key, &is_null);
  MemoryContext outer =
      MemoryContextSwitchTo(finder->node->ss.ps.ps_ExprContext->ecxt_per_tuple_memory);
  bool has_id = !is_null && key_number(key, finder->key_type, id);
  MemoryContextSwitchTo(outer);
  return has_id;
}

static void show_row(const RowFinder* finder, const Table* table, TupleTableSlot* row) {
  ExprContext* context = finder->node->ss.ps.ps_ExprContext;
  context->ecxt_scantuple = row;
  TupleTableSlot* shown = context->ecxt_scantuple = ExecProject(table->to_scan_slot);
  shown->tts_tid = row->tts_tid; /* for WHERE CURRENT OF */
}

/* Reading a whole table */

static void start_whole_scan(const RowFinder* finder, Table* table) {
  MemoryContext outer = MemoryContextSwitchTo(finder->executor->es_query_cxt);
  if (table->whole_scan == NULL)
    table->whole_scan = table_beginscan(table->relation, finder->executor->es_snapshot, 0, NULL);
  else
    table_rescan(table->whole_scan, NULL);
  MemoryContextSwitchTo(outer);
}

static bool next_of_whole(Table* table) {
  return table_scan_getnextslot(table->whole_scan, ForwardScanDirection, table->slot);
}

/* Finding rows without an index */

static void list_rows(const RowFinder* finder, Table* table) {
  size_t capacity = 1024;
  table->listed = MemoryContextAlloc(finder->executor->es_query_cxt, capacity * sizeof(ListedRow));
  ExprContext* context = finder->node->ss.ps.ps_ExprContext;
  for (start_whole_scan(finder, table); next_of_whole(table); ResetExprContext(context)) {
    CHECK_FOR_INTERRUPTS();
    if (table->listed_count == capacity)
      table->listed = repalloc_huge(table->listed, (capacity *= 2) * sizeof(ListedRow));
    ListedRow* listed = &table->listed[table->listed_count];
    listed->row = table->slot->tts_tid;
    if (id_in(finder, table, &listed->id)) table->listed_count++;
  }
  qsort(table->listed, table->listed_count, sizeof(ListedRow), compare_ids); /* the id is first */
}

static void start_listed(const RowFinder* finder, Table* table) {
  if (table->listed == NULL) list_rows(finder, table);
  size_t low = 0, high = table->listed_count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (table->listed[middle].id < finder->id)
      low = middle + 1;
    else
      high = middle;
  }
  table->next_listed = low;
}

static bool fetch(const RowFinder* finder, Table* table, ItemPointerData row) {
  return table_tuple_fetch_row_version(table->relation, &row, finder->executor->es_snapshot,
                                       table->slot);
}

static void fetch_again(const RowFinder* finder, Table* table, ItemPointerData row) {
  if (!fetch(finder, table, row))
    elog(ERROR, "a row of \"%s\" is no longer visible", RelationGetRelationName(table->relation));
}

static bool next_of_listed(const RowFinder* finder, Table* table) {
  const ListedRow* listed = &table->listed[table->next_listed];
  if (table->next_listed == table->listed_count || listed->id != finder->id) return false;
  table->next_listed++;
  fetch_again(finder, table, listed->row);
  return true;
}

/* Finding rows by an index */

static void open_index(const RowFinder* finder, Table* table) {
  MemoryContext outer = MemoryContextSwitchTo(finder->executor->es_query_cxt);
  Relation index = index_open(table->index, AccessShareLock);
  Oid type = index->rd_opcintype[0];
  Oid equals = get_opfamily_member(index->rd_opfamily[0], type, type, BTEqualStrategyNumber);
  ScanKeyEntryInitialize(&table->condition, 0, 1, BTEqualStrategyNumber, type,
                         index->rd_indcollation[0], get_opcode(equals), 0);
  Snapshot snapshot = finder->executor->es_snapshot;
#if PG_VERSION_NUM >= 180000
  table->index_scan = index_beginscan(table->relation, index, snapshot, NULL, 1, 0);
#else
  table->index_scan = index_beginscan(table->relation, index, snapshot, 1, 0);
#endif
  MemoryContextSwitchTo(outer);
}

/* The wanted id was read from this column, so it fits the column's type. */
static Datum wanted_key(const RowFinder* finder) {
  Oid type = finder->key_type;
  if (type == INT8OID || type == INT4OID || type == INT2OID || type == OIDOID)
    return Int64GetDatum(finder->id);
  if (type == FLOAT8OID) return Float8GetDatum((double)finder->id);
  if (type == FLOAT4OID) return Float4GetDatum((float)finder->id);

  MemoryContextReset(finder->key_memory);
  MemoryContext outer = MemoryContextSwitchTo(finder->key_memory);
  Datum key = type == NUMERICOID
                  ? NumericGetDatum(int64_to_numeric(finder->id))
                  : key_of_poi(finder->candidates->call->query.pois, finder->id, type);
  MemoryContextSwitchTo(outer);
  return key;
}

static void start_indexed(const RowFinder* finder, Table* table) {
  if (table->index_scan == NULL) open_index(finder, table);
  table->condition.sk_argument = wanted_key(finder);
  index_rescan(table->index_scan, &table->condition, 1, NULL, 0);
}

/* An index may take texts for equal that have different ids, as one that ignores case does. */
static bool next_of_indexed(const RowFinder* finder, Table* table) {
  int64 id;
  while (index_getnext_slot(table->index_scan, ForwardScanDirection, table->slot))
    if (id_in(finder, table, &id) && id == finder->id) return true;
  return false;
}

/* Finding rows by their numbers */

static NumberedRow current_row(const RowFinder* finder) {
  const Table* table = &finder->tables[finder->current];
  int64 key;
  return (NumberedRow){id_in(finder, table, &key) ? key : 0, finder->current, table->slot->tts_tid};
}

static int compare_rows(const void* first, const void* second) {
  NumberedRow a = *(const NumberedRow*)first, b = *(const NumberedRow*)second;
  if (a.key != b.key) return a.key < b.key ? -1 : 1;
  return a.table != b.table ? a.table - b.table : ItemPointerCompare(&a.row, &b.row);
}

int number_rows(RowFinder* finder) {
  if (finder->numbered != NULL) return finder->numbered_count;
  size_t capacity = 1024, count = 0;
  NumberedRow* rows = MemoryContextAlloc(finder->executor->es_query_cxt, capacity * sizeof *rows);
  for (find_all_rows(finder); next_row(finder); count++) {
    CHECK_FOR_INTERRUPTS();
    if (count == capacity) rows = repalloc(rows, (capacity *= 2) * sizeof *rows);
    rows[count] = current_row(finder);
  }
  qsort(rows, count, sizeof *rows, compare_rows);
  finder->numbered = rows;
  return finder->numbered_count = (int)count;
}

static int64 number_of_row(const RowFinder* finder) {
  NumberedRow row = current_row(finder);
  const NumberedRow* found =
      bsearch(&row, finder->numbered, finder->numbered_count, sizeof row, compare_rows);
  return found != NULL ? found - finder->numbered : -1;
}

static bool next_of_numbered(const RowFinder* finder, Table* table, bool is_first) {
  const NumberedRow* wanted = &finder->numbered[finder->id];
  if (!is_first || wanted->table != finder->current) return false;
  fetch_again(finder, table, wanted->row);
  return true;
}

/* The rows of all tables in turn */

void find_rows_with_id(RowFinder* finder, int64 id) {
  finder->wants_all = finder->has_started = false;
  finder->id = id;
  finder->current = 0;
}

void find_all_rows(RowFinder* finder) {
  find_rows_with_id(finder, 0);
  finder->wants_all = true;
}

static bool next_of_table(RowFinder* finder, Table* table) {
  bool is_first = !finder->has_started;
  finder->has_started = true;
  if (finder->wants_all) {
    if (is_first) start_whole_scan(finder, table);
    return next_of_whole(table);
  }
  if (finder->numbered != NULL) return next_of_numbered(finder, table, is_first);
  if (OidIsValid(table->index)) {
    if (is_first) start_indexed(finder, table);
    return next_of_indexed(finder, table);
  }
  if (is_first) start_listed(finder, table);
  return next_of_listed(finder, table);
}

bool next_row(RowFinder* finder) {
  for (; finder->current < finder->table_count; finder->current++, finder->has_started = false) {
    Table* table = &finder->tables[finder->current];
    if (!next_of_table(finder, table)) continue;
    show_row(finder, table, table->slot);
    return true;
  }
  return false;
}

bool row_id(const RowFinder* finder, int64* id) {
  if (finder->numbered == NULL) return id_in(finder, &finder->tables[finder->current], id);
  *id = number_of_row(finder);
  return true;
}

/* The table may have been truncated since the hint was kept. */
static bool follow_hint(const RowFinder* finder, Oid scanned, int64 id) {
  int partition;
  ItemPointerData row;
  if (!find_hint(scanned, id, &partition, &row) || partition >= finder->table_count) return false;
  Table* table = &finder->tables[partition];
  if (table->pages == 0) table->pages = RelationGetNumberOfBlocks(table->relation);

  int64 found;
  if (ItemPointerGetBlockNumber(&row) >= table->pages || !fetch(finder, table, row) ||
      !id_in(finder, table, &found) || found != id)
    return false;
  show_row(finder, table, table->slot);
  return true;
}

bool fetch_only_row(RowFinder* finder, int64 id) {
  Oid scanned = RelationGetRelid(finder->node->ss.ss_currentRelation);
  if (finder->numbered == NULL && follow_hint(finder, scanned, id)) return true;
  find_rows_with_id(finder, id);
  if (finder->numbered != NULL) return next_row(finder);
  if (!next_row(finder)) return false;
  keep_hint(scanned, id, finder->current, finder->tables[finder->current].slot->tts_tid);
  return true;
}

/* Rechecking, as ExecScanFetch() does it for one table */

bool is_recheck(const RowFinder* finder) {
  const EPQState* recheck = finder->executor->es_epq_active;
  for (int i = 0; recheck != NULL && i < finder->table_count; i++) {
    Index at = finder->tables[i].position - 1;
    if (recheck->relsubs_slot[at] != NULL || recheck->relsubs_rowmark[at] != NULL) return true;
  }
  return false;
}

bool next_recheck_row(RowFinder* finder) {
  EPQState* recheck = finder->executor->es_epq_active;
  for (Table* table = finder->tables; table < finder->tables + finder->table_count; table++) {
    Index at = table->position - 1;
    if (recheck->relsubs_done[at]) continue;
    recheck->relsubs_done[at] = true;
    TupleTableSlot* row = recheck->relsubs_slot[at];
    if (row == NULL && recheck->relsubs_rowmark[at] != NULL &&
        EvalPlanQualFetchRowMark(recheck, table->position, table->slot))
      row = table->slot;
    if (TupIsNull(row)) continue;
    show_row(finder, table, row);
    return true;
  }
  return false;
}

void restart_recheck(RowFinder* finder) {
  EPQState* recheck = finder->executor->es_epq_active;
  for (int i = 0; recheck != NULL && i < finder->table_count; i++)
    recheck->relsubs_done[finder->tables[i].position - 1] = false;
}
