/*
 * The server has a fixed number of dynamic shared memory segments, which parallel queries and its
 * own statistics need too. A part that has been replaced keeps its segment for as long as some idle
 * connection has it mapped, so the mapped ones are counted, and some are always left to the server.
 */
#pragma once

#include "pg/support/core.h"

#include "storage/dsm.h"

int server_segments(void);

/* NULL if the system will not give that much. The mapping lasts until it is detached. */
dsm_segment* try_create_segment(size_t bytes);

/* Whether there may be one more, given that `pinned` are in the directory. */
bool segment_to_spare(int pinned);

/* As try_create_segment(), for a part of that size, and counted. */
dsm_segment* create_part_segment(size_t bytes);

/* Counts this process's mapping of such a segment until it is detached. */
void count_mapping(dsm_segment* segment, size_t bytes);
