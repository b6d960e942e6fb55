/* Finds an edge table's columns: the user's, those of the usual importers, and those of layouts.c.
 */
#include "pg/source/chooser.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"

#include "pg/source/directions.h"
#include "pg/source/keys.h"
#include "pg/source/layouts.h"
#include "pg/source/table_keys.h"

#define SHAPEFILE_NAME_LENGTH 10

static Jsonb* parse_json(const char* text) {
  return DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(text)));
}

/* The index of a layout's column, if the caller may read it and it can play the role; or -1. */
static int layout_column(const Chooser* chooser, Role role, const char* name) {
  if (name == NULL || !chooser->is_current) return -1;
  int index = first_fitting(chooser, role, NAMES(name));
  if (index < 0 && strlen(name) > SHAPEFILE_NAME_LENGTH)
    index = first_fitting(chooser, role, NAMES(pnstrdup(name, SHAPEFILE_NAME_LENGTH)));
  Oid table = chooser->spec->relation;
  bool is_readable =
      index < 0 || chooser->spec->query != NULL ||
      pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
      pg_attribute_aclcheck(table, (AttrNumber)(index + 1), GetUserId(), ACL_SELECT) == ACLCHECK_OK;
  return is_readable ? index : -1;
}

static bool take_known(Chooser* chooser, Role role, const char* name) {
  return take(chooser, role, layout_column(chooser, role, name));
}

/* Takes a layout's columns for a role and the next, if it has both and they agree with the user's.
 */
static bool take_pair(Chooser* chooser, Role first, const char* const names[2]) {
  int index[2];
  for (int i = 0; i < 2; i++) {
    index[i] = layout_column(chooser, first + i, names[i]);
    if (index[i] < 0 ||
        (has_role(chooser->spec, first + i) &&
         strcmp(chooser->spec->column[first + i], name_at(chooser->columns, index[i])) != 0))
      return false;
  }
  return take(chooser, first, index[0]) && take(chooser, first + 1, index[1]);
}

static void choose_edge_id(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  const char* const* names = NAMES("edge_id", "id", "gid", "fid", "ogc_fid");
  bool is_integer = choose_integer_id(chooser, names);
  if (!is_integer) {
    int named = first_fitting(chooser, ROLE_ID, names);
    foreach_layout(layout) if (named < 0) named = layout_column(chooser, ROLE_ID, layout->id);
    choose_any_id(chooser, named);
  }
  if (!spec->is_tentative[ROLE_ID]) return;

  /* Turn rules refer to the ids, so those cannot give way. An integer gives way only to a key. */
  int key = spec->query == NULL ? table_key(spec->relation).column - 1 : -1;
  if (key >= 0 && is_key_type(type_at(chooser->columns, key)))
    strlcpy(spec->spare_id, name_at(chooser->columns, key), NAMEDATALEN);
  if (spec->turns.is_set || (is_integer && spec->spare_id[0] == '\0'))
    spec->is_tentative[ROLE_ID] = false;
}

/* Returns whether they are a known layout's. */
static bool choose_ends(Chooser* chooser) {
  static const char* const pairs[][2] = {{"source", "target"},
                                         {"u", "v"},
                                         {"source_vertex_id", "target_vertex_id"},
                                         {"from_node", "to_node"}};
  SourceSpec* spec = chooser->spec;
  bool source_decided = decided(chooser, ROLE_SOURCE);
  bool target_decided = decided(chooser, ROLE_TARGET);
  if ((source_decided || target_decided) && !has_role(spec, ROLE_SOURCE) &&
      !has_role(spec, ROLE_TARGET))
    return false;

  /* OSMnx can also save one row for each street. Then u and v are in no order, but these are. */
  if (!source_decided && !target_decided && !has(chooser, "source") && has(chooser, "u") &&
      has(chooser, "oneway") && first_number(chooser, NAMES("from")) >= 0 &&
      first_fitting(chooser, ROLE_TARGET, NAMES("to")) >= 0) {
    insist(chooser, ROLE_SOURCE, "from");
    insist(chooser, ROLE_TARGET, "to");
    return false;
  }

  /* Numbers come before other keys. A pair of the wrong type is an error. */
  for (int strict = 0; strict < 2; strict++)
    for (size_t i = 0; i < lengthof(pairs); i++) {
      bool usable = true;
      for (int end = 0; end < 2; end++)
        usable &= has_role(spec, ROLE_SOURCE + end) ||
                  (strict ? has(chooser, pairs[i][end])
                          : first_number(chooser, NAMES(pairs[i][end])) >= 0);
      if (!usable) continue;
      if (!has_role(spec, ROLE_SOURCE)) insist(chooser, ROLE_SOURCE, pairs[i][0]);
      if (!has_role(spec, ROLE_TARGET)) insist(chooser, ROLE_TARGET, pairs[i][1]);
      return false;
    }

  foreach_layout(layout) if (take_pair(chooser, ROLE_SOURCE, layout->ends)) {
    spec->is_tentative[ROLE_SOURCE] = spec->is_tentative[ROLE_TARGET] =
        has_role(spec, ROLE_GEOM) && !source_decided && !target_decided;
    return !source_decided && !target_decided;
  }
  return false;
}

