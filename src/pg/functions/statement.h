/*
 * What one run of the executor has loaded. All the calls in it share each source, so names, rights
 * and freshness are checked once, and an unregistered table is read once.
 */
#pragma once

#include "pg/source/spec.h"

typedef struct Statement Statement;

/* The statement that runs in `context`: a function's fn_mcxt, or an executor's es_query_cxt. It is
 * made on first use, and ends when that memory is reset. */
Statement* statement_in(MemoryContext context);

/*
 * PL/pgSQL keeps a scalar expression's state from one statement to the next, so a scalar function
 * calls this each time. It forgets the sources, and returns a new number, if the statement is new.
 */
uint64 statement_refresh(Statement* statement);

/*
 * Each loads its sources if the statement has not yet, and gives the caller an object to free.
 * statement_network() returns the network's spec_id(), which is 0 if it is not registered.
 */
uint64 statement_network(Statement* statement, const char* name, RkNetwork** out);
void statement_poi_index(Statement* statement, const char* network, const char* pois,
                         const char* noun, RkPoiIndex** out);

/* As statement_network(), but if streets were edited it reads the table anew, for everybody. */
uint64 statement_unedited_network(Statement* statement, const char* name, RkNetwork** out);

/* If `network` comes from roadknn_avoiding, moves an index of POIs there from the open network. */
void statement_apply_avoiding(Statement* statement, const char* network, RkPoiIndex** index);

/* True only the first time, so that a statement warns just once of places off the network. */
bool statement_may_warn(Statement* statement);

/* For places that are streamed from a source, and not loaded: lets the next function find their
 * keys. */
void statement_note_places(Statement* statement, const char* name);

/* The message, with the user's own key for each id of the statement's sources that stands for one.
 */
char* statement_name_keys(Statement* statement, const char* message);
