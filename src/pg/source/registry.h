/*
 * Reads and writes roadknn_registrations. As with a system catalog, a reader sees the latest
 * committed rows, whatever its statement's snapshot.
 */
#pragma once

#include "pg/source/spec.h"

/*
 * Every registration, as a list of SourceSpec. The next call of any function here may free it, so
 * use copy_spec() on what must last. That holds for every const result below.
 */
List* registry_all(void);

/*
 * The registration that has this name in the schema, or NULL. `table` is the relation of the same
 * name there, if any. Then only its own registrations count, so that another table's cannot hide
 * it.
 */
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

/* Whether the installed SQL, which may be older than the library, can store a role or option. */
bool registry_has_column(const char* name);
