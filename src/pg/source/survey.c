#include "pg/source/survey.h"

#include "utils/lsyscache.h"

#include "pg/source/fields.h"

struct Survey {
  MemoryContext context;
  bool has_started;
  DirectionSurvey* directions;
  LevelSurvey* levels;
  TagSurvey* tags;
};

Survey* survey_begin(void) {
  Survey* survey = palloc0(sizeof *survey);
  survey->context = CurrentMemoryContext;
  return survey;
}

void survey_row(Survey* survey, Reader* reader, const RkEdge* edge) {
  if (unlikely(!survey->has_started)) {
    MemoryContext outer = MemoryContextSwitchTo(survey->context);
    survey->has_started = true;
    survey->directions = begin_direction_survey(reader);
    survey->levels = begin_level_survey(reader);
    survey->tags = begin_tag_survey(reader);
    MemoryContextSwitchTo(outer);
  }
  if (survey->directions != NULL) survey_directions(survey->directions, reader, edge);
  if (survey->levels != NULL) survey_levels(survey->levels, reader, edge);
  if (survey->tags != NULL) survey_tags(survey->tags, reader, edge);
}

List* survey_end(Survey* survey) {
  List* all = survey->directions != NULL ? end_direction_survey(survey->directions) : NIL;
  if (survey->levels != NULL) all = list_concat(all, end_level_survey(survey->levels));
  if (survey->tags != NULL) all = list_concat(all, end_tag_survey(survey->tags));
  ListCell* cell;
  foreach (cell, all)
    if (((const Oversight*)lfirst(cell))->finding.count == 0)
      all = foreach_delete_current(all, cell);
  return all;
}

void warn_of_oversights(const SourceSpec* spec, List* oversights) {
  ListCell* cell;
  foreach (cell, oversights) {
    const Oversight* oversight = lfirst(cell);
    if (oversight->argument == NULL) continue;
    ereport(WARNING, errcode(ERRCODE_WARNING),
            errmsg("%s has %s (see the argument %s)", spec_label(spec), oversight->finding.problem,
                   oversight->argument),
            errhint("%s", oversight->finding.hint));
  }
}

bool is_worth_surveying(const FormData_pg_attribute* column) {
  const char* name = NameStr(column->attname);
  return is_text_type(getBaseType(column->atttypid)) || is_named_like_direction(name) ||
         is_named_like_level(name) || is_named_like_tag(name);
}

Oversight* new_oversight(const char* severity, const char* problem, const char* argument,
                         const char* hint) {
  Oversight* oversight = palloc(sizeof *oversight);
  *oversight = (Oversight){{.severity = severity, .problem = problem, .hint = hint}, argument};
  return oversight;
}

void count_edge(RkFinding* finding, const Reader* reader) {
  finding->count++;
  if (has_role(reader->spec, ROLE_ID) && finding->example_count < RK_MOST_EXAMPLES)
    finding->examples[finding->example_count++] = reader->id;
}

bool is_used_column(const Reader* reader, int index) {
  for (int role = 0; role < ROLE_COUNT; role++)
    if (reader->index[role] == index) return true;
  return false;
}

const char* word_at(const Reader* reader, int index, Oid type) {
  if (index < 0 || reader->row->tts_isnull[index]) return NULL;
  const char* word = trimmed(value_as_text(reader->row->tts_values[index], type));
  return word[0] != '\0' ? word : NULL;
}
