/* From the text that a user gives to the source that it names. */
#pragma once

#include "pg/source/spec.h"

/* Whether the text starts as a query does. */
bool is_query(const char* text);

/* The parts of a possibly qualified and quoted name. What is not such a name is taken literally. */
List* parse_name(const char* text);

/* The table that a name means, through a registration or not; InvalidOid if there is none. */
Oid find_source(const char* text, const SourceSpec** registration);

/* The source, with its table locked and the caller's right to read it checked. */
SourceSpec* resolve_source(const char* text, SourceKind kind, const char* noun);

/* The same for a network's table of turns. NULL if the network is registered without one. */
SourceSpec* resolve_turns(const SourceSpec* network);

/* Whether the caller has SELECT on every column that is read. */
bool may_read(const SourceSpec* spec);
void check_read_rights(const SourceSpec* spec);
void check_is_readable_relation(Oid relation);
