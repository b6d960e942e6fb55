#include "pg/source/key_names.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/source/reader.h"

#define LONGEST_SHOWN 120 /* bytes of a key */
#define HASHED_DIGITS 19

char* quoted_key(RkKey key) {
  int shown = pg_mbcliplen(key.text, (int)key.length, LONGEST_SHOWN);
  return psprintf("\"%.*s%s\"", shown, key.text, (size_t)shown < key.length ? "..." : "");
}

static bool is_text_key_role(const SourceSpec* table, Role role) {
  if (!has_role(table, role)) return false;
  AttrNumber column = get_attnum(table->relation, table->column[role]);
  if (column == InvalidAttrNumber) return false;
  Oid type = getBaseType(get_atttype(table->relation, column));
  if (roles[role].types == ID_ARRAY_COLUMN && type_is_array(type))
    return is_text_key_type(getBaseType(get_element_type(type)));
  return roles[role].types == ID_COLUMN && is_text_key_type(type);
}

bool has_text_keys(const SourceSpec* table) {
  for (int role = 0; role < ROLE_COUNT; role++)
    if (is_text_key_role(table, role)) return true;
  return false;
}

typedef struct KeySearch {
  int64 number;
  int wanted;
  List* found; /* distinct keys, as C strings */
  MemoryContext context;
} KeySearch;

static void search_row(Reader* reader) {
  KeySearch* search = reader->state;
  bool has_any = false;
  for (int role = 0; role < ROLE_COUNT; role++) {
    has_any |= reader->is_text_key[role];
    if (!reader->is_text_key[role] || !has_value(reader, role)) continue;
    char room[UUID_TEXT_LENGTH];
    RkKey key = key_text(value_of(reader, role), reader->type[role], room);
    if (hash_key(key).number != search->number) continue;
    if (search->found != NIL &&
        strcmp(linitial(search->found), pnstrdup(key.text, key.length)) == 0)
      continue;
    MemoryContext outer = MemoryContextSwitchTo(search->context);
    search->found = lappend(search->found, pnstrdup(key.text, key.length));
    MemoryContextSwitchTo(outer);
  }
  reader->is_done = !has_any || list_length(search->found) >= search->wanted;
}

static List* find_keys(const SourceSpec* spec, int64 number, int wanted) {
  if (spec->query == NULL && !has_text_keys(spec)) return NIL;
  SourceSpec* probe = copy_spec(spec);
  probe->is_probe = true;
  KeySearch search = {number, wanted, NIL, CurrentMemoryContext};
  read_source(probe, NULL, search_row, &search);
  return search.found;
}

static char* quoted(const char* key) { return quoted_key((RkKey){key, strlen(key)}); }

void check_number_is_of_one_key(const SourceSpec* spec, int64 number) {
  List* keys = find_keys(spec, number, 2);
  if (list_length(keys) < 2) return;
  ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
          errmsg("the keys %s and %s of %s have the same roadknn_id", quoted(linitial(keys)),
                 quoted(lsecond(keys)), spec_label(spec)),
          errhint("Change one of them, or register with another key column."));
}

/* A warning may recur in every statement, so recent answers are kept. A number's key cannot change,
 * but another role may have no right to see it. */
static const char* key_of_number(int64 number, List* specs) {
  static struct Known {
    int64 number;
    Oid user;
    char* key;
  } recent[64];
  struct Known* known = &recent[number % lengthof(recent)];
  if (known->number == number && known->user == GetUserId()) return known->key;

  ListCell* cell;
  foreach (cell, specs) {
    List* keys = find_keys(lfirst(cell), number, 1);
    if (keys == NIL) continue;
    char* key = MemoryContextStrdup(TopMemoryContext, quoted(linitial(keys)));
    if (known->key != NULL) pfree(known->key);
    *known = (struct Known){number, GetUserId(), key};
    return key;
  }
  return NULL;
}

static const char* next_hashed_number(const char* text, int64* number) {
  static const char digits[] = "0123456789";
  for (size_t length = 0; *text != '\0'; text += length) {
    text += strcspn(text, digits);
    length = strspn(text, digits);
    *number = length == HASHED_DIGITS ? strtoll(text, NULL, 10) : 0;
    if (*number >= LOWEST_HASHED_NUMBER) return text;
  }
  return NULL;
}

bool has_hashed_number(const char* message) {
  int64 number;
  return next_hashed_number(message, &number) != NULL;
}

char* name_keys(const char* message, List* specs) {
  StringInfoData named;
  initStringInfo(&named);
  int64 number;
  for (const char* at; (at = next_hashed_number(message, &number)) != NULL;) {
    const char* key = key_of_number(number, specs);
    appendBinaryStringInfo(&named, message,
                           (int)(at - message) + (key != NULL ? 0 : HASHED_DIGITS));
    if (key != NULL) appendStringInfoString(&named, key);
    message = at + HASHED_DIGITS;
  }
  appendStringInfoString(&named, message);
  return named.data;
}

void raise_core_error_about(List* specs) {
  RkError error = rk_error; /* reading the sources calls the core again */
  if (error.fault != RK_HOST)
    strlcpy(error.message, name_keys(error.message, specs), sizeof error.message);
  rk_error = error;
  raise_core_error();
}
