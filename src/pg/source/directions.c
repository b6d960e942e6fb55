#include "pg/source/directions.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/numeric.h"

#include "pg/source/fields.h"

static Oneway oneway_word(const char* word) {
  static const struct {
    const char* word;
    Oneway meaning;
  } words[] = {
      {"yes", ONEWAY_FORWARD},
      {"true", ONEWAY_FORWARD},
      {"1", ONEWAY_FORWARD},
      {"y", ONEWAY_FORWARD},
      {"ft", ONEWAY_FORWARD},
      {"forward", ONEWAY_FORWARD},
      {"-1", ONEWAY_BACKWARD},
      {"reverse", ONEWAY_BACKWARD},
      {"reversed", ONEWAY_BACKWARD},
      {"tf", ONEWAY_BACKWARD},
      {"backward", ONEWAY_BACKWARD},
      {"", ONEWAY_NO},
      {"no", ONEWAY_NO},
      {"false", ONEWAY_NO},
      {"0", ONEWAY_NO},
      {"n", ONEWAY_NO},
      {"b", ONEWAY_NO},
      {"both", ONEWAY_NO},
      {"reversible", ONEWAY_NO},
      {"alternating", ONEWAY_NO},
      {"unknown", ONEWAY_NO},
  };

  /* Only case tells Geofabrik's From and To from PostgreSQL's own false and true. */
  if (strcmp(word, "F") == 0 || strcmp(word, "t") == 0) return ONEWAY_FORWARD;
  if (strcmp(word, "T") == 0) return ONEWAY_BACKWARD;
  if (strcmp(word, "f") == 0) return ONEWAY_NO;
  for (size_t i = 0; i < lengthof(words); i++)
    if (pg_strcasecmp(word, words[i].word) == 0) return words[i].meaning;
  return ONEWAY_UNKNOWN;
}

static Oneway usual_meaning(Datum value, Oid type) {
  if (type == BOOLOID) return DatumGetBool(value) ? ONEWAY_FORWARD : ONEWAY_NO;
  if (!is_number_type(type)) return oneway_word(trimmed(value_as_text(value, type)));
  double number = number_value(value, type);
  if (number == 0) return ONEWAY_NO;
  return number == 1 ? ONEWAY_FORWARD : number == -1 ? ONEWAY_BACKWARD : ONEWAY_UNKNOWN;
}

typedef struct Code {
  Oneway meaning;
  const char *text, *folded; /* both NULL for null */
  double number;             /* NaN if it is not one */
} Code;

char* folded_word(const char* word) {
  char* folded = palloc(strlen(word) + 1);
  char* end = folded;
  for (const char* at = word; *at != '\0'; at++)
    if (*at != ' ' && *at != '_' && (*at != '-' || at == word))
      *end++ = (char)pg_ascii_tolower(*at);
  *end = '\0';
  return folded;
}

static void malformed_codes(const char* detail) {
  ereport(
      ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
      errmsg(
          "oneway_values must list codes under \"forward\", \"backward\", \"both\" or \"closed\""),
      errdetail("%s", detail),
      errhint("For example: '{\"forward\": [4], \"backward\": [3], \"both\": [2]}'."));
}

static List* add_code(List* codes, Oneway meaning, const JsonbValue* value) {
  Code* code = palloc(sizeof *code);
  *code = (Code){meaning, NULL, NULL, NAN};
  if (value->type == jbvString)
    code->text = trimmed(pnstrdup(value->val.string.val, value->val.string.len));
  else if (value->type == jbvNumeric)
    code->text = numeric_normalize(value->val.numeric);
  else if (value->type == jbvBool)
    code->text = value->val.boolean ? "true" : "false";
  else if (value->type != jbvNull)
    malformed_codes("A code is a string, a number, a boolean or null.");

  const char* shown = code->text != NULL ? code->text : "null";
  if (code->text != NULL) {
    char* end;
    double number = strtod(code->text, &end);
    if (end != code->text && *end == '\0') code->number = number;
    code->folded = folded_word(code->text);
  }
  ListCell* cell;
  foreach (cell, codes) {
    const Code* other = lfirst(cell);
    if (other->meaning != meaning && strcmp(other->text != NULL ? other->text : "null", shown) == 0)
      malformed_codes(psprintf("The code \"%s\" has two meanings.", shown));
  }
  return lappend(codes, code);
}

static Oneway meaning_named(const JsonbValue* key) {
  static const char* const names[] = {[ONEWAY_NO] = "both",
                                      [ONEWAY_FORWARD] = "forward",
                                      [ONEWAY_BACKWARD] = "backward",
                                      [ONEWAY_CLOSED] = "closed"};
  const char* name = pnstrdup(key->val.string.val, key->val.string.len);
  for (size_t meaning = 0; meaning < lengthof(names); meaning++)
    if (strcmp(name, names[meaning]) == 0) return meaning;
  malformed_codes(psprintf("It has \"%s\".", name));
  return ONEWAY_UNKNOWN;
}

List* bind_oneway_codes(Jsonb* values) {
  const uint32 most_codes = 1000;
  if (values == NULL) return NIL;
  if (!JB_ROOT_IS_OBJECT(values)) malformed_codes("It is not a JSON object.");
  List* codes = NIL;
  Oneway meaning = ONEWAY_UNKNOWN;
  JsonbIterator* iterator = JsonbIteratorInit(&values->root);
  JsonbValue value;
  for (JsonbIteratorToken token;
       (token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE;) {
    if (token == WJB_KEY) meaning = meaning_named(&value);
    if (token != WJB_VALUE) continue;
    if (value.type != jbvBinary || !JsonContainerIsArray(value.val.binary.data)) {
      codes = add_code(codes, meaning, &value);
      continue;
    }
    uint32 count = JsonContainerSize(value.val.binary.data);
    if (list_length(codes) + count > most_codes)
      malformed_codes(psprintf("It has more than the limit of %u codes.", most_codes));
    for (uint32 i = 0; i < count; i++)
      codes = add_code(codes, meaning, getIthJsonbValueFromContainer(value.val.binary.data, i));
  }
  if (codes == NIL) malformed_codes("It has no code.");
  return codes;
}

Oneway oneway_of_null(List* codes) {
  ListCell* cell;
  foreach (cell, codes)
    if (((const Code*)lfirst(cell))->text == NULL) return ((const Code*)lfirst(cell))->meaning;
  return ONEWAY_NO;
}

/* The exact spelling wins, so that f and F can differ. */
static Oneway meaning_of_word(List* codes, const char* word) {
  for (int exact = 1; exact >= 0; exact--) {
    const char* sought = exact ? word : folded_word(word);
    ListCell* cell;
    foreach (cell, codes) {
      const Code* code = lfirst(cell);
      if (code->text != NULL && strcmp(exact ? code->text : code->folded, sought) == 0)
        return code->meaning;
    }
  }
  return word[0] == '\0' ? oneway_of_null(codes) : ONEWAY_UNKNOWN;
}

Oneway oneway_value(List* codes, Datum value, Oid type) {
  if (codes == NIL) return usual_meaning(value, type);
  if (type == BOOLOID) return meaning_of_word(codes, DatumGetBool(value) ? "true" : "false");
  if (!is_number_type(type)) return meaning_of_word(codes, trimmed(value_as_text(value, type)));
  double number = number_value(value, type);
  ListCell* cell;
  foreach (cell, codes)
    if (((const Code*)lfirst(cell))->number == number) return ((const Code*)lfirst(cell))->meaning;
  return ONEWAY_UNKNOWN;
}
