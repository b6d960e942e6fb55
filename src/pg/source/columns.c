/* Finds the columns by the names that people give them. Those of edges are in edge_columns.c. */
#include "pg/source/chooser.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/source/keys.h"
#include "pg/source/registry.h"
#include "pg/source/table_keys.h"
#include "pg/support/postgis.h"

static const struct {
  bool (*includes)(Oid type);
  const char* description;
} column_types[] = {
    [NUMBER_COLUMN] = {is_number_type, "a number"},
    [ID_COLUMN] = {is_key_type, "a number, text or a uuid"},
    [ID_ARRAY_COLUMN] = {is_key_array_type, "an array of numbers, texts or uuids"},
    [NUMBER_OR_TEXT_COLUMN] = {is_number_or_text_type, "a number or text"},
    [BOOLEAN_COLUMN] = {is_boolean_type, "a boolean"},
    [TEXT_COLUMN] = {is_text_type, "text"},
    [SPATIAL_COLUMN] = {is_spatial_type, "a geometry or a geography"},
    [ONEWAY_COLUMN] = {is_oneway_type, "a boolean, a number or text"},
};

bool fits(Role role, Oid type) { return column_types[roles[role].types].includes(type); }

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

bool take(Chooser* chooser, Role role, int index) {
  if (index >= 0)
    strlcpy(chooser->spec->column[role], name_at(chooser->columns, index), NAMEDATALEN);
  return index >= 0;
}

int first_fitting(const Chooser* chooser, Role role, const char* const* names) {
  for (; *names != NULL; names++) {
    int index = find_column(chooser->columns, *names);
    if (index >= 0 && fits(role, type_at(chooser->columns, index))) return index;
  }
  return -1;
}

int first_number(const Chooser* chooser, const char* const* names) {
  return first_fitting(chooser, ROLE_COST, names);
}

bool insist(Chooser* chooser, Role role, const char* name) {
  int index = find_column(chooser->columns, name);
  if (index >= 0)
    check_role_type(chooser->spec, role, name_at(chooser->columns, index),
                    type_at(chooser->columns, index));
  return take(chooser, role, index);
}

bool decided(Chooser* chooser, Role role) {
  const char* name = chooser->chosen != NULL ? chooser->chosen[role] : NULL;
  if (name == NULL || name[0] == '\0' || insist(chooser, role, name)) return name != NULL;

  size_t length = strlen(name);
  bool is_quoted = length > 2 && name[0] == '"' && name[length - 1] == '"';
  if (!is_quoted || !insist(chooser, role, pnstrdup(name + 1, length - 2)))
    require_column(chooser->spec, chooser->columns, name);
  return true;
}

bool choose(Chooser* chooser, Role role, const char* const* names) {
  return decided(chooser, role) || take(chooser, role, first_fitting(chooser, role, names));
}

bool has(const Chooser* chooser, const char* name) {
  return find_column(chooser->columns, name) >= 0;
}

static bool take_primary_key(Chooser* chooser, bool integers_only) {
  int index = chooser->spec->query == NULL ? table_key(chooser->spec->relation).column - 1 : -1;
  if (index < 0) return false;
  Oid type = type_at(chooser->columns, index);
  bool is_integer = type == INT2OID || type == INT4OID || type == INT8OID;
  if (integers_only && (!is_integer || !table_key(chooser->spec->relation).is_primary))
    return false;
  return is_key_type(type) && take(chooser, ROLE_ID, index);
}

bool choose_integer_id(Chooser* chooser, const char* const* names) {
  if (decided(chooser, ROLE_ID)) return true;
  bool found =
      take(chooser, ROLE_ID, first_number(chooser, names)) || take_primary_key(chooser, true);
  chooser->spec->is_tentative[ROLE_ID] = found && chooser->is_current;
  return found;
}

bool choose_any_id(Chooser* chooser, int named) {
  return chooser->spec->is_tentative[ROLE_ID] =
             chooser->is_current &&
             (take(chooser, ROLE_ID, named) || take_primary_key(chooser, false));
}

void choose_geometry(Chooser* chooser) {
  if (choose(chooser, ROLE_GEOM,
             NAMES("geom", "the_geom", "geometry", "geom_way", "way", "centrelinegeometry")))
    return;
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

void lacks(const SourceSpec* spec, const char* what, const char* hint) {
  ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN), errmsg("%s has %s", spec_label(spec), what),
          errhint("%s", hint));
}

static void lacks_id(Chooser* chooser) {
  const SourceSpec* spec = chooser->spec;
  if (spec->query != NULL || get_rel_relkind(spec->relation) == RELKIND_VIEW ||
      get_rel_relkind(spec->relation) == RELKIND_MATVIEW)
    lacks(spec, "no id column",
          "Select a key, which may be a number, text or a uuid, and name it \"id\".");

  const char* const* name = NAMES("poi_id", "pid", "gid", "fid", "ogc_fid");
  while (name[1] != NULL && has(chooser, *name)) name++;
  lacks(spec, "no id column",
        psprintf("Register it with id => its key, or add one: ALTER TABLE %s ADD COLUMN %s bigint "
                 "GENERATED ALWAYS AS IDENTITY;",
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

/* Beside a point, a text column called vertex_id or edge_id counts only if the user names it. */
static void prefer_points_to_text_keys(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  if (!has_role(spec, ROLE_GEOM) && !has_role(spec, ROLE_LON)) return;
  for (int role = ROLE_VERTEX_ID; role <= ROLE_EDGE_ID; role++) {
    if (!has_role(spec, role) || is_named(chooser, role) ||
        first_number(chooser, NAMES(spec->column[role])) >= 0)
      continue;
    spec->column[role][0] = '\0';
    if (role == ROLE_EDGE_ID) spec->column[ROLE_FRACTION][0] = spec->column[ROLE_SIDE][0] = '\0';
  }
}

static void choose_poi_columns(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  const char* const* ids = POI_ID_NAMES;
  if (is_named(chooser, ROLE_ID)) note_named_id(spec);
  if (!choose_integer_id(chooser, ids))
    choose_any_id(chooser, first_fitting(chooser, ROLE_ID, ids));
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
  prefer_points_to_text_keys(chooser);

  if (!has_role(spec, ROLE_ID)) lacks_id(chooser);
  if (spec->entrances == ENTERED_AT_BOUNDARY && !has_role(spec, ROLE_GEOM))
    lacks(spec, "no geometry column, so no boundary", "Name it with geom, or leave entrances out.");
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
  if (!choose_integer_id(chooser, NAMES("id"))) /* only for messages */
    choose_any_id(chooser, first_fitting(chooser, ROLE_ID, NAMES("id")));
  const Role named[] = {ROLE_PATH, ROLE_FROM_EDGE, ROLE_TO_EDGE, ROLE_VIA_VERTEX, ROLE_COST};
  for (size_t i = 0; i < lengthof(named); i++) insist(chooser, named[i], roles[named[i]].name);

  const char* hint = "Rename its columns, or give a view that does.";
  if (has_role(spec, ROLE_FROM_EDGE) != has_role(spec, ROLE_TO_EDGE))
    lacks(spec, "only one of the columns from_edge and to_edge", hint);
  if (!has_role(spec, ROLE_PATH) && !has_role(spec, ROLE_FROM_EDGE))
    lacks(spec, "neither a column path nor the columns from_edge and to_edge", hint);
}

void choose_columns(SourceSpec* spec, TupleDesc columns, const char* const* chosen) {
  Chooser chooser = {spec, columns, chosen, registry_has_column("oneway_values")};
  spec->has_columns = true;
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
