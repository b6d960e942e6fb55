/*
 * Unused levels and heights. They matter only where they differ at a junction, so each line's
 * visits to junctions are collected with their level, sorted, and compared.
 */
#include "pg/source/survey.h"

#include <math.h>

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/source/directions.h"
#include "pg/source/fields.h"
#include "pg/support/postgis.h"

#define LEAST_DIFFERENCE 1.0 /* less is noise in measured heights */
#define MOST_CANDIDATES 4
#define HIGHEST_LEVEL 9

typedef struct Visit {
  int64 junction; /* a vertex id, or a digest of coordinates */
  int64 edge;
  float level;
  int32 arms; /* 1 at a line's end, and 2 where it passes through */
} Visit;

typedef enum LevelKind {
  OF_ENDS,   /* two columns */
  OF_LINE,   /* one column */
  OF_POINTS, /* Z */
} LevelKind;

typedef struct Candidate {
  LevelKind kind;
  int index[2];
  Oid type[2];
  Visit* visits;
  size_t count, capacity;
  Oversight* oversight;
} Candidate;

struct LevelSurvey {
  List* candidates;
  bool has_ids;
};

bool is_named_like_level(const char* name) {
  const char* folded = folded_word(name);
  for (const char* const* part = NAMES("lev", "lvl", "layer", "grade", "niveau", "floor", "height",
                                       "possol", "rapportausol", "ebene", "nivel", "livello");
       *part != NULL; part++)
    if (strstr(folded, *part) != NULL) return true;
  return folded[0] == 'z' || (folded[0] != '\0' && folded[strlen(folded) - 1] == 'z');
}

bool has_heights_for_levels(const Reader* reader) {
  for (int role = ROLE_SOURCE_LEVEL; role <= ROLE_TARGET_LEVEL; role++) {
    if (!has_value(reader, role) || reader->spec->ignores_levels) continue;
    Datum value = value_of(reader, role);
    Oid type = reader->type[role];
    if (!is_number_type(type) && strpbrk(value_as_text(value, type), "0123456789") == NULL)
      continue;
    int32 level = level_value(value, type); /* of a fraction, it is a hash */
    if (level < -HIGHEST_LEVEL || level > HIGHEST_LEVEL) return true;
  }
  return false;
}

/*
 * The column that has the target's word where this one has the source's: at its start, at its end,
 * or between underscores, as in seg_from_z and seg_to_z.
 */
static int counterpart(TupleDesc columns, const char* name) {
  static const char* const pairs[][2] = {
      {"f", "t"},     {"from", "to"},   {"fr", "to"},   {"start", "end"}, {"source", "target"},
      {"src", "dst"}, {"src", "tgt"},   {"s", "e"},     {"s", "t"},       {"begin", "end"},
      {"beg", "end"}, {"ref", "nref"},  {"1", "2"},     {"u", "v"},       {"a", "b"},
      {"ini", "fin"}, {"debut", "fin"}, {"von", "nach"}};
  size_t length = strlen(name);
  for (size_t i = 0; i < lengthof(pairs); i++) {
    size_t word = strlen(pairs[i][0]);
    for (size_t at = 0; word < length && at + word <= length; at++) {
      const char* rest = name + at + word;
      bool is_placed = at == 0 || *rest == '\0' || (name[at - 1] == '_' && *rest == '_');
      if (!is_placed || pg_strncasecmp(name + at, pairs[i][0], word) != 0) continue;
      int found = find_column(columns, psprintf("%.*s%s%s", (int)at, name, pairs[i][1], rest));
      if (found >= 0) return found;
    }
  }
  return -1;
}

static void add_candidate(LevelSurvey* survey, Candidate candidate, Oversight* oversight) {
  if (list_length(survey->candidates) == MOST_CANDIDATES) return;
  candidate.capacity = 256;
  candidate.visits = palloc(candidate.capacity * sizeof(Visit));
  candidate.oversight = oversight;
  survey->candidates =
      lappend(survey->candidates, memcpy(palloc(sizeof candidate), &candidate, sizeof candidate));
}

