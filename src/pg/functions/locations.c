#include "pg/functions/locations.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/source/names.h"
#include "pg/support/catalog.h"
#include "pg/support/postgis.h"

static void check_fraction(double fraction) {
  if (!(fraction >= 0 && fraction <= 1))
    ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
            errmsg("fraction %g is not between 0 and 1", fraction));
}

PG_FUNCTION_INFO_V1(roadknn_on_edge);
Datum roadknn_on_edge(PG_FUNCTION_ARGS) {
  check_fraction(PG_GETARG_FLOAT8(1));
  if (fcinfo->flinfo->fn_extra == NULL) {
    MemoryContext outer = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
    get_call_result_type(fcinfo, NULL, (TupleDesc*)&fcinfo->flinfo->fn_extra);
    MemoryContextSwitchTo(outer);
  }
  return HeapTupleGetDatum(heap_form_tuple(fcinfo->flinfo->fn_extra,
                                           (Datum[]){PG_GETARG_DATUM(0), PG_GETARG_DATUM(1)},
                                           (bool[]){false, false}));
}

static RkPlace edge_place(Datum value) {
  HeapTupleHeader row = DatumGetHeapTupleHeader(value);
  bool no_edge, no_fraction;
  Datum edge = GetAttributeByNum(row, 1, &no_edge);
  Datum fraction = GetAttributeByNum(row, 2, &no_fraction);
  if (no_edge || no_fraction) return (RkPlace){RK_NOWHERE};
  check_fraction(DatumGetFloat8(fraction));
  return (RkPlace){RK_ON_EDGE, DatumGetInt64(edge), {DatumGetFloat8(fraction), 0}};
}

static Oid argument_type(Call* call, FunctionCallInfo fcinfo, int argument) {
  Oid* type = &call->function->locations[argument].type;
  if (unlikely(!OidIsValid(*type)))
    *type = getBaseType(get_fn_expr_argtype(fcinfo->flinfo, argument));
  return *type;
}

static Datum from_text(const char* string, Oid type) {
  Oid input, parameter;
  getTypeInputInfo(type, &input, &parameter);
  return OidInputFunctionCall(input, unconstify(char*, string), parameter, -1);
}

/* Hexadecimal EWKB may have only digits too, but is longer than any id. */
static bool looks_like_id(const char* string) {
  return strspn(string, "+- 0123456789") == strlen(string) && strlen(string) < 32;
}

static bool is_vertex_key(const Call* call, const char* string, int64* number) {
  *number = hash_key((RkKey){string, strlen(string)}).number;
  if (*number < LOWEST_HASHED_NUMBER) return false;
  RkPosition unused;
  bool found;
  CORE(rk_locate(call->query.network, &(RkPlace){RK_AT_VERTEX, *number}, &unused, &found));
  return found;
}

/* Literals and parameters that have no type arrive as text, and so do text keys of vertices. */
static Datum untyped_location(const Call* call, Datum value, Oid* type) {
  const char* string = TextDatumGetCString(value);
  int64 vertex;
  *type = INT8OID;
  if (is_vertex_key(call, string, &vertex)) return Int64GetDatum(vertex);
  *type = looks_like_id(string) ? INT8OID : catalog()->geometry;
  if (*type != INT8OID && !looks_like_geometry(string))
    ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
            errmsg("\"%s\" is not a location", string),
            errhint("A location is one geometry, vertex id or roadknn_on_edge(). For a table or an "
                    "array of origins, use knn_join or a LATERAL join."));
  return from_text(string, *type);
}

static void add_location(const Call* call, Datum value, Oid type, int64 id, PlaceSink add,
                         void* sink) {
  if (type == TEXTOID) value = untyped_location(call, value, &type);
  if (type == INT8OID) {
    add(sink, id, &(RkPlace){RK_AT_VERTEX, DatumGetInt64(value)});
  } else if (is_spatial_type(type)) {
    add_geometry(value, type, call->network_info.layout.srid, id, add, sink);
  } else {
    RkPlace place = edge_place(value);
    add(sink, id, &place);
  }
}

bool locate_origin(Call* call, const RkPlace* place, const char* noun, const int64* id,
                   RkPosition* position) {
  bool found;
  CORE(rk_locate(call->query.network, place, position, &found));
  if (unlikely(!found)) report_unlocated_place(call, place, PLACES_ORIGINS, noun, id, 1);
  return found;
}

typedef struct Places {
  RkPlace* all;
  size_t count, capacity;
  RkPlace first;
} Places;

static void collect(void* sink, int64 id, const RkPlace* place) {
  Places* places = sink;
  if (places->count == places->capacity) {
    places->capacity *= 2;
    places->all = memcpy(palloc(places->capacity * sizeof *place), places->all,
                         places->count * sizeof *place);
  }
  places->all[places->count++] = *place;
}

static void collect_places(const Call* call, NullableDatum location, Oid type, Places* places) {
  places->all = &places->first;
  places->count = 0;
  places->capacity = 1;
  if (!location.isnull) add_location(call, location.value, type, 0, collect, places);
}

size_t locate_entrances(Call* call, NullableDatum location, Oid type, const char* noun,
                        RkPosition* room_for_one, RkPosition** entrances) {
  Places places;
  collect_places(call, location, type, &places);
  *entrances = places.count > 1 ? palloc(places.count * sizeof **entrances) : room_for_one;
  size_t found = 0;
  for (size_t i = 0; i < places.count; i++)
    found += locate_origin(call, &places.all[i], noun, NULL, &(*entrances)[found]) ? 1 : 0;
  return found;
}

