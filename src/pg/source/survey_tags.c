/* Tags and classes, above all OpenStreetMap's, which say that a line is not an ordinary road. */
#include "pg/source/survey.h"

#include <math.h>

#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/source/fields.h"

typedef enum Tag {
  HIGHWAY,
  ROUTE,
  JUNCTION,
  ONEWAY,
  MOTORCAR, /* from here to ACCESS, the most specific first */
  MOTOR_VEHICLE,
  VEHICLE,
  ACCESS,
  WATERWAY, /* these three are what a line with no highway tag is instead */
  RAILWAY,
  BOUNDARY,
  CLASS,
  SUBTYPE,
  ROAD_FLAG,
  TAG_ID,              /* osm2pgrouting's number for the highway tag */
  ACCESS_RESTRICTIONS, /* Overture's */
  ALL_TAGS,            /* an hstore or JSON of those that have no column */
  TAG_COUNT,
} Tag;

static const char* const* const tag_columns[TAG_COUNT] = {
    [HIGHWAY] = NAMES("highway"),
    [ROUTE] = NAMES("route"),
    [JUNCTION] = NAMES("junction"),
    [ONEWAY] = NAMES("oneway"),
    [MOTORCAR] = NAMES("motorcar"),
    [MOTOR_VEHICLE] = NAMES("motor_vehicle"),
    [VEHICLE] = NAMES("vehicle"),
    [ACCESS] = NAMES("access"),
    [WATERWAY] = NAMES("waterway"),
    [RAILWAY] = NAMES("railway"),
    [BOUNDARY] = NAMES("boundary"),
    [CLASS] = NAMES("fclass", "class", "type", "kind", "category", "feature", "feature_type",
                    "featurecla", "mtfcc"),
    [SUBTYPE] = NAMES("subtype"),
    [ROAD_FLAG] = NAMES("roadflg", "is_road"),
    [TAG_ID] = NAMES("tag_id"),
    [ACCESS_RESTRICTIONS] = NAMES("access_restrictions"),
    [ALL_TAGS] = NAMES("other_tags", "tags"),
};

#define NOT_ROADS                                                                         \
  "river", "stream", "canal", "ditch", "drain", "water", "waterway", "coastline", "rail", \
      "railway", "railroad", "tram", "subway", "boundary", "border", "fence", "pipeline", \
      "powerline", "proposed", "construction", "abandoned", "razed", "H3010", "H3020", "R1011"
#define FOOTWAYS \
  "footway", "path", "steps", "pedestrian", "cycleway", "bridleway", "corridor", "sidewalk"
#define CAR_ROADS \
  "motorway", "trunk", "primary", "secondary", "tertiary", "residential", "unclassified", "service"

enum { NOT_A_ROAD, FERRY, HIDDEN_ONEWAY, RESTRICTED, ROUNDABOUT, FOOTWAY, NO_ACCESS, KINDS };

struct TagSurvey {
  int index[TAG_COUNT];
  Oid type[TAG_COUNT];
  Oversight* found[KINDS];
  bool has_other_lines; /* so a line without a highway tag is something else */
  uint64 rows, car_roads;
  const char* all_tags; /* of the current row */
  const char* culprit;  /* the column that told of the first line that is not a road */
};

bool is_named_like_tag(const char* name) {
  for (int tag = 0; tag < TAG_COUNT; tag++)
    if (is_among(name, tag_columns[tag])) return true;
  return is_among(name, NAMES("local_only", "snappable", "maxspeed_forward"));
}

#define OR_IMPORT " Or load the map with roadknn-import osm."

