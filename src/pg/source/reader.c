#include "pg/source/reader.h"

#include "access/relation.h"
#include "catalog/pg_am.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/plancache.h"

#include "pg/source/fields.h"
#include "pg/source/matching.h"
#include "pg/support/activity.h"
#include "pg/support/catalog.h"

#define ROWS_BETWEEN_REPORTS 16384

static char* numbered_label(const Reader* reader) {
  return psprintf("row " UINT64_FORMAT " of %s", reader->row_number, spec_label(reader->spec));
}

char* row_label(const Reader* reader) {
  const SourceSpec* spec = reader->spec;
  if (!has_role(spec, ROLE_ID)) return numbered_label(reader);
  return psprintf("%s " INT64_FORMAT " of %s", spec->kind == SOURCE_NETWORK ? "edge" : "id",
                  reader->id, spec_label(spec));
}

int64 integer_of(const Reader* reader, Role role) {
  int64 result;
  if (likely(has_value(reader, role)) &&
      likely(integer_value(value_of(reader, role), reader->type[role], &result)))
    return result;

  const char* column = reader->spec->column[role];
  const char* row = role == ROLE_ID ? numbered_label(reader) : row_label(reader);
  if (!has_value(reader, role))
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("%s has NULL in column \"%s\"", row, column),
            errhint(role != ROLE_ID ? "Fill it in. To join the lines by their coordinates instead, "
                                      "register with source => '' and target => ''."
                                    : "Fill it in, or register with id => another column."));
  ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
          errmsg("%s has %s in column \"%s\", which is not a whole number that fits a bigint", row,
                 value_as_text(value_of(reader, role), reader->type[role]), column));
}

static void name_the_row(void* reader) { errcontext("%s", row_label(reader)); }

RkShape shape_of(Reader* reader, RkShape (*read)(Datum value, Oid type)) {
  ErrorContextCallback context = {error_context_stack, name_the_row, reader};
  error_context_stack = &context;
  RkShape shape = read(value_of(reader, ROLE_GEOM), reader->type[ROLE_GEOM]);
  error_context_stack = context.previous;
  return shape;
}

static void bind_columns(DestReceiver* receiver, int operation, TupleDesc columns) {
  Reader* reader = (Reader*)receiver;
  SourceSpec* spec = reader->spec;
  MemoryContext outer = MemoryContextSwitchTo(reader->context);
  if (spec->query != NULL) choose_columns(spec, columns, NULL);

  for (int role = 0; role < ROLE_COUNT; role++) {
    reader->index[role] = -1;
    if (!has_role(spec, role)) continue;
    reader->index[role] = require_column(spec, columns, spec->column[role]);
    reader->type[role] = getBaseType(TupleDescAttr(columns, reader->index[role])->atttypid);
    check_role_type(spec, role, spec->column[role], reader->type[role]);
  }
  reader->matching = bind_filter(spec, spec->matching, columns);
  reader->snappable = bind_filter(spec, spec->snappable, columns);
  MemoryContextSwitchTo(outer);
}

static bool receive_row(TupleTableSlot* row, DestReceiver* receiver) {
  Reader* reader = (Reader*)receiver;
  MemoryContext outer = MemoryContextSwitchTo(reader->row_context);
  slot_getallattrs(row);
  reader->row = row;
  reader->row_number++;
  if (unlikely(reader->row_number % ROWS_BETWEEN_REPORTS == 0) && reader->keys == NULL)
    show_rows_read(reader->spec->noun, reader->row_number, reader->spec->relation);

  if (row_matches(reader->matching, row)) {
    const Keys* keys = reader->keys;
    /* A turn rule's id serves only messages, so it may be anything. */
    if (reader->index[ROLE_ID] >= 0 && reader->spec->kind != SOURCE_TURNS)
      reader->id = integer_of(reader, ROLE_ID);
    if (keys == NULL || bsearch(&reader->id, keys->ids, keys->count, sizeof(int64), compare_ids))
      reader->on_row(reader);
  }
  MemoryContextSwitchTo(outer);
  MemoryContextReset(reader->row_context);
  return true;
}

static void do_nothing(DestReceiver* receiver) {}

/* Without an index on the id, it is faster to scan the table and look each id up ourselves. */
static bool has_index_on_id(const SourceSpec* spec) {
  Relation table = relation_open(spec->relation, AccessShareLock);
  AttrNumber column = get_attnum(spec->relation, spec->column[ROLE_ID]);
  bool found = false;
  List* indexes = RelationGetIndexList(table);
  ListCell* cell;
  foreach (cell, indexes) {
    Relation index = index_open(lfirst_oid(cell), AccessShareLock);
    found |= index->rd_rel->relam == BTREE_AM_OID && index->rd_index->indisvalid &&
             index->rd_index->indkey.values[0] == column && RelationGetIndexPredicate(index) == NIL;
    index_close(index, AccessShareLock);
  }
  relation_close(table, NoLock);
  return found;
}