static void choose_levels(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  bool source_decided = decided(chooser, ROLE_SOURCE_LEVEL);
  bool target_decided = decided(chooser, ROLE_TARGET_LEVEL);
  bool is_decided = source_decided || target_decided;
  spec->ignores_levels = is_decided;
  if (is_decided && !has_role(spec, ROLE_SOURCE_LEVEL) && !has_role(spec, ROLE_TARGET_LEVEL))
    return;
  foreach_layout(layout) if (take_pair(chooser, ROLE_SOURCE_LEVEL, layout->levels)) {
    spec->is_tentative[ROLE_SOURCE_LEVEL] = !is_decided;
    return;
  }
}

/* With a speed, the cost column is one of metres, and lines are measured unless the user names it.
 */
static void choose_cost(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  decided(chooser, ROLE_SPEED);
  if (decided(chooser, ROLE_COST)) return;
  if (has_speeds(spec)) {
    if (has_role(spec, ROLE_GEOM) || choose(chooser, ROLE_COST, NAMES("length_m", "length")))
      return;
  } else if (choose(chooser, ROLE_COST, NAMES("cost", "travel_time", "length_m", "length")) ||
             insist(chooser, ROLE_COST, "cost") || insist(chooser, ROLE_COST, "travel_time")) {
    return;
  }
  foreach_layout(layout) if (has_role(spec, ROLE_GEOM) ||
                             take_known(chooser, ROLE_COST, layout->metres)) return;
}

static void choose_reverse_cost(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  bool reverse_decided = decided(chooser, ROLE_REVERSE_COST);
  if (!reverse_decided && has_role(spec, ROLE_COST) &&
      !insist(chooser, ROLE_REVERSE_COST, psprintf("reverse_%s", spec->column[ROLE_COST])))
    foreach_layout(layout) take_pair(chooser, ROLE_COST, layout->costs);

  spec->closes_above = spec->closed_cost > 0;
  if (!spec->closes_above &&
      (has(chooser, "geom_way") || (has(chooser, "km") && has(chooser, "kmh"))))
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
}

/* Takes a layout's direction column, or recognises the user's, and gives it the layout's codes. */
static bool take_known_oneway(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  foreach_layout(layout) {
    int index = layout_column(chooser, ROLE_ONEWAY, layout->oneway);
    if (index < 0 || (has_role(spec, ROLE_ONEWAY) &&
                      strcmp(spec->column[ROLE_ONEWAY], name_at(chooser->columns, index)) != 0))
      continue;
    if (layout->marks[0] != NULL && !has(chooser, layout->marks[0]) &&
        (layout->marks[1] == NULL || !has(chooser, layout->marks[1])))
      continue;
    if (spec->oneway_values == NULL && layout->codes != NULL)
      spec->oneway_values = parse_json(layout->codes);
    return take(chooser, ROLE_ONEWAY, index);
  }
  return false;
}

/* A plain oneway column is passed over where the costs or the rows already tell the directions. */
static void choose_oneway(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  bool has_codes = bind_oneway_codes(spec->oneway_values) != NIL;
  if (decided(chooser, ROLE_ONEWAY)) {
    spec->ignores_directions = !has_role(spec, ROLE_ONEWAY);
    if (!spec->ignores_directions) take_known_oneway(chooser);
  } else if (has_codes || spec->directed) {
    bool is_told = has_role(spec, ROLE_REVERSE_COST) || has_role(spec, ROLE_FORWARD_OPEN) ||
                   has_row_for_each_direction(spec, chooser->columns);
    if (!take_known_oneway(chooser) && (has_codes || !is_told) &&
        !insist(chooser, ROLE_ONEWAY, "oneway"))
      take_known(chooser, ROLE_ONEWAY, "one_way");
  }
  if (has_codes && !has_role(spec, ROLE_ONEWAY))
    lacks(spec, "no oneway column for oneway_values to apply to", "Name it with oneway.");
}

bool has_row_for_each_direction(const SourceSpec* spec, TupleDesc columns) {
  return pg_strcasecmp(spec->column[ROLE_SOURCE], "u") == 0 && has_role(spec, ROLE_COST) &&
         (find_column(columns, "key") >= 0 || find_column(columns, "osmid") >= 0 ||
          find_column(columns, "reversed") >= 0);
}

/* A table from roadknn-import keeps points off its ferries and motorways under any registration. */
static void choose_imported_snappable(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  int index = layout_column(chooser, ROLE_LOCAL_ONLY, "snappable");
  if (index >= 0 && spec->snappable == NULL && has_role(spec, ROLE_GEOM) &&
      has(chooser, "local_only"))
    spec->snappable = parse_json(psprintf("{\"%s\": true}", name_at(chooser->columns, index)));
}

