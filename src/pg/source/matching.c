#include "pg/source/matching.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"
#include "utils/typcache.h"

#include "pg/source/fields.h"

typedef struct Condition {
  int index;
  Oid type, collation;
  FmgrInfo* equals;
  List* values; /* Datums */
  bool allows_null;
} Condition;

List* filter_columns(Jsonb* filter) {
  if (filter == NULL) return NIL;
  List* names = NIL;
  JsonbIterator* iterator = JsonbIteratorInit(&filter->root);
  JsonbValue key;
  for (JsonbIteratorToken token; (token = JsonbIteratorNext(&iterator, &key, true)) != WJB_DONE;)
    if (token == WJB_KEY) names = lappend(names, pnstrdup(key.val.string.val, key.val.string.len));
  return names;
}

static JsonbValue* value_for(Jsonb* filter, const char* name) {
  return getKeyJsonValueFromContainer(&filter->root, name, (int)strlen(name), NULL);
}

Jsonb* rename_in_filter(Jsonb* filter, const char* from, const char* to) {
  if (filter == NULL) return NULL;
  JsonbParseState* state = NULL;
  pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
  ListCell* cell;
  List* names = filter_columns(filter);
  foreach (cell, names) {
    char* name = pstrdup(strcmp(lfirst(cell), from) == 0 ? to : lfirst(cell));
    JsonbValue key = {.type = jbvString, .val.string = {(int)strlen(name), name}};
    pushJsonbValue(&state, WJB_KEY, &key);
    pushJsonbValue(&state, WJB_VALUE, value_for(filter, lfirst(cell)));
  }
  return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}

static void malformed(void) {
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg("matching and snappable must be JSON objects of column names and values"),
          errhint("For example: '{\"amenity\": [\"pharmacy\", \"chemist\"], \"open\": true}'."));
}

Jsonb* check_filter(const SourceSpec* spec, Jsonb* filter, TupleDesc columns) {
  if (filter == NULL) return NULL;
  if (!JB_ROOT_IS_OBJECT(filter)) malformed();
  List* names = filter_columns(filter);
  ListCell* cell;
  foreach (cell, names) {
    int index = find_column(columns, lfirst(cell));
    if (index >= 0)
      filter =
          rename_in_filter(filter, lfirst(cell), NameStr(TupleDescAttr(columns, index)->attname));
  }
  if (list_length(filter_columns(filter)) != list_length(names)) malformed();
  bind_filter(spec, filter, columns);
  return filter;
}

static void add_value(Condition* condition, const JsonbValue* value) {
  char* text = NULL;
  if (value->type == jbvNull) {
    condition->allows_null = true;
    return;
  }
  if (value->type == jbvString)
    text = pnstrdup(value->val.string.val, value->val.string.len);
  else if (value->type == jbvNumeric)
    text = numeric_normalize(value->val.numeric);
  else if (value->type == jbvBool)
    text = pstrdup(value->val.boolean ? "true" : "false");
  else
    malformed();

  Oid input, parameter;
  getTypeInputInfo(condition->type, &input, &parameter);
  Datum datum = OidInputFunctionCall(input, text, parameter, -1);
  condition->values = lappend(condition->values, DatumGetPointer(datum));
}

static Condition* bind_condition(const SourceSpec* spec, TupleDesc columns, const char* name) {
  Condition* condition = palloc0(sizeof *condition);
  condition->index = require_column(spec, columns, name);
  const FormData_pg_attribute* column = TupleDescAttr(columns, condition->index);
  Oid type = condition->type = getBaseType(column->atttypid);
  condition->collation = column->attcollation;
  condition->equals = &lookup_type_cache(type, TYPECACHE_EQ_OPR_FINFO)->eq_opr_finfo;

  /* Dates and the like are read from text in ways that depend on the session. */
  if (!(is_oneway_type(type) || type == UUIDOID) || !OidIsValid(condition->equals->fn_oid))
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"%s\" of %s has type %s, which cannot be matched", name,
                   spec_label(spec), format_type_be(type)),
            errhint("Match on text, a number, a boolean, an enum or a uuid."));
  return condition;
}

List* bind_filter(const SourceSpec* spec, Jsonb* filter, TupleDesc columns) {
  List* bound = NIL;
  List* names = filter_columns(filter);
  ListCell* cell;
  foreach (cell, names) {
    Condition* condition = bind_condition(spec, columns, lfirst(cell));
    const JsonbValue* value = value_for(filter, lfirst(cell));
    if (value->type == jbvBinary && JsonContainerIsArray(value->val.binary.data))
      for (uint32 i = 0; i < JsonContainerSize(value->val.binary.data); i++)
        add_value(condition, getIthJsonbValueFromContainer(value->val.binary.data, i));
    else
      add_value(condition, value);
    bound = lappend(bound, condition);
  }
  return bound;
}

static bool holds(const Condition* condition, TupleTableSlot* row) {
  if (row->tts_isnull[condition->index]) return condition->allows_null;
  ListCell* cell;
  foreach (cell, condition->values)
    if (DatumGetBool(FunctionCall2Coll(condition->equals, condition->collation,
                                       row->tts_values[condition->index],
                                       PointerGetDatum(lfirst(cell)))))
      return true;
  return false;
}

bool row_matches(List* bound, TupleTableSlot* row) {
  ListCell* cell;
  foreach (cell, bound)
    if (!holds(lfirst(cell), row)) return false;
  return true;
}
