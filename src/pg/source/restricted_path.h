/*
 * A restore and postgres_fdw take all of the user's schemas out of search_path, and from PostgreSQL
 * 17 so does creating or refreshing a materialized view. The tables in a view's FROM clause are
 * stored by OID and survive that. Our sources are text, and 'ways' would no longer be found.
 */
#pragma once

#include "pg/source/spec.h"

/*
 * Under such a search_path, the table that a name without a schema must mean: the only one in the
 * database that has the name or is registered under it. Otherwise InvalidOid.
 *
 * The table must belong to the current role or to a superuser. Anybody else could have planted it,
 * to have a view's code run with the rights of whoever restores.
 */
Oid find_without_search_path(const char* name, const SourceSpec** registration);
