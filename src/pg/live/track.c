/*
 * The trigger function. It must never make a user's write fail, so whatever it cannot make sense
 * of, it logs as a change to everything.
 */
#include "pg/live/change_log.h"

#include "access/xact.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "executor/spi.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "pg/source/fields.h"
#include "pg/source/keys.h"
#include "pg/source/spec.h"
#include "pg/support/catalog.h"

/* A statement that changes more rows than this is logged once, as a change to everything. */
#define MOST_IDS_A_STATEMENT 4096

/* Lasts for one statement on one table or partition. */
typedef struct Tracker {
  uint64 source;
  int logged;
  CommandId everything_at; /* the command that has logged a change to everything */
  bool knows_columns;
  AttrNumber id; /* 0 if there is none */
  Oid id_type;
  int column_count;
  AttrNumber columns[FLEXIBLE_ARRAY_MEMBER];
} Tracker;

/*
 * The table that was registered: for a partition, the ancestor whose trigger it has a clone of. The
 * table is not a trigger argument, because anybody could then create a trigger that logs changes to
 * somebody else's table.
 */
static Oid registered_table(const TriggerData* data) {
  Oid table = RelationGetRelid(data->tg_relation);
  for (Oid trigger = data->tg_trigger->tgisclone ? data->tg_trigger->tgoid : InvalidOid;
       OidIsValid(trigger);) {
    KeyScan scan = scan_begin(TriggerRelationId, TriggerOidIndexId, Anum_pg_trigger_oid, F_OIDEQ,
                              ObjectIdGetDatum(trigger), NULL);
    HeapTuple row = scan_next(&scan);
    trigger = row != NULL ? ((Form_pg_trigger)GETSTRUCT(row))->tgparentid : InvalidOid;
    if (row != NULL) table = ((Form_pg_trigger)GETSTRUCT(row))->tgrelid;
    scan_end(&scan);
  }
  return table;
}

static Tracker* new_tracker(const TriggerData* data, MemoryContext context) {
  const Trigger* trigger = data->tg_trigger;
  TupleDesc columns = RelationGetDescr(data->tg_relation);
  Tracker* tracker =
      MemoryContextAllocZero(context, sizeof *tracker + trigger->tgnargs * sizeof(AttrNumber));
  int32 token = trigger->tgnargs > 0 ? (int32)strtol(trigger->tgargs[0], NULL, 10) : 0;
  tracker->source = source_id(registered_table(data), token);
  tracker->everything_at = InvalidCommandId;

  tracker->knows_columns = trigger->tgnargs > 1;
  for (int i = 1; i < trigger->tgnargs; i++) {
    if (trigger->tgargs[i][0] == '\0') continue;
    int column = SPI_fnumber(columns, trigger->tgargs[i]);
    /* A virtual generated column, as PostgreSQL 18 has, is NULL in a trigger's rows. */
    tracker->knows_columns &= column > 0 && TupleDescAttr(columns, column - 1)->attgenerated != 'v';
    tracker->columns[tracker->column_count++] = (AttrNumber)column;
    if (i > 1 || column <= 0) continue;
    tracker->id_type = TupleDescAttr(columns, column - 1)->atttypid;
    if (!is_number_type(tracker->id_type)) tracker->id_type = getBaseType(tracker->id_type);
    if (is_key_type(tracker->id_type)) tracker->id = (AttrNumber)column;
  }
  return tracker;
}

static bool differ(TupleTableSlot* a, TupleTableSlot* b, AttrNumber column) {
  bool a_is_null, b_is_null;
  Datum x = slot_getattr(a, column, &a_is_null);
  Datum y = slot_getattr(b, column, &b_is_null);
  if (a_is_null || b_is_null) return a_is_null != b_is_null;
  const FormData_pg_attribute* about = TupleDescAttr(a->tts_tupleDescriptor, column - 1);
  return !datumIsEqual(x, y, about->attbyval, about->attlen);
}

static bool any_differ(const Tracker* tracker, TupleTableSlot* a, TupleTableSlot* b) {
  for (int i = 0; i < tracker->column_count; i++)
    if (differ(a, b, tracker->columns[i])) return true;
  return false;
}

/*
 * A change to everything is logged once for each command id, not once for the statement. Another
 * trigger may run a query and cache its result, after which a foreign key's cascade changes more
 * rows.
 */
static void log_row(Tracker* tracker, TupleTableSlot* row) {
  if (tracker->everything_at == GetCurrentCommandId(false)) return;
  bool is_null = true;
  Datum value =
      tracker->knows_columns && tracker->id != 0 ? slot_getattr(row, tracker->id, &is_null) : 0;
  int64 id;
  char room[UUID_TEXT_LENGTH];
  RkKey key = !is_null && !is_number_type(tracker->id_type)
                  ? key_text(value, tracker->id_type, room)
                  : (RkKey){NULL, 0};
  if (tracker->logged < MOST_IDS_A_STATEMENT && !is_null && key.length <= LONGEST_LOGGED_KEY &&
      key_number(value, tracker->id_type, &id)) {
    tracker->logged++;
    log_changed_id(tracker->source, id, key);
  } else {
    log_everything_changed(tracker->source);
    tracker->everything_at = GetCurrentCommandId(false);
  }
}

PG_FUNCTION_INFO_V1(roadknn_track);
Datum roadknn_track(PG_FUNCTION_ARGS) {
  const TriggerData* data = (TriggerData*)fcinfo->context;
  if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_AFTER(data->tg_event))
    ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
            errmsg("roadknn_track must be called as an AFTER trigger"));
  if (fcinfo->flinfo->fn_extra == NULL)
    fcinfo->flinfo->fn_extra = new_tracker(data, fcinfo->flinfo->fn_mcxt);
  Tracker* tracker = fcinfo->flinfo->fn_extra;

  if (!TRIGGER_FIRED_FOR_ROW(data->tg_event)) {
    log_everything_changed(tracker->source);
  } else if (!TRIGGER_FIRED_BY_UPDATE(data->tg_event) || !tracker->knows_columns) {
    log_row(tracker, data->tg_trigslot);
  } else if (any_differ(tracker, data->tg_trigslot, data->tg_newslot)) {
    log_row(tracker, data->tg_trigslot);
    if (tracker->id != 0 && differ(data->tg_trigslot, data->tg_newslot, tracker->id))
      log_row(tracker, data->tg_newslot);
  }
  return PointerGetDatum(NULL);
}