static void choose_osm_tags(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  if (!has(chooser, "highway")) return;
  if (spec->snappable == NULL && has_role(spec, ROLE_GEOM))
    take_known(chooser, ROLE_ROUTE, "route");
  if (!spec->directed || spec->ignores_directions || spec->oneway_values != NULL ||
      has_role(spec, ROLE_REVERSE_COST) || has_role(spec, ROLE_FORWARD_OPEN) ||
      rows_run_one_way(spec))
    return;
  take_known(chooser, ROLE_JUNCTION, "junction");
  /* Only a oneway column could tell of a motorway that runs both ways. */
  if (has_role(spec, ROLE_ONEWAY)) take_known(chooser, ROLE_HIGHWAY, "highway");
}

static void keep_to_roads(Chooser* chooser) {
  foreach_layout(layout) {
    int index = layout_column(chooser, ROLE_ONEWAY, layout->road_column);
    if (index < 0 || chooser->spec->matching != NULL) continue;
    Oid type = type_at(chooser->columns, index);
    bool lists_words = strchr(layout->road_values, '"') != NULL;
    if (type_is_enum(type) || (lists_words ? is_number_type(type) : is_boolean_type(type)))
      continue;
    /* Other tables have a feattyp too, with numbers of their own. */
    if (!lists_words && layout_column(chooser, ROLE_SOURCE, layout->ends[0]) < 0 &&
        layout_column(chooser, ROLE_SOURCE_LEVEL, layout->levels[0]) < 0)
      continue;
    chooser->spec->matching =
        parse_json(psprintf("{\"%s\": %s}", name_at(chooser->columns, index), layout->road_values));
  }
}

static void choose_local_only(Chooser* chooser) {
  if (choose(chooser, ROLE_LOCAL_ONLY, NAMES("local_only")) || !has(chooser, "local_only")) return;
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg("column \"local_only\" of %s is ignored, because it is not a boolean",
                 spec_label(chooser->spec)),
          errhint("Make it a boolean to use it, or register with local_only => ''."));
}

static void check_edge_columns(const SourceSpec* spec) {
  if (has_role(spec, ROLE_SOURCE) != has_role(spec, ROLE_TARGET))
    lacks(spec, "only one of the columns source and target", "Name both when registering.");
  if (!has_role(spec, ROLE_SOURCE) && !has_role(spec, ROLE_GEOM))
    lacks(spec, "neither the columns source and target nor a geometry column",
          "Name them when registering, or rename them in a query.");
  if (!has_role(spec, ROLE_COST) && !has_role(spec, ROLE_GEOM) && has_speeds(spec))
    lacks(spec, "a speed, but no length and no geometry column to measure",
          "Register it with cost => the column of metres.");
  if (!has_role(spec, ROLE_COST) && !has_role(spec, ROLE_GEOM))
    lacks(spec, "no cost column, and no geometry column to measure",
          "Register it with cost => the column to use, or name that column \"cost\".");
  if (!has_role(spec, ROLE_COST) && has_role(spec, ROLE_REVERSE_COST))
    lacks(spec, "a reverse cost column but no cost column", "Name both when registering.");
  if (spec->turns.is_set && !has_role(spec, ROLE_ID))
    lacks(spec, "no id column, so turn rules cannot name its edges",
          "Register it with id => the column that the rules refer to.");
  if (has_role(spec, ROLE_SOURCE_LEVEL) != has_role(spec, ROLE_TARGET_LEVEL))
    lacks(spec, "only one of the columns source_level and target_level",
          "Name both when registering.");
  if (spec->use_z && !has_role(spec, ROLE_GEOM))
    lacks(spec, "no geometry column, so no heights", "Name it with geom, or leave use_z out.");
  if (spec->tolerance > MOST_TOLERANCE)
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("tolerance is more than the limit of %g metres", MOST_TOLERANCE));
  if (spec->tolerance > 0 && has_role(spec, ROLE_SOURCE))
    ereport(
        WARNING, errcode(ERRCODE_WARNING),
        errmsg("tolerance has no effect on %s, whose lines join by their vertex ids",
               spec_label(spec)),
        errhint("To join them by their coordinates, register with source => '' and target => ''."));
}

void choose_edge_columns(Chooser* chooser) {
  SourceSpec* spec = chooser->spec;
  choose_edge_id(chooser);
  choose_geometry(chooser);
  bool has_known_ends = choose_ends(chooser);
  choose_levels(chooser);
  choose_cost(chooser);
  choose_reverse_cost(chooser);
  choose_oneway(chooser);
  /* A row of a data set is a street, and not one direction of it as in pgRouting. */
  spec->has_two_way_rows = has_known_ends && (has_role(spec, ROLE_GEOM) ||
                                              pg_strcasecmp(spec->column[ROLE_COST], "cost") != 0);
  choose_imported_snappable(chooser);
  choose_osm_tags(chooser);
  choose_local_only(chooser);
  keep_to_roads(chooser);
  check_edge_columns(spec);
}
