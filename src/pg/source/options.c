#include "pg/source/options.h"

#include <math.h>

#include "common/hashfn.h"
#include "utils/builtins.h"

const Option source_options[] = {
#define COLUMN(...)
#define OPTION(name, type, ...) {#name, OPTION_##type, offsetof(SourceSpec, name), __VA_ARGS__},
#include "pg/source/options.def"
#undef COLUMN
#undef OPTION
};
const int source_option_count = lengthof(source_options);

const RoleInfo roles[ROLE_COUNT] = {
#define COLUMN(role, name, types) [role] = {name, types},
#define OPTION(...)
#include "pg/source/options.def"
#undef COLUMN
#undef OPTION
};

#define FIELD(type) (*(type*)((const char*)spec + option->offset))

const Option* option_named(const char* name) {
  foreach_option (option)
    if (strcmp(option->name, name) == 0) return option;
  return NULL;
}

Role role_named(const char* name) {
  int role = 0;
  while (role < ROLE_COUNT && strcmp(roles[role].name, name) != 0) role++;
  return role;
}

static int choice_named(const Option* option, const char* name) {
  StringInfoData known;
  initStringInfo(&known);
  for (int i = 0; i < (int)lengthof(option->choices); i++) {
    if (option->choices[i] == NULL) continue;
    if (pg_strcasecmp(option->choices[i], name) == 0) return i;
    appendStringInfo(&known, "%s'%s'", known.len > 0 ? " or " : "", option->choices[i]);
  }
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg("unknown %s \"%s\"", option->name, name), errhint("It is %s.", known.data));
}

void set_option(SourceSpec* spec, const Option* option, NullableDatum given) {
  switch (option->type) {
    case OPTION_FLAG:
      FIELD(bool) = given.isnull ? option->unset != 0 : DatumGetBool(given.value);
      break;
    case OPTION_INTEGER:
      FIELD(int32) = given.isnull ? (int32)option->unset : DatumGetInt32(given.value);
      break;
    case OPTION_NUMBER:
      FIELD(double) = given.isnull ? option->unset : DatumGetFloat8(given.value);
      break;
    case OPTION_CHOICE:
      FIELD(int32) = given.isnull ? 0 : choice_named(option, TextDatumGetCString(given.value));
      break;
    case OPTION_JSON:
    case OPTION_FILTER:
      FIELD(Jsonb*) = given.isnull ? NULL : DatumGetJsonbPCopy(given.value);
      break;
    case OPTION_TABLE:
      FIELD(TableOption) =
          (TableOption){!given.isnull, given.isnull ? InvalidOid : DatumGetObjectId(given.value)};
      break;
  }
}

void check_option(const Option* option, Datum value) {
  const char* rule = NULL;
  if (option->type == OPTION_INTEGER && DatumGetInt32(value) < 0)
    rule = "not be negative";
  else if (option->type == OPTION_NUMBER && !(DatumGetFloat8(value) >= 0))
    rule = "not be negative or NaN";
  else if (option->must_be_finite && isinf(DatumGetFloat8(value)))
    rule = "be finite";
  else if (!isinf(DatumGetFloat8(value)) && DatumGetFloat8(value) > 1e270 &&
           option->is_added_to_costs)
    rule = "be at most 1e270";
  else if (option->must_be_positive && DatumGetFloat8(value) == 0)
    rule = "be positive";
  if (rule != NULL)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s must %s", option->name, rule));
}

NullableDatum get_option(const SourceSpec* spec, const Option* option) {
  const NullableDatum null = {.isnull = true};
  bool may_omit = !option->shown_for_networks || spec->kind != SOURCE_NETWORK;
  switch (option->type) {
    case OPTION_FLAG:
      return (NullableDatum){BoolGetDatum(FIELD(bool)), may_omit && FIELD(bool) == option->unset};
    case OPTION_INTEGER:
      return (NullableDatum){Int32GetDatum(FIELD(int32)),
                             may_omit && FIELD(int32) == option->unset};
    case OPTION_NUMBER:
      return (NullableDatum){Float8GetDatum(FIELD(double)),
                             may_omit && FIELD(double) == option->unset};
    case OPTION_CHOICE:
      if (FIELD(int32) == 0) return null;
      return (NullableDatum){CStringGetTextDatum(option->choices[FIELD(int32)]), false};
    case OPTION_JSON:
    case OPTION_FILTER:
      return (NullableDatum){PointerGetDatum(FIELD(Jsonb*)), FIELD(Jsonb*) == NULL};
    case OPTION_TABLE:
      return (NullableDatum){ObjectIdGetDatum(FIELD(TableOption).relation),
                             !FIELD(TableOption).is_set};
  }
  return null;
}

Jsonb** jsonb_field(const SourceSpec* spec, const Option* option) {
  return option->type == OPTION_JSON || option->type == OPTION_FILTER ? &FIELD(Jsonb*) : NULL;
}

static uint64 mix(uint64 hash, const void* bytes, size_t size) {
  return hash_bytes_extended(bytes, (int)size, hash);
}

uint64 hash_options(const SourceSpec* spec, uint64 seed) {
  uint64 hash = mix(seed, &spec->kind, sizeof spec->kind);
  for (int role = 0; role < ROLE_COUNT; role++)
    hash = mix(hash, spec->column[role], strlen(spec->column[role]) + 1);

  foreach_option (option) {
    NullableDatum held = get_option(spec, option);
    if (held.isnull || option->is_informative) continue;
    hash = mix(hash, option->name, strlen(option->name));
    if (option->type == OPTION_NUMBER)
      hash = mix(hash, &FIELD(double), sizeof(double));
    else if (option->type == OPTION_CHOICE || jsonb_field(spec, option) != NULL)
      hash = mix(hash, DatumGetPointer(held.value), VARSIZE(DatumGetPointer(held.value)));
    else
      hash = mix(hash, &held.value, sizeof held.value);
  }
  return hash;
}
