/*
 * Users' keys, and the numbers that stand for them. An integer is its own number. A text or a uuid
 * is hashed, by the function that users know as roadknn_id. Types are base types, never domains.
 */
#pragma once

#include "pg/support/core.h"

/* Hashed numbers start here, above every integer of up to 18 digits. */
#define LOWEST_HASHED_NUMBER (INT64CONST(1) << 62)

/* A string type or uuid. */
bool is_text_key_type(Oid type);
bool is_key_type(Oid type);
bool is_key_array_type(Oid type);

/* A text key as it is hashed: a uuid in lower case with hyphens, a char(n) without its padding. */
enum { UUID_TEXT_LENGTH = 36 };
RkKey key_text(Datum value, Oid type, char room[UUID_TEXT_LENGTH]);

typedef struct KeyHash {
  int64 number;
  uint32 check; /* a second hash, which tells two keys with one number apart */
} KeyHash;

KeyHash hash_key(RkKey key);

/* False only for a number that is not whole or does not fit a bigint. */
bool key_number(Datum value, Oid type, int64* number);

/* The opposite of key_text(). */
Datum key_datum(RkKey key, Oid type);

/* The key of a POI that a search has returned, if the POIs are registered and have text keys. */
Datum key_of_poi(RkPoiIndex* poi_index, int64 id, Oid type);

/* The hashes of all keys of one reading. Start with zeros; it grows in `context`. */
typedef struct KeyHashes {
  KeyHash* all;
  size_t count, capacity;
} KeyHashes;

void add_key_hash(KeyHashes* hashes, KeyHash hash, MemoryContext context);

/* The numbers (int64*) that two different keys seem to share. Rarely, one is a false alarm. */
List* shared_numbers(const KeyHashes* hashes);
