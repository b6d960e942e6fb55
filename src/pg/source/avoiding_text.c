#include "pg/source/avoiding_text.h"

#include <errno.h>

#include "miscadmin.h"
#include "utils/builtins.h"

#define EDGES_START "avoiding edges {"
#define EDGES_END "} of "
#define AREA_START "avoiding area 0" /* EWKB opens with its byte order, 00 or 01 */
#define AREA_END " of "

void append_avoided_edges(StringInfo text, const int64* ids, size_t count) {
  appendStringInfoString(text, EDGES_START);
  for (size_t i = 0; i < count; i++)
    appendStringInfo(text, "%s" INT64_FORMAT, i > 0 ? "," : "", ids[i]);
  appendStringInfoString(text, EDGES_END);
}

void append_avoided_area(StringInfo text, const bytea* ewkb) {
  appendBinaryStringInfo(text, AREA_START, strlen(AREA_START) - 1);
  enlargeStringInfo(text, 2 * (int)VARSIZE_ANY_EXHDR(ewkb));
  text->len += (int)hex_encode(VARDATA_ANY(ewkb), VARSIZE_ANY_EXHDR(ewkb), text->data + text->len);
  appendStringInfoString(text, AREA_END);
}

static void malformed(void) {
  ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
          errmsg("the network starts like a result of roadknn_avoiding, but is not one"),
          errhint("Pass that function's result as it is."));
}

static bool starts_with(const char* text, const char* start) {
  return strncmp(text, start, strlen(start)) == 0;
}

typedef struct Prefix {
  bool is_area;
  const char *start, *end; /* of its ids or its EWKB */
} Prefix;

/* If *text starts with a prefix, moves it past that. */
static bool next_prefix(const char** text, Prefix* prefix) {
  prefix->is_area = starts_with(*text, AREA_START);
  if (!prefix->is_area && !starts_with(*text, EDGES_START)) return false;
  prefix->start = *text + (prefix->is_area ? strlen(AREA_START) - 1 : strlen(EDGES_START));
  prefix->end =
      prefix->start + strspn(prefix->start, prefix->is_area ? "0123456789abcdef" : "0123456789,-");
  const char* end = prefix->is_area ? AREA_END : EDGES_END;
  if (!starts_with(prefix->end, end)) malformed();
  *text = prefix->end + strlen(end);
  return true;
}

const char* open_network_name(const char* text) {
  for (Prefix prefix; next_prefix(&text, &prefix);) CHECK_FOR_INTERRUPTS();
  return text;
}

static void parse_ids(Prefix prefix, Avoided* avoided) {
  for (const char* at = prefix.start; at < prefix.end;) {
    char* end;
    errno = 0;
    avoided->ids[avoided->id_count++] = strtoll(at, &end, 10);
    if (errno != 0 || end == at || (end != prefix.end && *end != ',')) malformed();
    at = end + 1;
  }
}

static bytea* parse_area(Prefix prefix) {
  size_t digits = prefix.end - prefix.start;
  if (digits % 2 != 0) malformed();
  bytea* ewkb = palloc(VARHDRSZ + digits / 2);
  SET_VARSIZE(ewkb, VARHDRSZ + hex_decode(prefix.start, digits, VARDATA(ewkb)));
  return ewkb;
}

Avoided parse_avoided(const char* text) {
  size_t most_ids = 0; /* each is followed by a comma or a brace */
  for (const char* at = text; *at != '\0'; at++) most_ids += *at == ',' || *at == '}' ? 1 : 0;
  Avoided avoided = {palloc_extended((most_ids + 1) * sizeof(int64), MCXT_ALLOC_HUGE)};
  for (Prefix prefix; next_prefix(&text, &prefix);) {
    CHECK_FOR_INTERRUPTS();
    if (prefix.is_area)
      avoided.areas = lappend(avoided.areas, parse_area(prefix));
    else
      parse_ids(prefix, &avoided);
  }
  return avoided;
}
