#include "pg/source/table_keys.h"

#include <math.h>

#include "access/genam.h"
#include "access/relation.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/source/fields.h"
#include "pg/source/key_names.h"
#include "pg/source/registry.h"
#include "pg/support/postgis.h"

/* Entrances of one POI are at most this many metres apart; more if the column is called poi_id. */
#define WIDEST_POI 1000
#define WIDEST_NAMED_POI 10000

static bool has_column(const FormData_pg_index* index, Oid table, const char* name) {
  AttrNumber column = get_attnum(table, name);
  for (int i = 0; column > 0 && i < index->indnkeyatts; i++)
    if (index->indkey.values[i] == column) return true;
  return false;
}

/* Whether a unique index shows that the id is a key, or as (id, vertex_id), that it may repeat. */
static bool vouches_for_id(const FormData_pg_index* index, Oid table, const SourceSpec* pois) {
  return has_column(index, table, pois->column[ROLE_ID]) &&
         (index->indnkeyatts == 1 || has_column(index, table, pois->column[ROLE_VERTEX_ID]) ||
          has_column(index, table, pois->column[ROLE_EDGE_ID]));
}

/* With `pois`, there is no key if an index vouches for their id. */
static TableKey find_key(Oid relation, const SourceSpec* pois) {
  Relation table = relation_open(relation, AccessShareLock);
  TableKey key = {0};
  bool is_vouched_for = false;
  List* indexes = RelationGetIndexList(table);
  ListCell* cell;
  foreach (cell, indexes) {
    Relation index = index_open(lfirst_oid(cell), AccessShareLock);
    const FormData_pg_index* about = index->rd_index;
    bool is_unique =
        about->indisunique && about->indisvalid && RelationGetIndexPredicate(index) == NIL;
    AttrNumber column = is_unique && about->indnkeyatts == 1 ? about->indkey.values[0] : 0;
    is_vouched_for |= is_unique && pois != NULL && vouches_for_id(about, relation, pois);
    bool is_single = column > 0 && TupleDescAttr(table->rd_att, column - 1)->attnotnull;
    if (is_single && (key.column == 0 || about->indisprimary))
      key = (TableKey){true, about->indisprimary, column};
    key.exists |= is_unique || about->indisprimary;
    index_close(index, AccessShareLock);
  }
  relation_close(table, NoLock);
  return is_vouched_for ? (TableKey){0} : key;
}

TableKey table_key(Oid table) { return find_key(table, NULL); }

static Oid table_of_id(const SourceSpec* spec, List* targets) {
  return spec->query == NULL ? spec->relation : table_of_column(targets, spec->column[ROLE_ID]);
}

static TableKey other_key(const SourceSpec* spec, List* targets) {
  Oid table = table_of_id(spec, targets);
  return OidIsValid(table) ? find_key(table, spec) : (TableKey){0};
}

void note_named_id(SourceSpec* spec) { spec->id_is_named = registry_has_column("id_is_named"); }

/* 0.1.0 did not note it, so there only the column's name can tell. */
static bool may_have_conventional_id(const SourceSpec* spec) {
  return !spec->id_is_named && registry_has_column("id_is_named") &&
         is_among(spec->column[ROLE_ID], POI_ID_NAMES);
}

static bool is_called_poi_id(const SourceSpec* spec) {
  return pg_strcasecmp(spec->column[ROLE_ID], "poi_id") == 0;
}

typedef struct Located {
  int64 id;        /* first, for compare_ids() */
  RkPoint point;   /* NaN if the row has none */
  int64 part;      /* the id of its vertex or edge */
  double fraction; /* AT_VERTEX at a vertex, and NaN if it has neither */
} Located;

#define AT_VERTEX (-1.0)

struct Census {
  Located* rows;
  size_t count, capacity;
  int32 srid;
};

static Census new_census(void) { return (Census){palloc(64 * sizeof(Located)), 0, 64, 0}; }

static double number_of(const Reader* reader, Role role) {
  return number_value(value_of(reader, role), reader->type[role]);
}

