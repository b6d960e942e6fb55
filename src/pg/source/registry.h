/* roadknn_registrations. Like a catalog it is read as it is now, whatever the snapshot. */
#pragma once

#include "pg/source/spec.h"

/* Every registration, as a list of SourceSpec. Good until the next call of any function here. */
List* registry_all(void);

/* What a name means in a schema. `table` is the relation of that name there, which no other
 * table's registration may hide. */
const SourceSpec* registry_find(Oid schema, const char* name, Oid table);

const SourceSpec* registry_by_id(uint64 source);

/* The two registrations of a network with turn rules: each gives a copy of the other, or NULL. */
SourceSpec* registry_turns_of(const SourceSpec* network);
SourceSpec* registry_network_of(const SourceSpec* turns);

/* Copies of a table's registrations. */
List* registry_of_table(Oid relation);

/* Replaces the table's registration of the same name. */
void registry_store(const SourceSpec* spec);
void registry_delete(const SourceSpec* spec);

/* Whether the installed SQL, which may be older than this library, can store a role or an option.
 */
bool registry_has_column(const char* name);
