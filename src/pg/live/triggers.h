/* The two triggers that tie a registered table to the change log. */
#pragma once

#include "pg/source/spec.h"

#include "access/htup.h"

/* False for views and foreign tables, which have no triggers that see every change. */
bool can_have_triggers(Oid relation);

/* Creates or replaces the triggers as ENABLE ALWAYS, so that logical replication fires them too. */
void create_triggers(const SourceSpec* spec);
void drop_triggers(const SourceSpec* spec);

/*
 * ALTER TABLE ... ENABLE TRIGGER turns an ENABLE ALWAYS trigger into an ordinary one. This turns
 * ours back, on one table or partition.
 */
void fire_always(Oid table);

typedef enum TriggerRole { NOT_OURS, ROW_TRIGGER, TRUNCATE_TRIGGER } TriggerRole;

/*
 * Tells which of the source's two triggers a row of pg_trigger is. One that has been altered or
 * disabled is NOT_OURS.
 */
TriggerRole working_trigger(const SourceSpec* spec, HeapTuple row, TupleDesc columns);

/* How the row trigger fires now: a TRIGGER_FIRES_*, or TRIGGER_DISABLED, also if it is gone. */
char trigger_state(const SourceSpec* spec);

/* The tokens in the names of the table's roadknn triggers that belong to no registration. A dump of
 * one table, or of the schema alone, restores triggers without their registration. */
List* leftover_tokens(Oid table);