static char* table_query(const SourceSpec* spec, bool by_keys) {
  Relation table = relation_open(spec->relation, AccessShareLock);
  StringInfoData query;
  initStringInfo(&query);
  List* columns = used_columns(spec);
  ListCell* cell;
  foreach (cell, columns) {
    require_column(spec, RelationGetDescr(table), lfirst(cell));
    appendStringInfo(&query, "%s %s", foreach_current_index(cell) == 0 ? "SELECT" : ",",
                     quote_identifier(lfirst(cell)));
  }
  appendStringInfo(&query, " FROM %s",
                   quote_qualified_identifier(get_namespace_name(RelationGetNamespace(table)),
                                              RelationGetRelationName(table)));

  if (by_keys)
    appendStringInfo(&query, " WHERE %s OPERATOR(pg_catalog.=) ANY ($1)",
                     quote_identifier(spec->column[ROLE_ID]));
  relation_close(table, NoLock);
  return query.data;
}

void forget_keyed_plan(struct KeyedPlan* memo) {
  if (memo->plan != NULL) SPI_freeplan(memo->plan);
  if (memo->query != NULL) pfree(memo->query);
  *memo = (struct KeyedPlan){0};
}

static SPIPlanPtr keyed_plan(const char* query, struct KeyedPlan* memo) {
  if (memo->query != NULL && strcmp(memo->query, query) == 0) return memo->plan;
  forget_keyed_plan(memo);
  SPIPlanPtr plan = SPI_prepare_cursor(query, 1, (Oid[]){INT8ARRAYOID}, CURSOR_OPT_GENERIC_PLAN);
  SPI_keepplan(plan);
  memo->plan = plan;
  memo->query = MemoryContextStrdup(TopMemoryContext, query);
  return plan;
}

static ParamListInfo keys_parameter(const Keys* keys) {
  Datum* ids = palloc(keys->count * sizeof(Datum));
  for (size_t i = 0; i < keys->count; i++) ids[i] = Int64GetDatum(keys->ids[i]);
  ArrayType* array = construct_array(ids, (int)keys->count, INT8OID, sizeof(int64), FLOAT8PASSBYVAL,
                                     TYPALIGN_DOUBLE);
  ParamListInfo list = makeParamList(1);
  list->params[0] =
      (ParamExternData){PointerGetDatum(array), false, PARAM_FLAG_CONST, INT8ARRAYOID};
  return list;
}

static SPIPlanPtr users_plan(const SourceSpec* spec) {
  SPIPlanPtr plan = SPI_prepare(spec->query, 0, NULL);
  List* statements = SPI_plan_get_plan_sources(plan);
  const CachedPlanSource* first = list_length(statements) == 1 ? linitial(statements) : NULL;
  const Query* query =
      first != NULL && first->query_list != NIL ? linitial(first->query_list) : NULL;
  if (query == NULL || query->commandType != CMD_SELECT || query->hasModifyingCTE ||
      query->rowMarks != NIL)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s must be one read-only query", spec_label(spec)));
  return plan;
}

void read_source(SourceSpec* spec, const Keys* keys, void (*on_row)(Reader*), void* state) {
  Reader reader = {
      .receiver = {receive_row, bind_columns, do_nothing, do_nothing, DestTuplestore},
      .spec = spec,
      .keys = keys,
      .on_row = on_row,
      .state = state,
  };
  SPIExecuteOptions options = {.read_only = true, .dest = &reader.receiver};

  if (keys == NULL) show_activity("reading", spec->noun);
  SPI_connect();
  reader.context = CurrentMemoryContext;
  reader.row_context = AllocSetContextCreate(reader.context, "roadknn row", ALLOCSET_DEFAULT_SIZES);

  SPIPlanPtr plan;
  if (spec->query != NULL) {
    plan = users_plan(spec);
  } else {
    bool by_keys = keys != NULL && has_index_on_id(spec);
    char* query = table_query(spec, by_keys);
    plan = by_keys ? keyed_plan(query, keys->memo) : SPI_prepare(query, 0, NULL);
    if (by_keys) options.params = keys_parameter(keys);
  }
  int status = SPI_execute_plan_extended(plan, &options);
  if (status < 0)
    elog(ERROR, "could not read %s: %s", spec_label(spec), SPI_result_code_string(status));
  SPI_finish();
  if (keys == NULL) show_activity(NULL, NULL);
}
