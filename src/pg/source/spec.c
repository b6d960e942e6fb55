#include "pg/source/spec.h"

#include "utils/datum.h"

#include "pg/source/matching.h"

const char* const role_names[ROLE_COUNT] = {
    "id",           "geom",         "source",        "target", "cost",
    "reverse_cost", "forward_open", "backward_open", "oneway", "vertex_id",
    "edge_id",      "fraction",     "lon",           "lat"};

SourceSpec* new_spec(SourceKind kind, const char* noun) {
  SourceSpec* spec = palloc0(sizeof *spec);
  spec->kind = kind;
  spec->noun = noun != NULL ? noun : kind == SOURCE_NETWORK ? "network" : "POI source";
  spec->max_snap_distance = -1;
  spec->island_size = DEFAULT_ISLAND_SIZE;
  return spec;
}

static Jsonb* copy_jsonb(const Jsonb* value) {
  return value != NULL ? DatumGetJsonbP(datumCopy(PointerGetDatum(value), false, -1)) : NULL;
}

SourceSpec* copy_spec(const SourceSpec* spec) {
  SourceSpec* copy = palloc(sizeof *copy);
  *copy = *spec;
  copy->matching = copy_jsonb(spec->matching);
  copy->snappable = copy_jsonb(spec->snappable);
  return copy;
}

char* spec_label(const SourceSpec* spec) {
  if (spec->query != NULL) return psprintf("the %s query", spec->noun);
  return psprintf("%s \"%s\"", spec->noun, spec->name);
}

bool rows_run_one_way(const SourceSpec* spec) {
  return !spec->undirected && has_role(spec, ROLE_SOURCE) && has_role(spec, ROLE_COST) &&
         !has_role(spec, ROLE_REVERSE_COST) && !has_role(spec, ROLE_FORWARD_OPEN) &&
         !has_role(spec, ROLE_ONEWAY);
}

static List* add_once(List* names, const char* name) {
  ListCell* cell;
  foreach (cell, names)
    if (strcmp(lfirst(cell), name) == 0) return names;
  return lappend(names, unconstify(char*, name));
}

List* used_columns(const SourceSpec* spec) {
  List* names = NIL;
  for (int role = 0; role < ROLE_COUNT; role++)
    if (has_role(spec, role)) names = add_once(names, spec->column[role]);

  List* filtered = list_concat(filter_columns(spec->matching), filter_columns(spec->snappable));
  ListCell* cell;
  foreach (cell, filtered) names = add_once(names, lfirst(cell));
  return names;
}
