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
 * Runs `work` on behalf of the core. An ereport must not jump over the core's C++ frames, so an
 * error is caught and false is returned. The error stays pending, and raise_core_error() throws it
 * again once the core has unwound.
 */
bool run_for_core(void (*work)(void* argument), void* argument);

/*
 * Returns the address of a pointer, NULL at first, to put an object of the bridge in. The object is
 * freed when `context` is reset, so an error cannot leak it.
 */
void* owned_slot(MemoryContext context);

/* Frees the object in a slot ahead of time. */
#define FREE_OBJECT(slot) (rk_free(*(slot)), *(slot) = NULL)