void add_to_census(Census* census, Reader* reader) {
  RkShape shape = has_value(reader, ROLE_GEOM) ? shape_of(reader, read_points) : (RkShape){0};
  RkPoint point = shape.count > 0 ? shape.points[0] : (RkPoint){NAN, NAN};
  if (shape.count == 0 && has_value(reader, ROLE_LON) && has_value(reader, ROLE_LAT)) {
    point = (RkPoint){number_of(reader, ROLE_LON), number_of(reader, ROLE_LAT)};
    shape.srid = LON_LAT_SRID;
  }
  if (census->srid == 0) census->srid = shape.srid;
  Located row = {reader->id, transform_point(point, shape.srid, census->srid), 0, NAN};
  if (has_value(reader, ROLE_EDGE_ID) && has_value(reader, ROLE_FRACTION)) {
    row.part = key_of(reader, ROLE_EDGE_ID);
    row.fraction = number_of(reader, ROLE_FRACTION);
  } else if (has_value(reader, ROLE_VERTEX_ID)) {
    row.part = key_of(reader, ROLE_VERTEX_ID);
    row.fraction = AT_VERTEX;
  }
  if (census->count == census->capacity)
    census->rows = repalloc_huge(census->rows, (census->capacity *= 2) * sizeof(Located));
  census->rows[census->count++] = row;
}

static void count_row(Reader* reader) { add_to_census(reader->state, reader); }

/* Reasons to doubt that rows with one id are entrances to one place, the weakest first. */
typedef enum Doubt { NO_DOUBT, UNMEASURED, DISTANT, PLACEHOLDER } Doubt;

typedef struct Repeats {
  Doubt doubt;        /* the strongest */
  const char* detail; /* an example of it */
  RkFinding finding;  /* the ids in doubt */
} Repeats;

static bool is_placed(const Located* row) { return !isnan(row->point.x) || !isnan(row->fraction); }

/* The rows are all those of one id. Rows without points are as far apart as a network puts them. */
static Doubt doubt_about(const Located* rows, size_t count, const RkEdgeLayout* frame,
                         bool is_poi_id, double* metres) {
  if (rows->id == 0 || rows->id == -1 || rows->id == hash_key((RkKey){"", 0}).number)
    return PLACEHOLDER;
  Doubt doubt = NO_DOUBT;
  const Located* first = NULL;
  for (const Located* row = rows; row < rows + count; row++) {
    CHECK_FOR_INTERRUPTS();
    if (!is_placed(row)) continue;
    if (first == NULL) first = row;
    if (!isnan(first->point.x) && !isnan(row->point.x)) {
      *metres = rk_metres(frame, first->point, row->point);
      if (*metres > (is_poi_id ? WIDEST_NAMED_POI : WIDEST_POI)) return DISTANT;
    } else if (!is_poi_id && (row->part != first->part || row->fraction != first->fraction)) {
      doubt = UNMEASURED;
    }
  }
  return doubt;
}

static const char* describe_doubt(Doubt doubt, int64 id, double metres) {
  if (doubt == PLACEHOLDER) return "Several rows have a blank, 0 or -1 in it.";
  if (doubt == DISTANT)
    return psprintf("Rows with the id " INT64_FORMAT " are %.0f m apart.", id, metres);
  return psprintf("Rows with the id " INT64_FORMAT " are at different places of the network.", id);
}

/* Frees the census's rows. */
static Repeats find_repeats(Census* census, const SourceSpec* spec) {
  Located* rows = census->rows;
  qsort(rows, census->count, sizeof(Located), compare_ids);
  RkEdgeLayout frame = {.srid = census->srid};
  bool has_frame = false;
  Repeats repeats = {NO_DOUBT};
  for (size_t first = 0, end = 0; first < census->count; first = end) {
    while (end < census->count && rows[end].id == rows[first].id) end++;
    if (end - first == 1) continue;
    if (!has_frame) describe_srid(&frame);
    has_frame = true;
    double metres = 0;
    Doubt doubt = doubt_about(&rows[first], end - first, &frame, is_called_poi_id(spec), &metres);
    if (doubt == NO_DOUBT) continue;
    repeats.finding.count++;
    if (repeats.finding.example_count < RK_MOST_EXAMPLES)
      repeats.finding.examples[repeats.finding.example_count++] = rows[first].id;
    if (doubt <= repeats.doubt) continue;
    repeats.doubt = doubt;
    repeats.detail = describe_doubt(doubt, rows[first].id, metres);
  }
  pfree(rows);
  return repeats;
}

static const char* merging_hint(const SourceSpec* spec) {
  return psprintf(
      "If they are entrances to one place, register with id => %s. If not, name a "
      "unique column as the id.",
      quote_literal_cstr(spec->column[ROLE_ID]));
}

