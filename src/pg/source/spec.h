/* What a source is, and which of its columns mean what. */
#pragma once

#include "pg/support/core.h"

#include "access/tupdesc.h"
#include "utils/jsonb.h"

/*
 * A network with turn rules is made of two sources. Its table of turns has a registration of its
 * own, with the network's token, so that it is tracked as any other table is. That registration is
 * made and removed with the network's, and no name finds it.
 */
typedef enum SourceKind { SOURCE_NETWORK, SOURCE_POIS, SOURCE_TURNS } SourceKind;

/* The choices of the option `entrances`. */
enum { ENTERED_INSIDE, ENTERED_AT_BOUNDARY };

/* What one of the user's columns is used for. options.def lists the roles. */
typedef enum Role {
#define COLUMN(role, ...) role,
#define OPTION(...)
#include "pg/source/options.def"
#undef COLUMN
#undef OPTION
  ROLE_COUNT,
} Role;

/* The SQL types that a role takes. columns.c has the test for each. */
typedef enum ColumnTypes {
  NUMBER_COLUMN,
  ID_COLUMN,
  ID_ARRAY_COLUMN,
  NUMBER_OR_TEXT_COLUMN,
  BOOLEAN_COLUMN,
  TEXT_COLUMN,
  SPATIAL_COLUMN,
  ONEWAY_COLUMN,
} ColumnTypes;

typedef struct RoleInfo {
  const char* name;
  ColumnTypes types;
} RoleInfo;

extern const RoleInfo roles[ROLE_COUNT];

/* An option that names another table. If that has been dropped, it is set but InvalidOid. */
typedef struct TableOption {
  bool is_set;
  Oid relation;
} TableOption;

/* The C type of each type of option. */
#define FLAG_FIELD bool
#define INTEGER_FIELD int32
#define NUMBER_FIELD double
#define CHOICE_FIELD int32
#define JSON_FIELD Jsonb*
#define FILTER_FIELD Jsonb*
#define TABLE_FIELD TableOption

#define DEFAULT_SNAP_DISTANCE 5000.0
#define MOST_TOLERANCE 1000.0
#define OSM2PO_CLOSED 1e6 /* the cost that osm2po gives a closed direction */

typedef struct SourceSpec {
  SourceKind kind;
  const char* noun; /* "network", "POI source", "origin source", ... */

  /* A source is either a relation or the text of a query. */
  Oid relation;
  const char* query;

  char name[NAMEDATALEN]; /* the registered name, or the table's; empty for a query */
  int32 token;            /* tells a table's registrations apart; 0 if it is not registered */

  char column[ROLE_COUNT][NAMEDATALEN]; /* empty where there is none */
  const char* extra_column;             /* one more that a query wants read; never stored */

  /* What follows, up to the options, is never stored. */
  bool has_columns;       /* a query's have been chosen, at its first reading */
  bool reads_all_columns; /* also the unused ones that the caller may read, for survey.h */
  bool has_settled_id;    /* see settle_poi_id() */
  bool is_probe;          /* the reading only looks at the rows, and gives no warning */

  /*
   * An id or ends that convention chose may turn out to be NULL or, an id, repeated. Where the
   * source can do without them, that is no error: the id gives way to `spare_id`, which may be
   * empty, and lines join by their coordinates.
   */
  bool is_tentative[ROLE_COUNT];
  bool is_unusable[ROLE_COUNT];
  char spare_id[NAMEDATALEN];

#define COLUMN(...)
#define OPTION(name, type, ...) type##_FIELD name;
#include "pg/source/options.def"
#undef COLUMN
#undef OPTION
} SourceSpec;

SourceSpec* new_spec(SourceKind kind, const char* noun);
SourceSpec* copy_spec(const SourceSpec* spec);

static inline bool has_role(const SourceSpec* spec, Role role) {
  return spec->column[role][0] != '\0';
}

/* Names a registration in the change log and the cache. 0 for an unregistered source. */
static inline uint64 source_id(Oid relation, int32 token) {
  return token == 0 ? 0 : (uint64)relation << 32 | (uint32)token;
}
static inline uint64 spec_id(const SourceSpec* spec) {
  return source_id(spec->relation, spec->token);
}

/* For messages: network "streets", or the network query. */
char* spec_label(const SourceSpec* spec);

/*
 * Whether rows run only from source to target, as in pgRouting: the table has a cost, but no
 * reverse cost or oneway column, is not of a known layout, and directed => false was not given.
 */
bool rows_run_one_way(const SourceSpec* spec);

/* Whether the table is OSMnx's with a cost, in which a two-way street is two rows. */
bool has_row_for_each_direction(const SourceSpec* spec, TupleDesc columns);

static inline bool has_speeds(const SourceSpec* spec) {
  return has_role(spec, ROLE_SPEED) || spec->default_speed > 0;
}

/* The option u_turn_cost or, if it is not given, its default. */
double u_turn_cost_of(const SourceSpec* spec);

/* The distinct names of all the columns that are read, the id's first. */
List* used_columns(const SourceSpec* spec);

List* add_name_once(List* names, const char* name);

/* Follows the renaming of a column. Returns whether the source reads that column. */
bool rename_column(SourceSpec* spec, const char* from, const char* to);

/*
 * Gives each role its column among `columns`. chosen[role] is the name that the user gave, "" for
 * none, or NULL to go by the conventions; `chosen` itself may be NULL.
 */
void choose_columns(SourceSpec* spec, TupleDesc columns, const char* const* chosen);

/* The index of the column that a user's name means: that spelling, or else in any case; or -1. */
int find_column(TupleDesc columns, const char* name);

/* The index of the column with exactly this name, or an error. */
int require_column(const SourceSpec* spec, TupleDesc columns, const char* name);

/* An error unless a column of this base type can play the role. */
void check_role_type(const SourceSpec* spec, Role role, const char* column, Oid type);
