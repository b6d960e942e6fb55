/* Finds the columns by the names that the usual importers give them. */
#include "pg/source/spec.h"

#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/source/fields.h"
#include "pg/source/registry.h"
#include "pg/support/postgis.h"

#define NAMES(...) ((const char* const[]){__VA_ARGS__, NULL})

typedef struct Chooser {
  SourceSpec* spec;
  TupleDesc columns;
  const char* const* chosen;
} Chooser;

static const char* name_at(TupleDesc columns, int index) {
  return NameStr(TupleDescAttr(columns, index)->attname);
}

static Oid type_at(TupleDesc columns, int index) {
  return getBaseType(TupleDescAttr(columns, index)->atttypid);
}

static const struct {
  bool (*includes)(Oid type);
  const char* description;
} column_types[] = {
    [NUMBER_COLUMN] = {is_number_type, "a number"},
    [NUMBER_ARRAY_COLUMN] = {is_number_array_type, "an array of numbers"},
    [BOOLEAN_COLUMN] = {is_boolean_type, "a boolean"},
    [TEXT_COLUMN] = {is_text_type, "text"},
    [SPATIAL_COLUMN] = {is_spatial_type, "a geometry or a geography"},
    [ONEWAY_COLUMN] = {is_oneway_type, "a boolean, a number or text"},
};

static bool fits(Role role, Oid type) { return column_types[roles[role].types].includes(type); }

void check_role_type(const SourceSpec* spec, Role role, const char* column, Oid type) {
  if (fits(role, type)) return;
  ereport(
      ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
      errmsg("column \"%s\" of %s has type %s, but %s must be %s", column, spec_label(spec),
             format_type_be(type), roles[role].name, column_types[roles[role].types].description),
      errhint("Change the column's type, or cast it in a view or a query."));
}

int find_column(TupleDesc columns, const char* name) {
  int found = -1;
  for (int i = 0; i < columns->natts; i++) {
    if (TupleDescAttr(columns, i)->attisdropped) continue;
    if (strcmp(name_at(columns, i), name) == 0) return i;
    if (found < 0 && pg_strcasecmp(name_at(columns, i), name) == 0) found = i;
  }
  return found;
}

int require_column(const SourceSpec* spec, TupleDesc columns, const char* name) {
  int found = find_column(columns, name);
  if (found < 0 || strcmp(name_at(columns, found), name) != 0)
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            errmsg("column \"%s\" of %s does not exist", name, spec_label(spec)),
            spec->token != 0 ? errhint("Register it again with the columns that it has now.") : 0);
  for (int i = found + 1; i < columns->natts; i++)
    if (strcmp(name_at(columns, i), name) == 0)
      ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
              errmsg("%s has more than one column named \"%s\"", spec_label(spec), name));
  return found;
}

static bool take(Chooser* chooser, Role role, int index) {
  if (index >= 0)
    strlcpy(chooser->spec->column[role], name_at(chooser->columns, index), NAMEDATALEN);
  return index >= 0;
}

/* The first of the names that is a column of a fitting type, or -1. */
static int first_fitting(const Chooser* chooser, Role role, const char* const* names) {
  for (; *names != NULL; names++) {
    int index = find_column(chooser->columns, *names);
    if (index >= 0 && fits(role, type_at(chooser->columns, index))) return index;
  }
  return -1;
}

/* Takes the column if it exists. It is so clearly meant for the role that its type must fit. */
static bool insist(Chooser* chooser, Role role, const char* name) {
  int index = find_column(chooser->columns, name);
  if (index >= 0)
    check_role_type(chooser->spec, role, name_at(chooser->columns, index),
                    type_at(chooser->columns, index));
  return take(chooser, role, index);
}

/* Whether the user has decided this role, in which case it is now set. */
static bool decided(Chooser* chooser, Role role) {
  const char* name = chooser->chosen != NULL ? chooser->chosen[role] : NULL;
  if (name == NULL || name[0] == '\0' || insist(chooser, role, name)) return name != NULL;

  size_t length = strlen(name);
  bool is_quoted = length > 2 && name[0] == '"' && name[length - 1] == '"';
  if (!is_quoted || !insist(chooser, role, pnstrdup(name + 1, length - 2)))
    require_column(chooser->spec, chooser->columns, name);
  return true;
}

