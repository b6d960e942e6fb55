#include "pg/support/arguments.h"

#include "access/htup_details.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

static Datum optional_field(HeapTuple function, AttrNumber column) {
  bool is_null;
  Datum value = SysCacheGetAttr(PROCOID, function, column, &is_null);
  return is_null ? PointerGetDatum(NULL) : value;
}

ArgumentNames argument_names_of(Oid function) {
  HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (row == NULL) elog(ERROR, "cache lookup failed for function %u", function);
  ArgumentNames arguments;
  arguments.count =
      get_func_input_arg_names(optional_field(row, Anum_pg_proc_proargnames),
                               optional_field(row, Anum_pg_proc_proargmodes), &arguments.names);
  ReleaseSysCache(row);
  return arguments;
}

int argument_position(const ArgumentNames* arguments, const char* name) {
  for (int i = 0; i < arguments->count; i++)
    if (arguments->names[i] != NULL && strcmp(arguments->names[i], name) == 0) return i;
  return NO_ARGUMENT;
}

bool is_own_function(Oid function, const char* name, const char* symbol) {
  HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (row == NULL) return false;
  const FormData_pg_proc* form = (Form_pg_proc)GETSTRUCT(row);
  bool is_null;
  bool is_own =
      form->prolang == ClanguageId && strcmp(NameStr(form->proname), name) == 0 &&
      strcmp(TextDatumGetCString(SysCacheGetAttr(PROCOID, row, Anum_pg_proc_prosrc, &is_null)),
             symbol) == 0;
  ReleaseSysCache(row);
  return is_own;
}
