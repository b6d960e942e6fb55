#include "pg/source/reader.h"

#include "access/relation.h"
#include "catalog/pg_am.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/plancache.h"

#include "pg/source/directions.h"
#include "pg/source/fields.h"
#include "pg/source/key_names.h"
#include "pg/source/matching.h"
#include "pg/source/survey.h"
#include "pg/source/table_keys.h"
#include "pg/support/activity.h"
#include "pg/support/catalog.h"

#define ROWS_BETWEEN_REPORTS 16384

static char* numbered_label(const Reader* reader) {
  return psprintf("row " UINT64_FORMAT " of %s", reader->row_number, spec_label(reader->spec));
}

char* row_label(const Reader* reader) {
  const SourceSpec* spec = reader->spec;
  if (!has_value(reader, ROLE_ID)) return numbered_label(reader);
  char room[UUID_TEXT_LENGTH];
  const char* key =
      reader->is_text_key[ROLE_ID]
          ? quoted_key(key_text(value_of(reader, ROLE_ID), reader->type[ROLE_ID], room))
          : psprintf(INT64_FORMAT, reader->id);
  return psprintf("%s %s of %s", spec->kind == SOURCE_NETWORK ? "edge" : "id", key,
                  spec_label(spec));
}

int64 key_of(Reader* reader, Role role) {
  int64 result;
  if (reader->is_text_key[role] && likely(has_value(reader, role))) {
    char room[UUID_TEXT_LENGTH];
    KeyHash hash = hash_key(key_text(value_of(reader, role), reader->type[role], room));
    if (!reader->spec->is_probe) add_key_hash(&reader->hashes, hash, reader->context);
    return hash.number;
  }
  if (likely(has_value(reader, role)) &&
      likely(integer_value(value_of(reader, role), reader->type[role], &result)))
    return result;
  if (reader->spec->is_tentative[role]) {
    reader->spec->is_unusable[role] = true;
    return 0;
  }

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

Oid table_of_column(List* targets, const char* name) {
  ListCell* cell;
  foreach (cell, targets) {
    const TargetEntry* target = lfirst(cell);
    if (target->resjunk || target->resorigcol <= 0 || strcmp(target->resname, name) != 0) continue;
    return get_attnum(target->resorigtbl, name) == target->resorigcol ? target->resorigtbl
                                                                      : InvalidOid;
  }
  return InvalidOid;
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
  if (spec->query != NULL && !spec->has_columns) {
    choose_columns(spec, columns, NULL);
    settle_poi_id(spec, reader->targets);
  }

  for (int role = 0; role < ROLE_COUNT; role++) {
    reader->index[role] = -1;
    if (!has_role(spec, role)) continue;
    reader->index[role] = require_column(spec, columns, spec->column[role]);
    reader->type[role] = getBaseType(TupleDescAttr(columns, reader->index[role])->atttypid);
    check_role_type(spec, role, spec->column[role], reader->type[role]);
    reader->is_text_key[role] =
        roles[role].types == ID_COLUMN && !is_number_type(reader->type[role]);
  }
  reader->oneway_codes = bind_oneway_codes(spec->oneway_values);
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
      reader->id = key_of(reader, ROLE_ID);
    if (keys == NULL || bsearch(&reader->id, keys->ids, keys->count, sizeof(int64), compare_ids))
      reader->on_row(reader);
  }
  MemoryContextSwitchTo(outer);
  MemoryContextReset(reader->row_context);
  return !reader->is_done;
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

static List* with_unused_columns(List* used, Relation table) {
  Oid oid = RelationGetRelid(table);
  bool may_read_all = pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
  for (int i = 0; i < table->rd_att->natts; i++) {
    Form_pg_attribute column = TupleDescAttr(table->rd_att, i);
    if (column->attisdropped || !is_worth_surveying(column)) continue;
    if (may_read_all ||
        pg_attribute_aclcheck(oid, column->attnum, GetUserId(), ACL_SELECT) == ACLCHECK_OK)
      used = add_name_once(used, NameStr(column->attname));
  }
  return used;
}

/* The type of the elements of the array by which rows are looked up. */
static Oid lookup_type(const SourceSpec* spec) {
  Oid type =
      getBaseType(get_atttype(spec->relation, get_attnum(spec->relation, spec->column[ROLE_ID])));
  if (is_number_type(type)) return INT8OID;
  return type == UUIDOID || type == BPCHAROID ? type : TEXTOID;
}

static char* table_query(const SourceSpec* spec, bool by_keys) {
  Relation table = relation_open(spec->relation, AccessShareLock);
  StringInfoData query;
  initStringInfo(&query);
  List* columns = used_columns(spec);
  if (spec->reads_all_columns) columns = with_unused_columns(columns, table);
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

static SPIPlanPtr keyed_plan(const char* query, Oid array, struct KeyedPlan* memo) {
  if (memo->query != NULL && strcmp(memo->query, query) == 0 &&
      SPI_getargtypeid(memo->plan, 0) == array)
    return memo->plan;
  forget_keyed_plan(memo);
  SPIPlanPtr plan = SPI_prepare_cursor(query, 1, &array, CURSOR_OPT_GENERIC_PLAN);
  SPI_keepplan(plan);
  memo->plan = plan;
  memo->query = MemoryContextStrdup(TopMemoryContext, query);
  return plan;
}

static ParamListInfo keys_parameter(const Keys* keys, Oid type) {
  ArrayBuildState* array = initArrayResult(type, CurrentMemoryContext, false);
  for (size_t i = 0; type == INT8OID && i < keys->count; i++)
    accumArrayResult(array, Int64GetDatum(keys->ids[i]), false, type, CurrentMemoryContext);
  ListCell* cell;
  foreach (cell, keys->texts)
    accumArrayResult(array, key_datum((RkKey){lfirst(cell), strlen(lfirst(cell))}, type), false,
                     type, CurrentMemoryContext);
  ParamListInfo list = makeParamList(1);
  list->params[0] = (ParamExternData){makeArrayResult(array, CurrentMemoryContext), false,
                                      PARAM_FLAG_CONST, get_array_type(type)};
  return list;
}

static SPIPlanPtr users_plan(const SourceSpec* spec, List** targets) {
  SPIPlanPtr plan = SPI_prepare(spec->query, 0, NULL);
  List* statements = SPI_plan_get_plan_sources(plan);
  const CachedPlanSource* first = list_length(statements) == 1 ? linitial(statements) : NULL;
  const Query* query =
      first != NULL && first->query_list != NIL ? linitial(first->query_list) : NULL;
  if (query == NULL || query->commandType != CMD_SELECT || query->hasModifyingCTE ||
      query->rowMarks != NIL)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s must be one read-only query", spec_label(spec)));
  *targets = copyObjectImpl(query->targetList);
  return plan;
}

TupleDesc query_columns(const SourceSpec* spec) {
  MemoryContext outer = CurrentMemoryContext;
  SPI_connect();
  List* targets;
  users_plan(spec, &targets);
  MemoryContextSwitchTo(outer);
  TupleDesc columns = ExecCleanTypeFromTL(targets);
  SPI_finish();
  return columns;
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

  if (spec->query == NULL) settle_poi_id(spec, NIL);
  if (keys == NULL) show_activity(psprintf("reading %s", spec->noun));
  SPI_connect();
  reader.context = CurrentMemoryContext;
  reader.row_context = AllocSetContextCreate(reader.context, "roadknn row", ALLOCSET_DEFAULT_SIZES);

  SPIPlanPtr plan;
  if (spec->query != NULL) {
    plan = users_plan(spec, &reader.targets);
  } else {
    bool by_keys = keys != NULL && keys->memo != NULL && has_index_on_id(spec);
    char* query = table_query(spec, by_keys);
    if (by_keys) options.params = keys_parameter(keys, lookup_type(spec));
    plan = by_keys ? keyed_plan(query, options.params->params[0].ptype, keys->memo)
                   : SPI_prepare(query, 0, NULL);
  }
  int status = SPI_execute_plan_extended(plan, &options);
  if (status < 0)
    elog(ERROR, "could not read %s: %s", spec_label(spec), SPI_result_code_string(status));
  List* doubtful = shared_numbers(&reader.hashes);
  ListCell* cell;
  foreach (cell, doubtful) check_number_is_of_one_key(spec, *(const int64*)lfirst(cell));
  SPI_finish();
  if (keys == NULL) show_activity(NULL);
}
