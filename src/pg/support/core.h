/* Calling the core from C, and being called back by it. Every file here includes this first. */
#pragma once

#include "postgres.h"

#include "fmgr.h"
#include "nodes/pg_list.h"

#include "bridge/bridge.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* Runs a function of the bridge, and raises its error now that the core has unwound. */
#define CORE(call)                             \
  do {                                         \
    if (unlikely(!(call))) raise_core_error(); \
  } while (0)

void raise_core_error(void) __attribute__((noreturn));

/*
 * Runs `work` for the core, over which nothing may jump. False means that it raised an error, which
 * stays pending until raise_core_error() throws it on.
 */
bool run_for_core(void (*work)(void* argument), void* argument);

/* A place for an object of the bridge, NULL at first, that is freed with `context`. */
void* owned_slot(MemoryContext context);

/* Frees the object in a slot ahead of time. */
#define FREE_OBJECT(slot) (rk_free(*(slot)), *(slot) = NULL)