static void warn_of_merging(const SourceSpec* spec, const char* detail) {
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg("rows of %s that share a value of \"%s\" are taken for entrances to one place "
                 "(see the argument id)",
                 spec_label(spec), spec->column[ROLE_ID]),
          errdetail("%s", detail), errhint("%s", merging_hint(spec)));
}

Census* begin_census(const SourceSpec* spec) {
  /* A reading past row security has rows of which the caller must not be told. */
  if (spec->token == 0 || spec->is_probe || spec->has_settled_id || InNoForceRLSOperation() ||
      !may_have_conventional_id(spec) || !other_key(spec, NIL).exists)
    return NULL;
  Census* census = palloc(sizeof *census);
  *census = new_census();
  return census;
}

void end_census(Census* census, const SourceSpec* spec) {
  Repeats repeats = find_repeats(census, spec);
  if (repeats.doubt != NO_DOUBT)
    warn_of_merging(spec, name_keys(repeats.detail, list_make1(copy_spec(spec))));
}

/* A query has its columns only once it runs. */
static void count_row_beside_key(Reader* reader) {
  const Census* census = reader->state;
  reader->is_done = census->count == 0 && !(may_have_conventional_id(reader->spec) &&
                                            other_key(reader->spec, reader->targets).exists);
  if (!reader->is_done) count_row(reader);
}

void check_poi_ids(SourceSpec* spec, RkFindings* findings) {
  Census census = new_census();
  spec->is_probe = true;
  read_source(spec, NULL, count_row_beside_key, &census);
  RkFinding finding = find_repeats(&census, spec).finding;
  if (finding.count == 0) return;
  finding.severity = "warning";
  finding.problem = psprintf("POIs made of rows that share a value of \"%s\" but not a place",
                             spec->column[ROLE_ID]);
  finding.hint = merging_hint(spec);
  findings->all[findings->count++] = finding;
}

/* The name under which the source has a column of the table, or NULL. */
static const char* name_in_source(const SourceSpec* spec, List* targets, Oid table,
                                  AttrNumber column) {
  if (column == 0 || !is_key_type(getBaseType(get_atttype(table, column)))) return NULL;
  if (spec->query == NULL) {
    bool may_read = pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
                    pg_attribute_aclcheck(table, column, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
    return may_read ? get_attname(table, column, false) : NULL;
  }
  ListCell* cell;
  foreach (cell, targets) {
    const TargetEntry* target = lfirst(cell);
    if (!target->resjunk && target->resorigtbl == table && target->resorigcol == column)
      return target->resname;
  }
  return NULL;
}

void settle_poi_id(SourceSpec* spec, List* targets) {
  if (spec->kind != SOURCE_POIS || !spec->is_tentative[ROLE_ID] || spec->has_settled_id) return;
  spec->is_tentative[ROLE_ID] = false;
  TableKey key = other_key(spec, targets);
  if (!key.exists) return;

  SourceSpec* probe = copy_spec(spec);
  probe->is_probe = probe->is_tentative[ROLE_ID] = probe->has_settled_id = true;
  Census census = new_census();
  read_source(probe, NULL, count_row, &census);
  Repeats repeats = find_repeats(&census, probe);
  if (probe->is_unusable[ROLE_ID]) repeats = (Repeats){PLACEHOLDER, "Some rows have no id in it."};
  if (repeats.doubt == NO_DOUBT) return;

  const char* other = name_in_source(spec, targets, table_of_id(spec, targets), key.column);
  bool gives_way = other != NULL && (repeats.doubt == PLACEHOLDER ||
                                     (repeats.doubt == DISTANT && !is_called_poi_id(spec)));
  if (gives_way) strlcpy(spec->column[ROLE_ID], other, NAMEDATALEN);
  if (spec->is_probe) return;
  const char* id = probe->column[ROLE_ID];
  const char* detail = name_keys(repeats.detail, list_make1(probe));
  if (gives_way)
    ereport(WARNING, errcode(ERRCODE_WARNING),
            errmsg("column \"%s\" of %s does not tell its rows apart, so the key \"%s\" is the id",
                   id, spec_label(spec), other),
            errdetail("%s", detail),
            errhint("If rows that share it are entrances to one place, register with id => %s.",
                    quote_literal_cstr(id)));
  else
    warn_of_merging(spec, detail);
}
