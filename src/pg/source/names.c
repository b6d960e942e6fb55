#include "pg/source/names.h"

#include <ctype.h>

#include "access/relation.h"
#include "catalog/namespace.h"
#include "catalog/objectaddress.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "storage/lmgr.h"
#include "storage/sinval.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/varlena.h"

#include "pg/source/registry.h"
#include "pg/source/restricted_path.h"
#include "pg/support/postgis.h"

static const char* skip_blanks_and_comments(const char* at) {
  for (const char* end = at; end != NULL;) {
    for (at = end; scanner_isspace(*at);) at++;
    end = NULL;
    if (strncmp(at, "--", 2) == 0) end = strchr(at, '\n');
    if (strncmp(at, "/*", 2) == 0 && strstr(at + 2, "*/") != NULL) end = strstr(at + 2, "*/") + 2;
  }
  return at;
}

bool is_query(const char* text) {
  static const char* const keywords[] = {"select", "with", "values", "table"};
  text = skip_blanks_and_comments(text);
  for (size_t i = 0; i < lengthof(keywords); i++) {
    size_t length = strlen(keywords[i]);
    if (pg_strncasecmp(text, keywords[i], length) != 0) continue;
    unsigned char next = text[length];
    return next != '\0' && !isalnum(next) && !IS_HIGHBIT_SET(next) && strchr("_$.", next) == NULL;
  }
  return *text == '(';
}

List* parse_name(const char* text) {
  List* parts;
  if (SplitIdentifierString(pstrdup(text), '.', &parts) && parts != NIL && list_length(parts) <= 2)
    return parts;
  char* literal = pstrdup(text);
  truncate_identifier(literal, (int)strlen(literal), false);
  return list_make1(literal);
}

/* fetch_search_path() would create the temporary schema if the path starts with it, which a standby
 * or a parallel worker cannot do. */
static List* search_path(void) {
  Oid temporary, toast;
  GetTempNamespaceState(&temporary, &toast);
  if (OidIsValid(temporary)) return fetch_search_path(true);

  int count = fetch_search_path_array(NULL, 0);
  Oid* path = palloc(count * sizeof *path);
  fetch_search_path_array(path, count);
  List* schemas = NIL;
  for (int i = 0; i < count; i++) schemas = lappend_oid(schemas, path[i]);
  return schemas;
}

Oid find_source(const char* text, const SourceSpec** registration) {
  List* parts = parse_name(text);
  const char* name = llast(parts);
  List* schemas = list_length(parts) == 2
                      ? list_make1_oid(LookupExplicitNamespace(linitial(parts), true))
                      : search_path();

  ListCell* cell;
  foreach (cell, schemas) {
    Oid table = get_relname_relid(name, lfirst_oid(cell));
    *registration = registry_find(lfirst_oid(cell), name, table);
    if (*registration != NULL) return (*registration)->relation;
    if (OidIsValid(table)) return table;
  }
  *registration = NULL;
  return list_length(parts) == 1 ? find_without_search_path(name, registration) : InvalidOid;
}

void check_is_readable_relation(Oid relation) {
  char kind = get_rel_relkind(relation);
  if (kind == '\0')
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("relation with OID %u does not exist", relation));
  if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
      kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
    ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
            errmsg("\"%s\" is not a table or a view", get_rel_name(relation)));
}

static void deny(Oid relation) {
  aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(get_rel_relkind(relation)),
                 get_rel_name(relation));
}

bool may_read(const SourceSpec* spec) {
  if (pg_class_aclcheck(spec->relation, GetUserId(), ACL_SELECT) == ACLCHECK_OK) return true;
  List* columns = used_columns(spec);
  ListCell* cell;
  foreach (cell, columns) {
    AttrNumber column = get_attnum(spec->relation, lfirst(cell));
    if (column == InvalidAttrNumber ||
        pg_attribute_aclcheck(spec->relation, column, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
      return false;
  }
  return true;
}

/* An answer from the cache runs no SELECT, so PostgreSQL would not check the rights itself. */
void check_read_rights(const SourceSpec* spec) {
  if (!may_read(spec)) deny(spec->relation);
}

/* Looks the name up again if the table may have been renamed or dropped during the wait. */
static Oid find_and_lock(const char* text, const SourceSpec** registration) {
  for (;;) {
    uint64 invalidations = SharedInvalidMessageCounter;
    Oid relation = find_source(text, registration);
    if (!OidIsValid(relation)) return InvalidOid;
    LockRelationOid(relation, AccessShareLock);
    if (invalidations == SharedInvalidMessageCounter) return relation;
    UnlockRelationOid(relation, AccessShareLock);
  }
}

SourceSpec* resolve_source(const char* text, SourceKind kind, const char* noun) {
  SourceSpec* spec = new_spec(kind, noun);
  if (is_query(text)) {
    spec->query = pstrdup(text);
    return spec;
  }

  const SourceSpec* registration;
  spec->relation = find_and_lock(text, &registration);
  if (!OidIsValid(spec->relation) && looks_like_geometry(text))
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("a geometry cannot be the %s", spec->noun),
            errhint("Check the order of the arguments. This one names a table or holds a query."));
  if (!OidIsValid(spec->relation))
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("%s \"%s\" does not exist", spec->noun, text),
            errhint("Give a registered name, a table, a view or a SELECT. Names with capitals "
                    "need double quotes."));

  if (registration != NULL && registration->kind == kind) {
    noun = spec->noun;
    spec = copy_spec(registration);
    spec->noun = noun;
    check_read_rights(spec);
    return spec;
  }

  strlcpy(spec->name, get_rel_name(spec->relation), NAMEDATALEN);
  if (registration != NULL && strcmp(registration->name, spec->name) != 0)
    ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
            errmsg("\"%s\" is registered as a %s, so it cannot be the %s", registration->name,
                   registration->noun, spec->noun));
  check_is_readable_relation(spec->relation);
  if (pg_class_aclcheck(spec->relation, GetUserId(), ACL_SELECT) != ACLCHECK_OK &&
      pg_attribute_aclcheck_all(spec->relation, GetUserId(), ACL_SELECT, ACLMASK_ANY) !=
          ACLCHECK_OK)
    deny(spec->relation);

  Relation table = relation_open(spec->relation, NoLock);
  choose_columns(spec, RelationGetDescr(table), NULL);
  relation_close(table, NoLock);
  return spec;
}

SourceSpec* resolve_turns(const SourceSpec* network) {
  if (!network->turns.is_set) return NULL;
  if (OidIsValid(network->turns.relation))
    LockRelationOid(network->turns.relation, AccessShareLock);
  SourceSpec* turns = registry_turns_of(network);

  /* To go on without the rules would give illegal routes, and nobody would know. */
  if (turns == NULL || get_rel_relkind(turns->relation) == '\0')
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
            errmsg("the table of turns of %s no longer exists", spec_label(network)),
            errhint("Register the network again, with another table of turns or with none."));
  check_read_rights(turns);
  return turns;
}
