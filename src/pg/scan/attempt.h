/* Reading rows of which the caller must not be told, even by an error or a notice. */
#pragma once

#include "pg/support/core.h"

#include "utils/guc.h"

/*
 * Runs `work` in a subtransaction, which parallel mode does not allow. An error that may be about a
 * row is dropped, and the result is false.
 */
bool attempt(void (*work)(void* argument), void* argument);

/* The client gets no notices or warnings until AtEOXact_GUC(false, result). */
int hide_notices(void);