size_t entrances_argument(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                          RkPosition** entrances) {
  return locate_entrances(call, fcinfo->args[argument], argument_type(call, fcinfo, argument), noun,
                          &call->function->locations[argument].only_entrance, entrances);
}

static bool one_place(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                      RkPlace* place) {
  Places places;
  collect_places(call, fcinfo->args[argument], argument_type(call, fcinfo, argument), &places);
  if (places.count > 1)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("the %s has %zu points, but this function takes one", noun, places.count),
            errhint("Take them one by one with ST_Dump, or use ST_PointOnSurface."));
  if (places.count == 1) *place = places.first;
  return places.count == 1 && place->kind != RK_NOWHERE;
}

bool position_argument(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                       RkPosition* position) {
  RkPlace place;
  return one_place(call, fcinfo, argument, noun, &place) &&
         locate_origin(call, &place, noun, NULL, position);
}

bool point_argument(Call* call, FunctionCallInfo fcinfo, int argument, RkPlace* place) {
  if (!one_place(call, fcinfo, argument, "point", place)) return false;
  if (place->kind != RK_AT_POINT)
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH), errmsg("the point must be a geometry"));
  return true;
}

static void read_array(const Call* call, ArrayType* array, PlaceSink add, void* sink) {
  ArrayIterator iterator = array_create_iterator(array, 0, NULL);
  Oid type = getBaseType(ARR_ELEMTYPE(array));
  MemoryContext each =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn element", ALLOCSET_SMALL_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(each);
  Datum value;
  bool is_null;
  for (int64 id = 1; array_iterate(iterator, &value, &is_null); id++) {
    CHECK_FOR_INTERRUPTS();
    if (is_null)
      add(sink, id, &(RkPlace){RK_NOWHERE});
    else
      add_location(call, value, type, id, add, sink);
    MemoryContextReset(each);
  }
  MemoryContextSwitchTo(outer);
}

/* What stands where a function takes several locations. */
typedef enum LocationsForm { AS_SOURCE, AS_ARRAY, AS_ONE_LOCATION } LocationsForm;

/* A geometry arrives here as text, by PostGIS's implicit cast. A table that has such a name wins.
 */
static LocationsForm form_of(Call* call, FunctionCallInfo fcinfo, int argument) {
  Oid type = argument_type(call, fcinfo, argument);
  if (type != TEXTOID) return type_is_array(type) ? AS_ARRAY : AS_ONE_LOCATION;

  const char* string = TextDatumGetCString(PG_GETARG_DATUM(argument));
  const SourceSpec* registration;
  if (looks_like_geometry(string) || (string[0] != '\0' && looks_like_id(string)))
    return OidIsValid(find_source(string, &registration)) ? AS_SOURCE : AS_ONE_LOCATION;
  return string[0] == '{' ? AS_ARRAY : AS_SOURCE;
}

typedef struct Relay {
  const Call* call;
  PlaceSink add;
  void* sink;
} Relay;

/* Passes a place on, but a segment of an outline as the points at which it is entered. */
static void add_entrances(void* argument, int64 id, const RkPlace* place) {
  const Relay* relay = argument;
  if (likely(place->dx == 0 && place->dy == 0)) {
    relay->add(relay->sink, id, place);
    return;
  }
  const RkPoint* points;
  size_t count;
  CORE(rk_entrances_along(relay->call->query.network, place, &points, &count));
  for (size_t i = 0; i < count; i++)
    relay->add(relay->sink, id,
               &(RkPlace){.kind = RK_AT_POINT, .point = points[i], .delay = place->delay});
}

void read_locations(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                    PlaceSink add, void* sink) {
  if (PG_ARGISNULL(argument)) return;
  Datum value = PG_GETARG_DATUM(argument);
  Oid type = argument_type(call, fcinfo, argument);
  switch (form_of(call, fcinfo, argument)) {
    case AS_SOURCE:
      statement_note_places(call->statement, TextDatumGetCString(value));
      read_places(
          resolve_source(TextDatumGetCString(value), SOURCE_POIS, psprintf("%s source", noun)),
          NULL, call->network_info.layout.srid, add_entrances, &(Relay){call, add, sink});
      break;
    case AS_ARRAY:
      if (type == TEXTOID) value = from_text(TextDatumGetCString(value), TEXTARRAYOID);
      read_array(call, DatumGetArrayTypeP(value), add, sink);
      break;
    case AS_ONE_LOCATION:
      add_location(call, value, type, 1, add, sink);
      break;
  }
}

RkPoiIndex* locations_argument(Call* call, FunctionCallInfo fcinfo, int argument, PlacesRole role,
                               const char* noun) {
  RkPoiIndex** poi_index = owned_slot(CurrentMemoryContext);
  if (!PG_ARGISNULL(argument) && form_of(call, fcinfo, argument) == AS_SOURCE) {
    const char* name = TextDatumGetCString(PG_GETARG_DATUM(argument));
    statement_poi_index(call->statement, call->network_name, name, psprintf("%s source", noun),
                        poi_index);
  } else {
    RkPoiRows* rows = new_poi_rows();
    read_locations(call, fcinfo, argument, noun, add_poi_row, rows);
    RkPois** places = owned_slot(CurrentMemoryContext);
    CORE(rk_pois_build(rows, (RkOwner){0}, 0, places));
    CORE(rk_index_pois(call->query.network, *places, NULL, poi_index));
  }
  check_places(call, *poi_index, role, noun);
  return *poi_index;
}