static bool choose(Chooser* chooser, Role role, const char* const* names) {
  return decided(chooser, role) || take(chooser, role, first_fitting(chooser, role, names));
}

static bool has(const Chooser* chooser, const char* name) {
  return find_column(chooser->columns, name) >= 0;
}

static void choose_id(Chooser* chooser, const char* const* names) {
  if (choose(chooser, ROLE_ID, names) || !OidIsValid(chooser->spec->relation)) return;
  Oid constraint;
  int member;
  if (!bms_get_singleton_member(get_primary_key_attnos(chooser->spec->relation, true, &constraint),
                                &member))
    return;
  int index = member + FirstLowInvalidHeapAttributeNumber - 1;
  Oid type = type_at(chooser->columns, index);
  if (type == INT2OID || type == INT4OID || type == INT8OID) take(chooser, ROLE_ID, index);
}

static void choose_geometry(Chooser* chooser) {
  if (choose(chooser, ROLE_GEOM, NAMES("geom", "the_geom", "geometry", "geom_way", "way"))) return;
  for (int i = 0; i < chooser->columns->natts; i++) {
    if (TupleDescAttr(chooser->columns, i)->attisdropped ||
        !is_spatial_type(type_at(chooser->columns, i)))
      continue;
    if (has_role(chooser->spec, ROLE_GEOM))
      ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
              errmsg("%s has several geometry columns, among them \"%s\" and \"%s\"",
                     spec_label(chooser->spec), chooser->spec->column[ROLE_GEOM],
                     name_at(chooser->columns, i)),
              errhint("Register it with geom => the one to use, or name that one \"geom\"."));
    take(chooser, ROLE_GEOM, i);
  }
}

static void choose_ends(Chooser* chooser) {
  static const char* const pairs[][2] = {{"source", "target"},
                                         {"u", "v"},
                                         {"source_vertex_id", "target_vertex_id"},
                                         {"from_node", "to_node"}};
  SourceSpec* spec = chooser->spec;
  bool source_decided = decided(chooser, ROLE_SOURCE);
  bool target_decided = decided(chooser, ROLE_TARGET);
  if ((source_decided || target_decided) && !has_role(spec, ROLE_SOURCE) &&
      !has_role(spec, ROLE_TARGET))
    return;

  /* OSMnx can also save one row for each street. Then u and v are in no order, but these are. */
  if (!source_decided && !target_decided && !has(chooser, "source") && has(chooser, "u") &&
      has(chooser, "oneway") && first_fitting(chooser, ROLE_SOURCE, NAMES("from")) >= 0 &&
      first_fitting(chooser, ROLE_TARGET, NAMES("to")) >= 0) {
    insist(chooser, ROLE_SOURCE, "from");
    insist(chooser, ROLE_TARGET, "to");
    return;
  }

  /* A pair of the wrong type is an error, but only if no later pair fits. */
  for (int strict = 0; strict < 2; strict++)
    for (size_t i = 0; i < lengthof(pairs); i++) {
      bool usable = true;
      for (int end = 0; end < 2; end++)
        usable &= has_role(spec, ROLE_SOURCE + end) ||
                  (strict ? has(chooser, pairs[i][end])
                          : first_fitting(chooser, ROLE_SOURCE, NAMES(pairs[i][end])) >= 0);
      if (!usable) continue;
      if (!has_role(spec, ROLE_SOURCE)) insist(chooser, ROLE_SOURCE, pairs[i][0]);
      if (!has_role(spec, ROLE_TARGET)) insist(chooser, ROLE_TARGET, pairs[i][1]);
      return;
    }
}