#define OR_IGNORE " If lines should join all the same, register with source_level => ''."

static void consider_column(LevelSurvey* survey, TupleDesc columns, int index) {
  const char* name = NameStr(TupleDescAttr(columns, index)->attname);
  int other = counterpart(columns, name);
  Candidate candidate = {other >= 0 ? OF_ENDS : OF_LINE, {index, other >= 0 ? other : index}};
  for (int end = 0; end < 2; end++) {
    candidate.type[end] = getBaseType(TupleDescAttr(columns, candidate.index[end])->atttypid);
    if (!is_number_or_text_type(candidate.type[end])) return;
  }
  if (other >= 0) {
    const char* second = NameStr(TupleDescAttr(columns, other)->attname);
    add_candidate(
        survey, candidate,
        new_oversight(
            "warning",
            psprintf("levels that differ at a junction, in the unused columns \"%s\" and \"%s\"",
                     name, second),
            "source_level",
            psprintf(
                "Routes turn off bridges there. Register the network with source_level => %s and "
                "target_level => %s." OR_IGNORE,
                quote_literal_cstr(name), quote_literal_cstr(second))));
    return;
  }
  /* In OpenStreetMap, lines that share a node do join, whatever their layers. */
  if (find_column(columns, "highway") < 0 &&
      is_among(folded_word(name),
               NAMES("layer", "level", "zlevel", "zlev", "zlvl", "elev", "niveau", "floor",
                     "gradelevel", "ebene", "possol", "positionparrapportausol")))
    add_candidate(
        survey, candidate,
        new_oversight(
            "warning",
            psprintf("lines that cross on different levels, in the unused column \"%s\"", name),
            "source_level",
            "Routes turn off bridges there. Put the level of each end of a line in a column of its "
            "own, and "
            "register the network with source_level and target_level." OR_IGNORE));
}

LevelSurvey* begin_level_survey(Reader* reader) {
  const SourceSpec* spec = reader->spec;
  if (spec->ignores_levels || has_role(spec, ROLE_SOURCE_LEVEL)) return NULL;
  bool is_bare = !has_role(spec, ROLE_SOURCE);
  if (is_bare && spec->use_z) return NULL;
  LevelSurvey* survey = palloc0(sizeof *survey);
  survey->has_ids = has_role(spec, ROLE_ID);

  /* A first row that has no line leaves it open whether the others have heights. */
  RkShape first =
      is_bare && has_value(reader, ROLE_GEOM) ? shape_of(reader, read_lines) : (RkShape){0};
  if (is_bare && (first.heights != NULL || first.count == 0))
    add_candidate(
        survey, (Candidate){OF_POINTS},
        new_oversight(
            "warning", "heights that differ at a junction", "use_z",
            "Routes turn off bridges there. Register the network with use_z => true." OR_IGNORE));

  TupleDesc columns = reader->row->tts_tupleDescriptor;
  for (int i = 0; i < columns->natts; i++)
    if (!is_used_column(reader, i) &&
        is_named_like_level(NameStr(TupleDescAttr(columns, i)->attname)))
      consider_column(survey, columns, i);
  return survey->candidates != NIL ? survey : NULL;
}

static void add_visit(Candidate* candidate, Visit visit) {
  if (isnan(visit.level)) return;
  if (candidate->count == candidate->capacity)
    candidate->visits = repalloc_huge(candidate->visits, (candidate->capacity *= 2) * sizeof visit);
  candidate->visits[candidate->count++] = visit;
}

static float level_at(const Reader* reader, const Candidate* candidate, int end) {
  if (reader->row->tts_isnull[candidate->index[end]]) return 0;
  Datum value = reader->row->tts_values[candidate->index[end]];
  Oid type = candidate->type[end];
  if (is_number_type(type)) return (float)number_value(value, type);
  char* rest;
  float number = strtof(trimmed(value_as_text(value, type)), &rest);
  return *rest == '\0' ? number : (float)level_value(value, type);
}