static void describe_oversights(TagSurvey* survey) {
  survey->found[NOT_A_ROAD] = new_oversight("error", "lines that are not roads", "matching", NULL);
  survey->found[FERRY] = new_oversight("warning", "ferries that points can snap to", "snappable",
                                       "A trip may start or end at sea. Register the network with "
                                       "snappable => the classes of its roads.");
  survey->found[HIDDEN_ONEWAY] =
      new_oversight("warning", "one-way streets read as two-way", "oneway",
                    "The oneway tag is inside the column of other tags. Copy it to a column named "
                    "oneway." OR_IMPORT);
  survey->found[RESTRICTED] =
      new_oversight("warning", "directions in the unused column \"access_restrictions\"", "oneway",
                    "Put the heading that is denied in a column of its own; the manual has a "
                    "recipe for Overture.");
  survey->found[ROUNDABOUT] = new_oversight(
      "warning", "roundabouts read as two-way", "oneway",
      "junction=roundabout implies oneway=yes. Put that in the oneway column." OR_IMPORT);
  survey->found[FOOTWAY] = new_oversight(
      "warning", "footways among roads for cars", NULL,
      "Routes take footways, steps and cycleways too. For cars, leave them out with matching; for "
      "walking, register with directed => false." OR_IMPORT);
  survey->found[NO_ACCESS] = new_oversight("warning", "roads whose access tags are ignored", NULL,
                                           "Routes pass through private roads and those closed to "
                                           "cars. Leave them out with matching, or "
                                           "mark them in a column local_only." OR_IMPORT);
}

TagSurvey* begin_tag_survey(const Reader* reader) {
  TupleDesc columns = reader->row->tts_tupleDescriptor;
  /* roadknn-import has applied the tags, for whatever vehicle its table is. */
  if (find_column(columns, "local_only") >= 0 && find_column(columns, "snappable") >= 0)
    return NULL;

  TagSurvey* survey = palloc0(sizeof *survey);
  bool has_any = false;
  for (int tag = 0; tag < TAG_COUNT; tag++) {
    int index = -1;
    for (const char* const* name = tag_columns[tag]; index < 0 && *name != NULL; name++)
      index = find_column(columns, *name);
    if (tag == TAG_ID && find_column(columns, "maxspeed_forward") < 0) index = -1;
    survey->index[tag] = index;
    if (index >= 0) survey->type[tag] = getBaseType(TupleDescAttr(columns, index)->atttypid);
    has_any |= index >= 0 && tag != ONEWAY;
    survey->has_other_lines |= index >= 0 && tag >= WATERWAY && tag <= BOUNDARY;
  }
  describe_oversights(survey);
  return has_any ? survey : NULL;
}

static const char* column_value(const TagSurvey* survey, const Reader* reader, Tag tag) {
  return word_at(reader, survey->index[tag], survey->type[tag]);
}

/* Finds "key"=>"value" or "key": "value". */
static const char* value_among(const char* tags, const char* key) {
  size_t length = strlen(key);
  for (const char* at = tags; at != NULL && (at = strstr(at, key)) != NULL; at += length) {
    if (at == tags || at[-1] != '"' || at[length] != '"') continue;
    const char* value = at + length + 1 + strspn(at + length + 1, "=>: ");
    if (value > at + length + 1 && *value == '"')
      return pnstrdup(value + 1, strcspn(value + 1, "\""));
  }
  return NULL;
}

static const char* tag_value(const TagSurvey* survey, const Reader* reader, Tag tag) {
  if (survey->index[tag] >= 0) return column_value(survey, reader, tag);
  return value_among(survey->all_tags, tag_columns[tag][0]);
}

/* These are the numbers of osm2pgrouting's own configuration files. */
static const char* road_class(const TagSurvey* survey, const Reader* reader) {
  const char* number = column_value(survey, reader, TAG_ID);
  if (number != NULL)
    return is_among(number, NAMES("114", "117", "118", "119", "120", "122")) ? "footway"
                                                                             : "unclassified";
  const char* highway = tag_value(survey, reader, HIGHWAY);
  return highway != NULL ? highway : column_value(survey, reader, CLASS);
}

/* The tag which says that the line is not a road, or TAG_COUNT. */
static Tag tag_against_road(const TagSurvey* survey, const Reader* reader, const char* class) {
  if (is_among(column_value(survey, reader, ROAD_FLAG), NAMES("n", "no", "f", "false", "0")))
    return ROAD_FLAG;
  if (is_among(column_value(survey, reader, SUBTYPE), NAMES(NOT_ROADS))) return SUBTYPE;
  if (is_among(class, NAMES(NOT_ROADS))) return survey->index[HIGHWAY] >= 0 ? HIGHWAY : CLASS;
  if (class != NULL) return TAG_COUNT;
  for (int tag = WATERWAY; tag <= BOUNDARY; tag++)
    if (tag_value(survey, reader, tag) != NULL) return tag;
  return survey->index[HIGHWAY] >= 0 && survey->has_other_lines ? HIGHWAY : TAG_COUNT;
}

