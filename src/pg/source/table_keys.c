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
#include "pg/source/reader.h"
#include "pg/support/postgis.h"

/* Entrances of one POI are at most this many metres apart; more if the column is called poi_id. */
#define WIDEST_POI 1000
#define WIDEST_NAMED_POI 10000

/* Also tells whether the column `id` is unique by itself. */
static TableKey find_key(Oid relation, AttrNumber id, bool* id_is_unique) {
  Relation table = relation_open(relation, AccessShareLock);
  TableKey key = {0};
  List* indexes = RelationGetIndexList(table);
  ListCell* cell;
  foreach (cell, indexes) {
    Relation index = index_open(lfirst_oid(cell), AccessShareLock);
    const FormData_pg_index* about = index->rd_index;
    bool is_unique =
        about->indisunique && about->indisvalid && RelationGetIndexPredicate(index) == NIL;
    AttrNumber column = is_unique && about->indnkeyatts == 1 ? about->indkey.values[0] : 0;
    if (column > 0 && column == id) *id_is_unique = true;
    bool is_single = column > 0 && TupleDescAttr(table->rd_att, column - 1)->attnotnull;
    if (is_single && (key.column == 0 || about->indisprimary))
      key = (TableKey){true, about->indisprimary, column};
    key.exists |= about->indisprimary;
    index_close(index, AccessShareLock);
  }
  relation_close(table, NoLock);
  return key;
}

TableKey table_key(Oid table) {
  bool unused;
  return find_key(table, InvalidAttrNumber, &unused);
}

typedef struct Located {
  int64 id;      /* first, for compare_ids() */
  RkPoint point; /* NaN if the row has none */
} Located;

typedef struct Census {
  Located* rows;
  size_t count, capacity;
  int32 srid;
} Census;

static void count_row(Reader* reader) {
  Census* census = reader->state;
  RkShape shape = has_value(reader, ROLE_GEOM) ? shape_of(reader, read_points) : (RkShape){0};
  RkPoint point = shape.count > 0 ? shape.points[0] : (RkPoint){NAN, NAN};
  if (shape.count == 0 && has_value(reader, ROLE_LON) && has_value(reader, ROLE_LAT)) {
    point = (RkPoint){number_value(value_of(reader, ROLE_LON), reader->type[ROLE_LON]),
                      number_value(value_of(reader, ROLE_LAT), reader->type[ROLE_LAT])};
    shape.srid = LON_LAT_SRID;
  }
  if (census->srid == 0) census->srid = shape.srid;
  if (census->count == census->capacity)
    census->rows = repalloc_huge(census->rows, (census->capacity *= 2) * sizeof(Located));
  census->rows[census->count++] =
      (Located){reader->id, transform_point(point, shape.srid, census->srid)};
}

/* Why the ids cannot be meant to group entrances, or NULL. */
static const char* find_fault(SourceSpec* probe, double widest, bool* is_placeholder) {
  Census census = {palloc(64 * sizeof(Located)), 0, 64, 0};
  read_source(probe, NULL, count_row, &census);
  *is_placeholder = probe->is_unusable[ROLE_ID];
  if (*is_placeholder) return "Some rows have no id in it.";
  qsort(census.rows, census.count, sizeof(Located), compare_ids);

  RkEdgeLayout frame = {.srid = census.srid};
  describe_srid(&frame);
  const char* fault = NULL;
  for (size_t first = 0, i = 1; i < census.count; i++) {
    CHECK_FOR_INTERRUPTS();
    const Located* row = &census.rows[i];
    if (row->id != census.rows[first].id) {
      first = i;
      continue;
    }
    *is_placeholder = row->id == 0 || row->id == -1 || row->id == hash_key((RkKey){"", 0}).number;
    if (*is_placeholder) return "Several rows have a blank, 0 or -1 in it.";
    double metres = rk_metres(&frame, census.rows[first].point, row->point);
    if (fault == NULL && metres > widest)
      fault = psprintf("Rows with the id " INT64_FORMAT " are %.0f m apart.", row->id, metres);
  }
  pfree(census.rows);
  return fault;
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
  char* id = pstrdup(spec->column[ROLE_ID]);
  Oid table = spec->query == NULL ? spec->relation : table_of_column(targets, id);
  bool is_unique = false;
  TableKey key =
      OidIsValid(table) ? find_key(table, get_attnum(table, id), &is_unique) : (TableKey){0};
  if (!key.exists || is_unique) return;

  SourceSpec* probe = copy_spec(spec);
  probe->is_probe = probe->is_tentative[ROLE_ID] = probe->has_settled_id = true;
  bool is_named_for_it = pg_strcasecmp(id, "poi_id") == 0, is_placeholder;
  const char* fault =
      find_fault(probe, is_named_for_it ? WIDEST_NAMED_POI : WIDEST_POI, &is_placeholder);
  if (fault == NULL) return;

  const char* other = name_in_source(spec, targets, table, key.column);
  bool gives_way = other != NULL && (is_placeholder || !is_named_for_it);
  if (gives_way) strlcpy(spec->column[ROLE_ID], other, NAMEDATALEN);
  if (spec->is_probe) return;
  fault = name_keys(fault, list_make1(probe));
  if (gives_way)
    ereport(WARNING, errcode(ERRCODE_WARNING),
            errmsg("column \"%s\" of %s does not tell its rows apart, so the key \"%s\" is the id",
                   id, spec_label(spec), other),
            errdetail("%s", fault),
            errhint("If rows that share it are entrances to one place, register with id => %s.",
                    quote_literal_cstr(id)));
  else
    ereport(WARNING, errcode(ERRCODE_WARNING),
            errmsg("rows of %s that share a value of \"%s\" are taken for entrances to one place",
                   spec_label(spec), id),
            errdetail("%s", fault),
            errhint("If they are, register with id => %s. If not, name a unique column as the id.",
                    quote_literal_cstr(id)));
}
