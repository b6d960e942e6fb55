/* The steps from which choose_columns() is made. */
#pragma once

#include "pg/source/spec.h"

#include "utils/lsyscache.h"

#include "pg/source/fields.h"

typedef struct Chooser {
  SourceSpec* spec;
  TupleDesc columns;
  const char* const* chosen;
  bool is_current; /* if not, the installed SQL is that of 0.1.0, and only its conventions apply */
} Chooser;

static inline const char* name_at(TupleDesc columns, int index) {
  return NameStr(TupleDescAttr(columns, index)->attname);
}

static inline Oid type_at(TupleDesc columns, int index) {
  return getBaseType(TupleDescAttr(columns, index)->atttypid);
}

/* Whether the user gave anything for the role, be it ''. */
static inline bool is_named(const Chooser* chooser, Role role) {
  return chooser->chosen != NULL && chooser->chosen[role] != NULL;
}

bool has(const Chooser* chooser, const char* name);
bool fits(Role role, Oid type);

/* The first of the names that is a column of a fitting type, or of a number type; or -1. */
int first_fitting(const Chooser* chooser, Role role, const char* const* names);
int first_number(const Chooser* chooser, const char* const* names);

/* Gives the role the column, unless the index is -1. */
bool take(Chooser* chooser, Role role, int index);

/* Takes the column if it exists. It is so clearly meant for the role that its type must fit. */
bool insist(Chooser* chooser, Role role, const char* name);

/* Whether the user has decided this role, in which case it is now set. */
bool decided(Chooser* chooser, Role role);

/* The user's column, or else the first fitting one. */
bool choose(Chooser* chooser, Role role, const char* const* names);

/* The user's id, a number column of one of these names, or an integer primary key. */
bool choose_integer_id(Chooser* chooser, const char* const* names);

/* Failing that: the column `named` unless it is -1, or the table's key of any type. */
bool choose_any_id(Chooser* chooser, int named);

void choose_geometry(Chooser* chooser);
void choose_edge_columns(Chooser* chooser);

/* An error: the source has `what`. */
void lacks(const SourceSpec* spec, const char* what, const char* hint);
