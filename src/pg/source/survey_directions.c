/*
 * Unused columns that hold directions. One with a name like "flow" or "sens" does if it has a few
 * short codes that are not points of the compass, bearings or amounts of traffic. One of any other
 * name does if all its values are words for directions.
 */
#include "pg/source/survey.h"

#include <math.h>

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/source/directions.h"
#include "pg/source/fields.h"

#define MOST_CODES 8
#define LONGEST_CODE 48
#define MOST_REPORTED 3

/* The lists are of folded words. These are enough by themselves to tell a direction column: */
#define ONE_WAY_WORDS                                                                              \
  "tf", "forward", "backward", "forwards", "backwards", "fwd", "bwd", "oneway", "1way", "fromto",  \
      "tofrom", "indirection", "inoppositedirection", "sensdirect", "sensinverse", "sensunique",   \
      "samedirection", "oppositedirection", "against", "sentidounico", "sensounico", "inrichtung", \
      "gegenrichtung"
#define TWO_WAY_WORDS                                                                 \
  "b", "both", "bothways", "bothdirections", "twoway", "2way", "tw", "bidirectional", \
      "doublesens", "doblesentido", "doppiosenso", "beiderichtungen"
/* These tell one only beside a word for both ways. FT alone may be feet. */
#define AMBIGUOUS_WORDS "ft", "ab", "ba", "positive", "negative"
/* These may stand beside any of them: */
#define OTHER_WORDS                                                                            \
  AMBIGUOUS_WORDS, "f", "t", "with", "n", "no", "none", "yes", "closed", "reverse", "unknown", \
      "sansobjet"
#define AMOUNT_WORDS                                                                      \
  "heavy", "light", "high", "low", "medium", "moderate", "busy", "quiet", "slow", "fast", \
      "freeflow", "congested", "jammed", "dense", "stable", "unstable", "good", "poor"
#define COMPASS_WORDS                                                                           \
  "n", "s", "e", "w", "ne", "nw", "se", "sw", "nb", "sb", "eb", "wb", "north", "south", "east", \
      "west", "northeast", "northwest", "southeast", "southwest", "northbound", "southbound",   \
      "eastbound", "westbound"

typedef struct Code {
  char text[LONGEST_CODE + 1];
  bool says_one_way, says_two_way;
  bool may_say_no; /* N and f do, but not beside B: there they are closed, negative or forward */
} Code;

typedef struct Candidate {
  int index;
  Oid type;
  bool by_name;
  bool may_be_measure;   /* as in "flow" and "dir_degrees" */
  bool is_named_code;    /* as in "dir_code" */
  bool is_about_traffic; /* as in "travel" */
  bool is_inverted;      /* as in a column "twoway" */
  bool is_ruled_out;
  Code codes[MOST_CODES];
  int code_count;
  Oversight* oversight;
  RkFinding unless_no; /* the rows that are misread unless N or f says no */
} Candidate;

struct DirectionSurvey {
  List* candidates;
  bool has_two_costs; /* then only a value that is known to mean one-way counts */
  bool rows_run_one_way;
};

static bool contains_any(const char* text, const char* const* parts) {
  for (; *parts != NULL; parts++)
    if (strstr(text, *parts) != NULL) return true;
  return false;
}

bool is_named_like_direction(const char* name) {
  const char* folded = folded_word(name);
  /* The N of N Main St, or a rule for some vehicles only. */
  if (contains_any(folded,
                   NAMES("pre", "suf", "post", "bicycle", "bike", "cycle", "bus", "psv", "foot")))
    return false;
  if (strstr(folded, "oneway") != NULL) return true;
  /* Where a signpost points, and words that only contain "direct" or "richt". */
  if (contains_any(folded, NAMES("sign", "director", "gericht", "bericht", "einricht")))
    return false;
  if (contains_any(folded, NAMES("twoway", "bidir", "direc", "richt", "einbahn", "sentido",
                                 "retning", "riktning", "kierun", "suunta", "trafdir", "trafficdir",
                                 "traveldir", "flowdir", "dirfl", "rijri", "onewy", "envei",
                                 "ensrett", "enkelrikt", "doblevia")))
    return true;
  char* rest = NULL;
  for (char* word = strtok_r(pstrdup(name), "_ -:.", &rest); word != NULL;
       word = strtok_r(NULL, "_ -:.", &rest))
    if (is_among(word, NAMES("dir", "dirn", "tdir", "flow", "sens", "senso", "verso", "ow")))
      return true;
  return false;
}

