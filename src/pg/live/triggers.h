/* The two triggers that tie a registered table to the change log. */
#pragma once

#include "pg/source/spec.h"

#include "access/htup.h"

/* False for views and foreign tables, which have no triggers that see every change. */
bool can_have_triggers(Oid relation);

/* Creates or replaces them, to fire always: under logical replication too. */
void create_triggers(const SourceSpec* spec);
void drop_triggers(const SourceSpec* spec);

/* Makes those of our triggers on a table or partition that are enabled fire always, which ENABLE
 * TRIGGER has made them forget. */
void fire_always(Oid table);

typedef enum TriggerRole { NOT_OURS, ROW_TRIGGER, TRUNCATE_TRIGGER } TriggerRole;

/* Which of the source's triggers a row of pg_trigger is, if it is as we made it and still fires
 * always. */
TriggerRole working_trigger(const SourceSpec* spec, HeapTuple row, TupleDesc columns);

/* How the row trigger fires now: a TRIGGER_FIRES_*, or TRIGGER_DISABLED, also if it is gone. */
char trigger_state(const SourceSpec* spec);
