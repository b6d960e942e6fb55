#include "pg/source/keys.h"

#include "catalog/namespace.h"
#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/parse_coerce.h"
#include "port/pg_bitutils.h"
#include "port/pg_bswap.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/uuid.h"

#include "pg/source/fields.h"

bool is_text_key_type(Oid type) {
  if (type == TEXTOID || type == UUIDOID || type == VARCHAROID) return true;
  return !is_number_type(type) && TypeCategory(type) == TYPCATEGORY_STRING;
}

bool is_key_type(Oid type) { return is_number_type(type) || is_text_key_type(type); }

bool is_key_array_type(Oid type) {
  Oid element = get_element_type(type);
  return OidIsValid(element) && is_key_type(getBaseType(element));
}

static RkKey uuid_text(const pg_uuid_t* uuid, char room[UUID_TEXT_LENGTH]) {
  static const uint8 places[UUID_LEN] = {0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34};
  static const char digits[] = "0123456789abcdef";
  room[8] = room[13] = room[18] = room[23] = '-';
  for (int i = 0; i < UUID_LEN; i++) {
    room[places[i]] = digits[uuid->data[i] >> 4];
    room[places[i] + 1] = digits[uuid->data[i] & 15];
  }
  return (RkKey){room, UUID_TEXT_LENGTH};
}

RkKey key_text(Datum value, Oid type, char room[UUID_TEXT_LENGTH]) {
  if (type == UUIDOID) return uuid_text(DatumGetUUIDP(value), room);
  if (type != TEXTOID && type != VARCHAROID && type != BPCHAROID) {
    const char* string = value_as_text(value, type);
    return (RkKey){string, strlen(string)};
  }
  const text* string = DatumGetTextPP(value);
  RkKey key = {VARDATA_ANY(string), VARSIZE_ANY_EXHDR(string)};
  while (type == BPCHAROID && key.length > 0 && key.text[key.length - 1] == ' ') key.length--;
  return key;
}

/* Whether the text is an integer of up to 18 digits, exactly as PostgreSQL would write it. */
static bool is_plain_integer(RkKey key, int64* number) {
  size_t start = key.length > 0 && key.text[0] == '-' ? 1 : 0;
  if (key.length == start || key.length - start > 18) return false;
  if (key.text[start] == '0' && key.length > 1) return false;
  int64 sum = 0;
  for (size_t i = start; i < key.length; i++) {
    if (key.text[i] < '0' || key.text[i] > '9') return false;
    sum = 10 * sum + (key.text[i] - '0');
  }
  *number = start == 1 ? -sum : sum;
  return true;
}

/* A key that has no form in UTF-8 is hashed as it is, since a trigger must not fail on it. */
static RkKey in_utf8(RkKey key) {
  size_t ascii = 0;
  while (ascii < key.length && !IS_HIGHBIT_SET(key.text[ascii])) ascii++;
  if (ascii == key.length) return key;
  Oid conversion = FindDefaultConversion(PG_CATALOG_NAMESPACE, GetDatabaseEncoding(), PG_UTF8);
  size_t room = key.length * MAX_CONVERSION_GROWTH + 1;
  if (!OidIsValid(conversion) || !AllocSizeIsValid(room)) return key;
  char* utf8 = palloc(room);
  int converted = pg_do_encoding_conversion_buf(
      conversion, GetDatabaseEncoding(), PG_UTF8, (unsigned char*)unconstify(char*, key.text),
      (int)key.length, (unsigned char*)utf8, (int)room, true);
  return converted == (int)key.length ? (RkKey){utf8, strlen(utf8)} : key;
}

/* Up to eight bytes, the first of them lowest. */
static inline uint64 eight_bytes(const char* bytes, size_t left) {
  uint64 word = 0;
  if (left < sizeof word) {
    while (left-- > 0) word = word << 8 | (uint8)bytes[left];
    return word;
  }
  memcpy(&word, bytes, sizeof word);
#ifdef WORDS_BIGENDIAN
  word = pg_bswap64(word);
#endif
  return word;
}

/* Users store and index these numbers, so this must never change. Each step is one of SplitMix64.
 */