static bool is_closed_to_cars(const TagSurvey* survey, const Reader* reader) {
  const char* access = NULL;
  for (int tag = MOTORCAR; tag <= ACCESS && access == NULL; tag++)
    access = tag_value(survey, reader, tag);
  return is_among(access, NAMES("no", "private", "destination", "delivery", "customers",
                                "agricultural", "forestry", "psv", "bus", "emergency"));
}

static void survey_two_way(TagSurvey* survey, const Reader* reader) {
  const char* oneway = tag_value(survey, reader, ONEWAY);
  if (survey->index[ONEWAY] < 0 && !has_role(reader->spec, ROLE_ONEWAY) &&
      is_among(oneway, NAMES("yes", "true", "1", "-1")))
    count_edge(&survey->found[HIDDEN_ONEWAY]->finding, reader);
  else if (!is_among(oneway, NAMES("no")) &&
           is_among(tag_value(survey, reader, JUNCTION), NAMES("roundabout", "circular")))
    count_edge(&survey->found[ROUNDABOUT]->finding, reader);

  bool has_directions =
      has_role(reader->spec, ROLE_ONEWAY) || has_role(reader->spec, ROLE_REVERSE_COST);
  const char* restrictions =
      has_directions ? NULL : column_value(survey, reader, ACCESS_RESTRICTIONS);
  if (restrictions != NULL && strstr(restrictions, "denied") != NULL &&
      value_among(restrictions, "heading") != NULL)
    count_edge(&survey->found[RESTRICTED]->finding, reader);
}

void survey_tags(TagSurvey* survey, const Reader* reader, const RkEdge* edge) {
  if (isinf(edge->forward) && isinf(edge->backward)) return;
  survey->rows++;
  survey->all_tags = column_value(survey, reader, ALL_TAGS);
  const char* class = road_class(survey, reader);
  if (is_among(class, NAMES("ferry")) ||
      is_among(tag_value(survey, reader, ROUTE), NAMES("ferry"))) {
    if (edge->snappable && has_role(reader->spec, ROLE_GEOM))
      count_edge(&survey->found[FERRY]->finding, reader);
    return;
  }
  Tag against = tag_against_road(survey, reader, class);
  if (against != TAG_COUNT) {
    if (survey->culprit == NULL) {
      int index = survey->index[against] >= 0 ? survey->index[against] : survey->index[ALL_TAGS];
      survey->culprit = MemoryContextStrdup(
          GetMemoryChunkContext(survey),
          NameStr(TupleDescAttr(reader->row->tts_tupleDescriptor, index)->attname));
    }
    count_edge(&survey->found[NOT_A_ROAD]->finding, reader);
    return;
  }

  if (!reader->spec->directed) return; /* so it is for walking */
  if (!isinf(edge->forward) && !isinf(edge->backward) && !reader->spec->ignores_directions)
    survey_two_way(survey, reader);
  if (is_among(class, NAMES(CAR_ROADS))) survey->car_roads++;
  if (is_among(class, NAMES(FOOTWAYS)))
    count_edge(&survey->found[FOOTWAY]->finding, reader);
  else if (!edge->local_only && is_closed_to_cars(survey, reader))
    count_edge(&survey->found[NO_ACCESS]->finding, reader);
}

/* A network of nothing but rivers, ferries or footways is what its owner meant. */
List* end_tag_survey(TagSurvey* survey) {
  Oversight* not_roads = survey->found[NOT_A_ROAD];
  if (not_roads->finding.count + survey->found[FERRY]->finding.count == survey->rows)
    not_roads->finding.count = survey->found[FERRY]->finding.count = 0;
  if (survey->car_roads == 0) survey->found[FOOTWAY]->finding.count = 0;
  if (survey->culprit != NULL) {
    not_roads->argument = psprintf("matching, and column \"%s\"", survey->culprit);
    not_roads->finding.hint = psprintf(
        "Column \"%s\" shows that rivers, railways or the like are being travelled. Register the "
        "network "
        "with matching, as in matching => '{\"highway\": [\"primary\", \"residential\"]}'.",
        survey->culprit);
  }
  List* oversights = NIL;
  for (int kind = 0; kind < KINDS; kind++) oversights = lappend(oversights, survey->found[kind]);
  return oversights;
}