static void choose_costs(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  if (!choose(chooser, ROLE_COST, NAMES("cost", "travel_time", "length_m", "length")) &&
      !insist(chooser, ROLE_COST, "cost"))
    insist(chooser, ROLE_COST, "travel_time");
  bool reverse_decided = decided(chooser, ROLE_REVERSE_COST);
  if (!reverse_decided && has_role(spec, ROLE_COST))
    insist(chooser, ROLE_REVERSE_COST, psprintf("reverse_%s", spec->column[ROLE_COST]));

  if (has(chooser, "geom_way") || (has(chooser, "km") && has(chooser, "kmh")))
    spec->closed_cost = OSM2PO_CLOSED;
  if (has_role(spec, ROLE_REVERSE_COST)) return;

  int forward = first_fitting(chooser, ROLE_COST, NAMES("cost"));
  int backward = first_fitting(chooser, ROLE_COST, NAMES("reverse_cost"));
  if (forward >= 0 && backward >= 0 &&
      strcmp(name_at(chooser->columns, forward), spec->column[ROLE_COST]) != 0) {
    take(chooser, ROLE_FORWARD_OPEN, forward);
    take(chooser, ROLE_BACKWARD_OPEN, backward);
    return;
  }

  if (backward >= 0 && forward < 0 && !reverse_decided && spec->directed)
    ereport(WARNING, errcode(ERRCODE_WARNING),
            errmsg("column \"%s\" of %s is ignored, because there is no column \"cost\"",
                   name_at(chooser->columns, backward), spec_label(spec)),
            errhint("To use it, name both cost and reverse_cost when registering."));

  /* With a cost column, each of OSMnx's rows is one direction. */
  bool is_osmnx = pg_strcasecmp(spec->column[ROLE_SOURCE], "u") == 0 && has_role(spec, ROLE_COST) &&
                  (has(chooser, "key") || has(chooser, "osmid") || has(chooser, "reversed"));
  if (!is_osmnx && spec->directed) insist(chooser, ROLE_ONEWAY, "oneway");
}

static void lacks(const SourceSpec* spec, const char* what, const char* hint) {
  ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN), errmsg("%s has %s", spec_label(spec), what),
          errhint("%s", hint));
}

static void choose_local_only(Chooser* chooser) {
  if (choose(chooser, ROLE_LOCAL_ONLY, NAMES("local_only")) || !has(chooser, "local_only")) return;
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg("column \"local_only\" of %s is ignored, because it is not a boolean",
                 spec_label(chooser->spec)),
          errhint("Make it a boolean to use it, or register with local_only => ''."));
}

static void choose_edge_columns(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  choose_id(chooser, NAMES("edge_id", "id", "gid", "fid", "ogc_fid"));
  choose_geometry(chooser);
  choose_ends(chooser);
  choose_costs(chooser);
  choose_local_only(chooser);

  if (has_role(spec, ROLE_SOURCE) != has_role(spec, ROLE_TARGET))
    lacks(spec, "only one of the columns source and target", "Name both when registering.");
  if (!has_role(spec, ROLE_SOURCE) && !has_role(spec, ROLE_GEOM))
    lacks(spec, "neither the columns source and target nor a geometry column",
          "Name them when registering, or rename them in a query.");
  if (!has_role(spec, ROLE_COST) && !has_role(spec, ROLE_GEOM))
    lacks(spec, "no cost column, and no geometry column to measure",
          "Register it with cost => the column to use, or name that column \"cost\".");
  if (!has_role(spec, ROLE_COST) && has_role(spec, ROLE_REVERSE_COST))
    lacks(spec, "a reverse cost column but no cost column", "Name both when registering.");
  if (spec->turns.is_set && !has_role(spec, ROLE_ID))
    lacks(spec, "no id column, so turn rules cannot name its edges",
          "Register it with id => the column that the rules refer to.");
}

static void lacks_id(Chooser* chooser) {
  const SourceSpec* spec = chooser->spec;
  if (spec->query != NULL || get_rel_relkind(spec->relation) == RELKIND_VIEW ||
      get_rel_relkind(spec->relation) == RELKIND_MATVIEW)
    lacks(spec, "no integer id column", "Select an integer column, and name it \"id\".");

  const char* const* name = NAMES("poi_id", "pid", "gid", "fid", "ogc_fid");
  while (name[1] != NULL && has(chooser, *name)) name++;
  lacks(spec, "no integer id column",
        psprintf("Add one: ALTER TABLE %s ADD COLUMN %s bigint GENERATED ALWAYS AS IDENTITY;",
                 DatumGetCString(DirectFunctionCall1(regclassout, spec->relation)), *name));
}

