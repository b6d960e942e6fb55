/*
 * The options `matching` and `snappable`: column names, each with the values that it may have.
 *
 * They are compared here and not in SQL. One connection's reading serves all, so it must not depend
 * on that connection's search_path or settings.
 */
#pragma once

#include "pg/source/spec.h"

#include "executor/tuptable.h"

/* A filter that is NULL has no columns and passes every row. */
List* filter_columns(Jsonb* filter);

/* Checks a filter that a user gave, and returns it with each name as `columns` spells it. */
Jsonb* check_filter(const SourceSpec* spec, Jsonb* filter, TupleDesc columns);

Jsonb* rename_in_filter(Jsonb* filter, const char* from, const char* to);

/* The filter, ready for rows with these columns. */
List* bind_filter(const SourceSpec* spec, Jsonb* filter, TupleDesc columns);
bool row_matches(List* bound, TupleTableSlot* row);