static Candidate* new_candidate(const char* name, int index, Oid type, bool by_name) {
  Candidate* candidate = palloc0(sizeof *candidate);
  candidate->index = index;
  candidate->type = type;
  candidate->by_name = by_name;
  const char* folded = folded_word(name);
  candidate->may_be_measure = (strstr(folded, "flow") != NULL && strstr(folded, "dir") == NULL) ||
                              contains_any(folded, NAMES("deg", "angle", "azim", "bearing", "wind",
                                                         "count", "lanes", "speed"));
  candidate->is_named_code = contains_any(folded, NAMES("cod", "type", "flag"));
  candidate->is_about_traffic =
      contains_any(folded, NAMES("traf", "travel", "circul", "driv", "restr"));
  candidate->is_inverted = contains_any(folded, NAMES("twoway", "bidir", "doblevia"));
  candidate->oversight = new_oversight(
      "warning", psprintf("directions in the unused column \"%s\"", name), "oneway",
      psprintf(
          "Register the network with oneway => %s, and with oneway_values for codes of its own. "
          "If the column means something else, register with oneway => ''.",
          quote_literal_cstr(name)));
  candidate->unless_no = candidate->oversight->finding;
  return candidate;
}

DirectionSurvey* begin_direction_survey(const Reader* reader) {
  const SourceSpec* spec = reader->spec;
  TupleDesc columns = reader->row->tts_tupleDescriptor;
  if (!spec->directed || spec->ignores_directions || has_role(spec, ROLE_ONEWAY) ||
      has_row_for_each_direction(spec, columns))
    return NULL;
  DirectionSurvey* survey = palloc0(sizeof *survey);
  survey->has_two_costs = has_role(spec, ROLE_REVERSE_COST) || has_role(spec, ROLE_FORWARD_OPEN);
  survey->rows_run_one_way = rows_run_one_way(spec);
  for (int i = 0; i < columns->natts; i++) {
    const char* name = NameStr(TupleDescAttr(columns, i)->attname);
    Oid type = getBaseType(TupleDescAttr(columns, i)->atttypid);
    bool by_name = is_named_like_direction(name);
    if (is_used_column(reader, i) || !(by_name ? is_oneway_type(type) : is_text_type(type)))
      continue;
    if (by_name || !contains_any(folded_word(name), NAMES("oneway", "direction", "lane", "side")))
      survey->candidates = lappend(survey->candidates, new_candidate(name, i, type, by_name));
  }
  return survey->candidates != NIL ? survey : NULL;
}

static bool can_be_code(const Candidate* candidate, const char* word) {
  if (strlen(word) > LONGEST_CODE || candidate->code_count == MOST_CODES) return false;
  if (!candidate->by_name)
    return is_among(folded_word(word), NAMES(ONE_WAY_WORDS, TWO_WAY_WORDS, OTHER_WORDS));
  char* end;
  double number = fabs(strtod(word, &end));
  if (*end != '\0')
    return !candidate->may_be_measure || !is_among(folded_word(word), NAMES(AMOUNT_WORDS));
  if (number != rint(number)) return false;
  /* 10, 20 and 999 may be codes, but 90 and 212 are more likely bearings. */
  bool is_bearing = number <= 360 && (number >= 100 || fmod(number, 45) == 0);
  return number < 10 || candidate->is_named_code || (!candidate->may_be_measure && !is_bearing);
}