static void visit_points(Candidate* candidate, RkShape shape, int64 edge, const float levels[2]) {
  if (candidate->kind == OF_POINTS && shape.heights == NULL) return;
  for (size_t line = 0, first = 0; line < shape.line_count; first = shape.line_ends[line++])
    for (size_t i = first; i < shape.line_ends[line]; i++) {
      bool is_end = i == first || i + 1 == shape.line_ends[line];
      bool is_outer = i == 0 || i + 1 == shape.count;
      if (candidate->kind == OF_ENDS && !is_outer && levels[0] != levels[1]) continue;
      RkPoint point = {shape.points[i].x + 0.0, shape.points[i].y + 0.0}; /* no negative zero */
      float level = candidate->kind == OF_POINTS ? (float)shape.heights[i] : levels[i > 0];
      int64 junction = (int64)hash_bytes_extended((const unsigned char*)&point, sizeof point, 0);
      add_visit(candidate, (Visit){junction, edge, level, is_end ? 1 : 2});
    }
}

void survey_levels(LevelSurvey* survey, Reader* reader, const RkEdge* edge) {
  bool is_bare = !has_role(reader->spec, ROLE_SOURCE);
  RkShape shape =
      is_bare && has_value(reader, ROLE_GEOM) ? shape_of(reader, read_lines) : (RkShape){0};
  int64 id = survey->has_ids ? edge->id : (int64)reader->row_number;
  ListCell* cell;
  foreach (cell, survey->candidates) {
    Candidate* candidate = lfirst(cell);
    float levels[2] = {0};
    for (int end = 0; end < 2 && candidate->kind != OF_POINTS; end++)
      levels[end] = level_at(reader, candidate, end);
    if (!is_bare) {
      add_visit(candidate, (Visit){edge->source, id, levels[0], 1});
      add_visit(candidate, (Visit){edge->target, id, levels[1], 1});
    } else if (shape.kind == RK_LINES) {
      visit_points(candidate, shape, id, levels);
    }
  }
}

#define ST_SORT sort_visits
#define ST_ELEMENT_TYPE Visit
#define ST_COMPARE(a, b)                                                     \
  ((a)->junction != (b)->junction ? ((a)->junction < (b)->junction ? -1 : 1) \
                                  : ((a)->level > (b)->level) - ((a)->level < (b)->level))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The visits are those of one junction, the lowest first. */
static bool joins_levels(const Candidate* candidate, const Visit* visits, size_t count) {
  if (!(visits[count - 1].level - visits[0].level >= LEAST_DIFFERENCE)) return false;
  bool has_two_lines = false;
  for (size_t i = 1; i < count; i++) has_two_lines |= visits[i].edge != visits[0].edge;
  if (candidate->kind != OF_LINE) return has_two_lines;

  /* A bridge also meets the ground where it starts. So a road must go on at each of two levels. */
  int on_ground = 0, off_ground = 0;
  for (size_t i = 0; i < count; i++)
    *(visits[i].level == 0 ? &on_ground : &off_ground) += visits[i].arms;
  return on_ground >= 2 && off_ground >= 2;
}

List* end_level_survey(LevelSurvey* survey) {
  List* oversights = NIL;
  ListCell* cell;
  foreach (cell, survey->candidates) {
    Candidate* candidate = lfirst(cell);
    RkFinding* finding = &candidate->oversight->finding;
    Visit* visits = candidate->visits;
    sort_visits(visits, candidate->count);
    for (size_t first = 0, end = 0; first < candidate->count; first = end) {
      while (end < candidate->count && visits[end].junction == visits[first].junction) end++;
      if (!joins_levels(candidate, &visits[first], end - first)) continue;
      finding->count++;
      if (survey->has_ids && finding->example_count < RK_MOST_EXAMPLES)
        finding->examples[finding->example_count++] = visits[end - 1].edge;
    }
    pfree(visits);
    oversights = lappend(oversights, candidate->oversight);
  }
  return oversights;
}
