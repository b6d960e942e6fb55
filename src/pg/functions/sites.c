/* network_best_sites. */
#include "pg/functions/locations.h"

#include <math.h>

#include "access/relation.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "bridge/many.h"
#include "pg/source/fields.h"
#include "pg/source/names.h"

#define DEMAND "demand point"

/* 'coverage' needs nothing of its own. With a max_cost, serving demand comes first in any case. */
static bool minimizes_worst(const Call* call, const char* objective) {
  if (strcmp(objective, "max") == 0) return true;
  if (strcmp(objective, "sum") == 0) return false;
  if (strcmp(objective, "coverage") != 0)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown objective \"%s\"", objective),
            errhint("It is 'sum', 'max' or 'coverage'."));
  if (call->query.max_cost == INFINITY)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("the objective \"coverage\" needs a max_cost"),
            errhint("Pass the cost within which demand counts as covered."));
  return false;
}

typedef struct Demand {
  RkPoiRows* places;
  size_t place_count;

  const char* weight_name; /* as the user gave it */
  int weight_index;        /* in the rows that are read; -1 before the first */
  Oid weight_type;
  RkWeight* weights;
  size_t weight_count, weight_capacity;
} Demand;

static void add_demand_place(void* sink, int64 id, const RkPlace* place) {
  Demand* demand = sink;
  if (++demand->place_count > RK_MOST_DEMAND)
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("more than the limit of %d demand points", RK_MOST_DEMAND),
            errhint("Give demand points that are close together as one, with a weight."));
  add_poi_row(demand->places, id, place);
}

static int find_weight(const SourceSpec* spec, TupleDesc columns, const char* name) {
  int index = find_column(columns, name);
  if (index < 0) index = find_column(columns, llast(parse_name(name)));
  if (index < 0)
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            errmsg("column \"%s\" of %s does not exist", name, spec_label(spec)),
            errhint("weight is the name of a column of the demand."));
  const FormData_pg_attribute* column = TupleDescAttr(columns, index);
  if (!is_number_type(getBaseType(column->atttypid)))
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"%s\" of %s has type %s, but weight must be a number",
                   NameStr(column->attname), spec_label(spec), format_type_be(column->atttypid)),
            errhint("Change the column's type, or cast it in a view or a query."));
  return require_column(spec, columns, NameStr(column->attname));
}

static void add_weight(void* sink, const Reader* reader) {
  Demand* demand = sink;
  if (demand->weight_index < 0) {
    TupleDesc columns = reader->row->tts_tupleDescriptor;
    demand->weight_index = find_weight(reader->spec, columns, demand->weight_name);
    demand->weight_type = getBaseType(TupleDescAttr(columns, demand->weight_index)->atttypid);
  }
  if (reader->row->tts_isnull[demand->weight_index])
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("the weight of %s is NULL", row_label(reader)),
            errhint("Fill it in. A demand point that weighs 0 is ignored."));
  double weight = number_value(reader->row->tts_values[demand->weight_index], demand->weight_type);
  if (!(weight >= 0 && isfinite(weight)))
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("the weight of %s is %g", row_label(reader), weight),
            errhint("A weight must be finite and not negative."));

  if (demand->weight_count == demand->weight_capacity)
    demand->weights = repalloc(demand->weights, (demand->weight_capacity *= 2) * sizeof(RkWeight));
  demand->weights[demand->weight_count++] = (RkWeight){reader->id, weight};
}

/* Places and weights come from one reading, since a query may give other rows the next time. */
static void read_weighted_demand(const Call* call, const char* source, Demand* demand) {
  statement_note_places(call->statement, source);
  SourceSpec* spec = resolve_source(source, SOURCE_POIS, DEMAND " source");
  if (spec->query == NULL) {
    Relation table = relation_open(spec->relation, AccessShareLock);
    int index = find_weight(spec, RelationGetDescr(table), demand->weight_name);
    spec->extra_column = pstrdup(NameStr(TupleDescAttr(RelationGetDescr(table), index)->attname));
    relation_close(table, NoLock);
  } else {
    find_weight(spec, query_columns(spec), demand->weight_name); /* even if it has no rows */
  }
  demand->weight_capacity = 1024;
  demand->weights = palloc(demand->weight_capacity * sizeof(RkWeight));
  read_places_and_rows(spec, call->network_info.layout.srid, add_demand_place, add_weight, demand);
}

static void read_demand(Call* call, FunctionCallInfo fcinfo, int argument, RkSiting* siting) {
  Demand demand = {.places = new_poi_rows(),
                   .weight_name = text_argument(call, fcinfo, "weight", NULL),
                   .weight_index = -1};
  if (demand.weight_name == NULL)
    read_locations(call, fcinfo, argument, DEMAND, add_demand_place, &demand);
  else
    read_weighted_demand(call, TextDatumGetCString(PG_GETARG_DATUM(argument)), &demand);

  RkPois** places = owned_slot(CurrentMemoryContext);
  RkPoiIndex** poi_index = owned_slot(CurrentMemoryContext);
  CORE(rk_pois_build(demand.places, (RkOwner){0}, 0, places));
  CORE(rk_index_pois(call->query.network, *places, NULL, poi_index));
  check_places(call, *poi_index, PLACES_ORIGINS, DEMAND);
  siting->demand = *poi_index;
  siting->weights = demand.weights;
  siting->weight_count = demand.weight_count;
}

static int required_argument(const Call* call, FunctionCallInfo fcinfo, const char* name) {
  int at = given_argument(call, fcinfo, name);
  if (at == NO_ARGUMENT)
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("%s must not be NULL", name));
  return at;
}

static bool start_sites(Call* call, FunctionCallInfo fcinfo) {
  RkSiting siting = {.minimize_worst =
                         minimizes_worst(call, text_argument(call, fcinfo, "objective", "sum"))};
  read_demand(call, fcinfo, required_argument(call, fcinfo, "demand"), &siting);
  siting.candidates = locations_argument(
      call, fcinfo, required_argument(call, fcinfo, "candidates"), PLACES_POIS, "candidate");
  int existing = given_argument(call, fcinfo, "existing");
  if (existing != NO_ARGUMENT)
    siting.existing = locations_argument(call, fcinfo, existing, PLACES_POIS, "existing site");
  check_naming_keys(call, rk_sites_open(&call->query, &siting, call->cursor));
  return true;
}

PG_FUNCTION_INFO_V1(roadknn_network_best_sites);
Datum roadknn_network_best_sites(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_sites};
  return call_rows(fcinfo, &function);
}