/* NULL if the value rules the column out. */
static const Code* code_of(Candidate* candidate, Datum value, const char* word) {
  for (int i = 0; i < candidate->code_count; i++)
    if (strcmp(candidate->codes[i].text, word) == 0) return &candidate->codes[i];
  if (!can_be_code(candidate, word)) return NULL;

  Code* code = &candidate->codes[candidate->code_count++];
  strlcpy(code->text, word, sizeof code->text);
  Oneway usual = oneway_value(NIL, value, candidate->type);
  if (candidate->is_inverted && usual <= ONEWAY_FORWARD)
    usual = usual == ONEWAY_NO ? ONEWAY_FORWARD : ONEWAY_NO;
  code->says_two_way = is_among(folded_word(word), NAMES(TWO_WAY_WORDS));
  code->says_one_way =
      !code->says_two_way && (usual == ONEWAY_FORWARD || usual == ONEWAY_BACKWARD ||
                              is_among(folded_word(word), NAMES(ONE_WAY_WORDS, "ab", "ba")));
  code->says_two_way |= usual == ONEWAY_NO;
  code->may_say_no = usual == ONEWAY_NO && is_among(word, NAMES("n", "f"));
  return code;
}

void survey_directions(DirectionSurvey* survey, const Reader* reader, const RkEdge* edge) {
  bool runs_both_ways = !isinf(edge->forward) && !isinf(edge->backward);
  ListCell* cell;
  foreach (cell, survey->candidates) {
    Candidate* candidate = lfirst(cell);
    const char* word =
        candidate->is_ruled_out ? NULL : word_at(reader, candidate->index, candidate->type);
    if (word == NULL) continue;
    const Code* code = code_of(candidate, reader->row->tts_values[candidate->index], word);
    candidate->is_ruled_out = code == NULL;
    if (code == NULL) continue;
    bool is_misread = survey->has_two_costs
                          ? runs_both_ways && code->says_one_way
                          : survey->rows_run_one_way || (runs_both_ways && !code->says_two_way);
    if (is_misread) count_edge(&candidate->oversight->finding, reader);
    if (is_misread || (code->may_say_no && runs_both_ways && !survey->has_two_costs))
      count_edge(&candidate->unless_no, reader);
  }
}

static int count_among(const Candidate* candidate, const char* const* words) {
  int count = 0;
  for (int i = 0; i < candidate->code_count; i++)
    count += is_among(folded_word(candidate->codes[i].text), words) ? 1 : 0;
  return count;
}

static bool has_code(const Candidate* candidate, const char* word) {
  return count_among(candidate, NAMES(word)) > 0;
}

/* B and F alone may be grades or districts, and F and T false and true. */
static bool has_direction_letters(const Candidate* candidate) {
  bool from = has_code(candidate, "f"), to = has_code(candidate, "t");
  bool has_only_b =
      count_among(candidate, NAMES(TWO_WAY_WORDS)) == count_among(candidate, NAMES("b"));
  return has_only_b && !candidate->is_about_traffic ? from && to : from || to;
}

static bool holds_directions(const DirectionSurvey* survey, const Candidate* candidate) {
  if (candidate->is_ruled_out) return false;
  /* Beside two costs, a 1 among codes that we do not know says nothing. */
  for (int i = 0;
       survey->has_two_costs && is_number_type(candidate->type) && i < candidate->code_count; i++)
    if (!candidate->codes[i].says_one_way && !candidate->codes[i].says_two_way) return false;
  if (candidate->by_name)
    return count_among(candidate, NAMES(COMPASS_WORDS)) < candidate->code_count;
  if (count_among(candidate, NAMES(ONE_WAY_WORDS)) > 0 ||
      (has_code(candidate, "ab") && has_code(candidate, "ba")))
    return true;
  return count_among(candidate, NAMES(TWO_WAY_WORDS)) > 0 &&
         (count_among(candidate, NAMES(AMBIGUOUS_WORDS)) > 0 || has_direction_letters(candidate));
}

List* end_direction_survey(DirectionSurvey* survey) {
  List* oversights = NIL;
  ListCell* cell;
  foreach (cell, survey->candidates) {
    const Candidate* candidate = lfirst(cell);
    if (count_among(candidate, NAMES(TWO_WAY_WORDS)) > 0)
      candidate->oversight->finding = candidate->unless_no;
    if (candidate->oversight->finding.count > 0 && holds_directions(survey, candidate))
      oversights = lappend(oversights, candidate->oversight);
  }
  return list_truncate(oversights, MOST_REPORTED);
}
