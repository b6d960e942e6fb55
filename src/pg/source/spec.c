#include "pg/source/spec.h"

#include <math.h>

#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "pg/source/matching.h"
#include "pg/source/options.h"

SourceSpec* new_spec(SourceKind kind, const char* noun) {
  static const char* const nouns[] = {[SOURCE_NETWORK] = "network",
                                      [SOURCE_POIS] = "POI source",
                                      [SOURCE_TURNS] = "table of turns"};
  SourceSpec* spec = palloc0(sizeof *spec);
  spec->kind = kind;
  spec->noun = noun != NULL ? noun : nouns[kind];
  foreach_option (option) set_option(spec, option, (NullableDatum){.isnull = true});
  return spec;
}

static Jsonb* copy_jsonb(const Jsonb* value) {
  return value != NULL ? DatumGetJsonbP(datumCopy(PointerGetDatum(value), false, -1)) : NULL;
}

SourceSpec* copy_spec(const SourceSpec* spec) {
  SourceSpec* copy = palloc(sizeof *copy);
  *copy = *spec;
  foreach_option (option) {
    Jsonb** field = jsonb_field(copy, option);
    if (field != NULL) *field = copy_jsonb(*field);
  }
  return copy;
}

char* spec_label(const SourceSpec* spec) {
  if (spec->query != NULL) return psprintf("the %s query", spec->noun);
  const char* table = spec->kind == SOURCE_TURNS ? get_rel_name(spec->relation) : NULL;
  return psprintf("%s \"%s\"", spec->noun, table != NULL ? table : spec->name);
}

bool rows_run_one_way(const SourceSpec* spec) {
  return spec->directed && !spec->has_two_way_rows && has_role(spec, ROLE_SOURCE) &&
         has_role(spec, ROLE_COST) && !has_role(spec, ROLE_REVERSE_COST) &&
         !has_role(spec, ROLE_FORWARD_OPEN) && !has_role(spec, ROLE_ONEWAY);
}

double u_turn_cost_of(const SourceSpec* spec) {
  if (spec->u_turn_cost >= 0) return spec->u_turn_cost;
  return spec->turns.is_set ? INFINITY : 0;
}

static bool has_name(List* names, const char* name) {
  ListCell* cell;
  foreach (cell, names)
    if (strcmp(lfirst(cell), name) == 0) return true;
  return false;
}

List* add_name_once(List* names, const char* name) {
  return has_name(names, name) ? names : lappend(names, unconstify(char*, name));
}

List* used_columns(const SourceSpec* spec) {
  List* names = NIL;
  for (int role = 0; role < ROLE_COUNT; role++)
    if (has_role(spec, role)) names = add_name_once(names, spec->column[role]);
  if (spec->extra_column != NULL) names = add_name_once(names, spec->extra_column);

  foreach_option (option) {
    List* filtered =
        option->type == OPTION_FILTER ? filter_columns(*jsonb_field(spec, option)) : NIL;
    ListCell* cell;
    foreach (cell, filtered) names = add_name_once(names, lfirst(cell));
  }
  return names;
}

bool rename_column(SourceSpec* spec, const char* from, const char* to) {
  if (!has_name(used_columns(spec), from)) return false;
  for (int role = 0; role < ROLE_COUNT; role++)
    if (strcmp(spec->column[role], from) == 0) strlcpy(spec->column[role], to, NAMEDATALEN);
  foreach_option (option) {
    Jsonb** filter = jsonb_field(spec, option);
    if (option->type == OPTION_FILTER) *filter = rename_in_filter(*filter, from, to);
  }
  return true;
}
