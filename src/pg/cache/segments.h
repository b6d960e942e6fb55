/*
 * The server has a fixed number of dynamic shared memory segments, which parallel queries and its
 * own statistics need too. A part that has been replaced keeps its segment while any connection has
 * it mapped, as an open cursor does. So we count the mapped segments, and always leave some to the
 * server.
 */
#pragma once

#include "pg/support/core.h"

#include "storage/dsm.h"

/* Finds the shared counter. It must have succeeded before a segment is created or counted. */
bool segments_open(void);

/* How many segments the server can have at once. */
int server_segments(void);

/* Whether another part may have a segment, given that the directory has pinned `pinned` of them. */
bool segment_to_spare(int pinned);

/* Creates and counts a segment for a part. NULL if the system refuses it. May be cancelled. */
dsm_segment* create_part_segment(size_t bytes);

/* Counts this process's mapping of such a segment until it is detached. */
void count_mapping(dsm_segment* segment, size_t bytes);