/* Takes two columns that mean nothing apart. */
static void choose_both(Chooser* chooser, Role first, const char* const* first_names,
                        const char* const* second_names) {
  SourceSpec* spec = chooser->spec;
  choose(chooser, first, first_names);
  choose(chooser, first + 1, second_names);
  if (has_role(spec, first) == has_role(spec, first + 1)) return;
  Role found = has_role(spec, first) ? first : first + 1;
  if (chooser->chosen != NULL && chooser->chosen[found] != NULL)
    lacks(spec,
          psprintf("only one of the columns %s and %s", roles[first].name, roles[first + 1].name),
          "Name both when registering.");
  spec->column[found][0] = '\0';
}

static void choose_poi_columns(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  choose_id(chooser, NAMES("poi_id", "id", "gid", "pid", "fid", "ogc_fid", "osm_id"));
  choose_both(chooser, ROLE_EDGE_ID, NAMES("edge_id"), NAMES("fraction"));
  if (has_role(spec, ROLE_EDGE_ID))
    choose(chooser, ROLE_SIDE, NAMES("side"));
  else if (decided(chooser, ROLE_SIDE) && has_role(spec, ROLE_SIDE))
    lacks(spec, "a side column but not the columns edge_id and fraction",
          "A point needs no side column: it has the side that it lies on.");
  decided(chooser, ROLE_DELAY);
  choose(chooser, ROLE_VERTEX_ID, NAMES("vertex_id"));
  choose_geometry(chooser);
  choose_both(chooser, ROLE_LON, NAMES("lon", "lng", "longitude", "long"),
              NAMES("lat", "latitude"));

  if (!has_role(spec, ROLE_ID)) lacks_id(chooser);
  if (has_role(spec, ROLE_EDGE_ID) || has_role(spec, ROLE_VERTEX_ID) || has_role(spec, ROLE_GEOM) ||
      has_role(spec, ROLE_LON))
    return;

  /* Say so if a column of the right name has the wrong type. */
  for (int role = ROLE_VERTEX_ID; role <= ROLE_LAT; role++) insist(chooser, role, roles[role].name);
  insist(chooser, ROLE_LON, "lng");
  insist(chooser, ROLE_LON, "longitude");
  insist(chooser, ROLE_LAT, "latitude");
  insist(chooser, ROLE_GEOM, "geom");
  lacks(spec, "no column that gives a place",
        "It needs a geometry, lon and lat, vertex_id, or edge_id with fraction.");
}

static void choose_turn_columns(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  choose_id(chooser, NAMES("id")); /* only for messages */
  const Role named[] = {ROLE_PATH, ROLE_FROM_EDGE, ROLE_TO_EDGE, ROLE_VIA_VERTEX, ROLE_COST};
  for (size_t i = 0; i < lengthof(named); i++) insist(chooser, named[i], roles[named[i]].name);

  const char* hint = "Rename its columns, or give a view that does.";
  if (has_role(spec, ROLE_FROM_EDGE) != has_role(spec, ROLE_TO_EDGE))
    lacks(spec, "only one of the columns from_edge and to_edge", hint);
  if (!has_role(spec, ROLE_PATH) && !has_role(spec, ROLE_FROM_EDGE))
    lacks(spec, "neither a column path nor the columns from_edge and to_edge", hint);
}

void choose_columns(SourceSpec* spec, TupleDesc columns, const char* const* chosen) {
  Chooser chooser = {spec, columns, chosen};
  if (spec->kind == SOURCE_NETWORK)
    choose_edge_columns(&chooser);
  else if (spec->kind == SOURCE_POIS)
    choose_poi_columns(&chooser);
  else
    choose_turn_columns(&chooser);

  /* Until ALTER EXTENSION UPDATE has been run, columns that a later version knows are ignored. */
  for (int role = 0; role < ROLE_COUNT; role++)
    if (has_role(spec, role) && !registry_has_column(roles[role].name))
      spec->column[role][0] = '\0';
}
