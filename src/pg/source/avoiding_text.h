/*
 * The text that roadknn_avoiding() returns: a network's name or query, after any number of
 *
 *   avoiding edges {4,17} of
 *   avoiding area 0103000020E610... of
 *
 * The ids and the hexadecimal EWKB are parsed here as data, and never become part of a query.
 */
#pragma once

#include "pg/support/core.h"

#include "lib/stringinfo.h"

typedef struct Avoided {
  int64* ids;
  size_t id_count;
  List* areas; /* a bytea of EWKB for each */
} Avoided;

/* Each adds one of the prefixes. */
void append_avoided_edges(StringInfo text, const int64* ids, size_t count);
void append_avoided_area(StringInfo text, const bytea* ewkb);

/* The text after its prefixes, which is `text` itself if it has none. */
const char* open_network_name(const char* text);

Avoided parse_avoided(const char* text);