KeyHash hash_key(RkKey key) {
  KeyHash hash = {0};
  if (is_plain_integer(key, &hash.number)) return hash;
  if (unlikely(GetDatabaseEncoding() != PG_UTF8)) key = in_utf8(key);

  uint64 state = key.length, check = 0;
  for (size_t at = 0; at < key.length; at += sizeof(uint64)) {
    check += state;
    state = (state ^ eight_bytes(key.text + at, key.length - at)) + UINT64CONST(0x9e3779b97f4a7c15);
    state = (state ^ state >> 30) * UINT64CONST(0xbf58476d1ce4e5b9);
    state = (state ^ state >> 27) * UINT64CONST(0x94d049bb133111eb);
    state ^= state >> 31;
  }
  return (KeyHash){(int64)(state >> 2) | LOWEST_HASHED_NUMBER, (uint32)(check + state)};
}

bool key_number(Datum value, Oid type, int64* number) {
  if (is_number_type(type)) return integer_value(value, type, number);
  char room[UUID_TEXT_LENGTH];
  *number = hash_key(key_text(value, type, room)).number;
  return true;
}

Datum key_datum(RkKey key, Oid type) {
  if (type == TEXTOID || type == VARCHAROID || type == BPCHAROID)
    return PointerGetDatum(cstring_to_text_with_len(key.text, (int)key.length));
  Oid input, parameter;
  getTypeInputInfo(type, &input, &parameter);
  return OidInputFunctionCall(input, pnstrdup(key.text, key.length), parameter, -1);
}

Datum key_of_poi(RkPoiIndex* poi_index, int64 id, Oid type) {
  RkKey key = rk_poi_index_key(poi_index, id);
  if (key.text == NULL) elog(ERROR, "POI " INT64_FORMAT " has no key", id);
  return key_datum(key, type);
}

void add_key_hash(KeyHashes* hashes, KeyHash hash, MemoryContext context) {
  if (hash.number < LOWEST_HASHED_NUMBER) return;
  if (unlikely(hashes->count == hashes->capacity)) {
    hashes->capacity = Max(256, 2 * hashes->capacity);
    size_t bytes = hashes->capacity * sizeof hash;
    hashes->all = hashes->all != NULL ? repalloc_huge(hashes->all, bytes)
                                      : MemoryContextAlloc(context, bytes);
  }
  hashes->all[hashes->count++] = hash;
}

/* The low bits of a number choose its slot, which holds its high bits and the check. */
List* shared_numbers(const KeyHashes* hashes) {
  if (hashes->count < 2) return NIL;
  const size_t ahead = 16;
  size_t mask = pg_nextpower2_size_t(hashes->count + hashes->count / 8 + 1) - 1;
  uint64* slots = palloc_extended((mask + 1) * sizeof *slots, MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
  List* shared = NIL;
  for (size_t i = 0; i < hashes->count; i++) {
    CHECK_FOR_INTERRUPTS();
    if (i + ahead < hashes->count) __builtin_prefetch(&slots[hashes->all[i + ahead].number & mask]);
    KeyHash* hash = &hashes->all[i];
    uint64 high = (uint64)hash->number >> 23, entry = high << 24 | (hash->check & 0xffffff);
    size_t at = hash->number & mask;
    for (; slots[at] != 0 && slots[at] != entry; at = (at + 1) & mask)
      if (unlikely(slots[at] >> 24 == high)) shared = lappend(shared, &hash->number);
    slots[at] = entry;
  }
  pfree(slots);
  return shared;
}

static Datum number_of_argument(FunctionCallInfo fcinfo, Oid type) {
  int64 number;
  key_number(PG_GETARG_DATUM(0), type, &number);
  PG_RETURN_INT64(number);
}

PG_FUNCTION_INFO_V1(roadknn_id_of_text);
Datum roadknn_id_of_text(PG_FUNCTION_ARGS) { return number_of_argument(fcinfo, TEXTOID); }

PG_FUNCTION_INFO_V1(roadknn_id_of_uuid);
Datum roadknn_id_of_uuid(PG_FUNCTION_ARGS) { return number_of_argument(fcinfo, UUIDOID); }
