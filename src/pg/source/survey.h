/*
 * Looks through an edge table for what would change the routes if it were used: directions, levels,
 * heights, and OpenStreetMap's tags. The reading needs spec->reads_all_columns.
 *
 * A name alone proves little, so each survey also needs rows that we read otherwise than the column
 * suggests. That keeps it quiet on a clean table.
 */
#pragma once

#include "pg/source/reader.h"

/* Something in the table that is not being used. */
typedef struct Oversight {
  RkFinding finding;
  const char*
      argument; /* that would use it; NULL if it is only for roadknn_check, and no warning */
} Oversight;

typedef struct Survey Survey;

/* It lives in the current memory context. */
Survey* survey_begin(void);

/* May read the row's geometry, and so overwrite the last shape. */
void survey_row(Survey* survey, Reader* reader, const RkEdge* edge);

/* The oversights that have any rows. */
List* survey_end(Survey* survey);

void warn_of_oversights(const SourceSpec* spec, List* oversights);

/* Whether some survey might look at the column. */
bool is_worth_surveying(const FormData_pg_attribute* column);

/* For the three surveys. Each starts at the first row, and gives NULL if it has nothing to look at.
 */

Oversight* new_oversight(const char* severity, const char* problem, const char* argument,
                         const char* hint);
void count_edge(RkFinding* finding, const Reader* reader);
bool is_used_column(const Reader* reader, int index);

/* The row's value in any column, trimmed. NULL if it is NULL, blank, or if the index is -1. */
const char* word_at(const Reader* reader, int index, Oid type);

typedef struct DirectionSurvey DirectionSurvey;
bool is_named_like_direction(const char* name);
DirectionSurvey* begin_direction_survey(const Reader* reader);
void survey_directions(DirectionSurvey* survey, const Reader* reader, const RkEdge* edge);
List* end_direction_survey(DirectionSurvey* survey);

typedef struct LevelSurvey LevelSurvey;
bool is_named_like_level(const char* name);

/* Whether levels that the user did not name are, in this row, more like measured heights. */
bool has_heights_for_levels(const Reader* reader);
#define HEIGHTS_FOR_LEVELS_HINT                                                                   \
  "Lines join only where these are exactly equal. Register the network again, with source_level " \
  "and target_level if they are levels."

LevelSurvey* begin_level_survey(Reader* reader);
void survey_levels(LevelSurvey* survey, Reader* reader, const RkEdge* edge);
List* end_level_survey(LevelSurvey* survey);

typedef struct TagSurvey TagSurvey;
bool is_named_like_tag(const char* name);
TagSurvey* begin_tag_survey(const Reader* reader);
void survey_tags(TagSurvey* survey, const Reader* reader, const RkEdge* edge);
List* end_tag_survey(TagSurvey* survey);
