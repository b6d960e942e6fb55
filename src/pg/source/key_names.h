/*
 * From numbers back to users' keys, for messages. Nothing keeps all the keys of a source, so the
 * source is read again when a message has a hashed number in it.
 */
#pragma once

#include "pg/source/spec.h"

/* A key in double quotes, cut short if it is very long. */
char* quoted_key(RkKey key);

bool has_text_keys(const SourceSpec* table);
bool has_hashed_number(const char* message);

/* The message, with each number that stands for a key of one of `specs` replaced by that key. */
char* name_keys(const char* message, List* specs);

/* CORE(), for a call whose error may have the ids of `specs` in it. */
#define CORE_ABOUT(specs, call)                           \
  do {                                                    \
    if (unlikely(!(call))) raise_core_error_about(specs); \
  } while (0)

void raise_core_error_about(List* specs) __attribute__((noreturn));

/* An error that names both, if two keys of the source have this number. */
void check_number_is_of_one_key(const SourceSpec* spec, int64 number);
