/*
 * Getting shared memory in ways that may fail. The cache only saves work, so a shortage must fail
 * neither a query nor a DROP TABLE: these return NULL where PostgreSQL's own functions raise
 * errors.
 */
#pragma once

#include "pg/support/core.h"

#include "storage/dsm.h"

/*
 * Finds a struct in the main shared memory segment. The first process to ask creates it, zeroed,
 * and calls `initialize`. The library is not preloaded, so the struct comes out of the little that
 * the server has to spare, and a lock table that overflows takes all of that until a restart.
 */
void* try_shared_struct(const char* name, size_t size, void (*initialize)(void* created));

/* Whether try_shared_struct() has failed in this process. */
bool main_segment_is_full(void);

/* The mappings that these two make outlast the transaction, until they are detached. */
dsm_segment* try_create_segment(size_t bytes);
dsm_segment* try_attach_segment(dsm_handle handle);
