#include "pg/source/restricted_path.h"

#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "pg/source/registry.h"
#include "pg/support/catalog.h"

/* This goes by the setting's text, so that a path with a misspelt schema still finds nothing. */
static bool search_path_is_restricted(void) {
  List* schemas;
  if (!SplitIdentifierString(pstrdup(namespace_search_path), ',', &schemas)) return false;
  ListCell* cell;
  foreach (cell, schemas) {
    const char* schema = lfirst(cell);
    if (schema[0] != '\0' && strcmp(schema, "pg_catalog") != 0 && strcmp(schema, "pg_temp") != 0)
      return false;
  }
  return true;
}

/* The relations that have the name or are registered under it, except temporary ones. */
static List* candidates_for(const char* name) {
  List* named = NIL;
  KeyScan scan = scan_begin(RelationRelationId, ClassNameNspIndexId, Anum_pg_class_relname,
                            F_NAMEEQ, CStringGetDatum(name), NULL);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;)
    named = lappend_oid(named, ((Form_pg_class)GETSTRUCT(row))->oid);
  scan_end(&scan);

  List* specs = registry_all();
  ListCell* cell;
  foreach (cell, specs) {
    const SourceSpec* spec = lfirst(cell);
    if (strcmp(spec->name, name) == 0) named = list_append_unique_oid(named, spec->relation);
  }
  foreach (cell, named) {
    Oid schema = get_rel_namespace(lfirst_oid(cell));
    if (!OidIsValid(schema) || isAnyTempNamespace(schema))
      named = foreach_delete_current(named, cell);
  }
  return named;
}

static bool has_trusted_owner(Oid table) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
  if (row == NULL) return false;
  Oid owner = ((Form_pg_class)GETSTRUCT(row))->relowner;
  ReleaseSysCache(row);
  return owner == GetUserId() || superuser_arg(owner);
}

Oid find_without_search_path(const char* name, const SourceSpec** registration) {
  *registration = NULL;
  List* candidates = search_path_is_restricted() ? candidates_for(name) : NIL;
  if (list_length(candidates) != 1 || !has_trusted_owner(linitial_oid(candidates)))
    return InvalidOid;
  Oid table = linitial_oid(candidates);
  Oid schema = get_rel_namespace(table);
  if (pg_namespace_aclcheck(schema, GetUserId(), ACL_USAGE) != ACLCHECK_OK) return InvalidOid;
  *registration = registry_find(schema, name, table);
  return table;
}
