/*
 * dsm_create() reserves all of a segment's pages with signals blocked, which for a gigabyte can
 * keep a cancel waiting for seconds. So we create a small segment, and extend its file in steps.
 * That needs the server's default kind of shared memory, POSIX; any other gets the one long wait.
 */
#pragma once

#include "pg/support/core.h"

#include "storage/dsm.h"

/* As try_create_segment(), but checks for interrupts. */
dsm_segment* try_create_large_segment(size_t bytes);
