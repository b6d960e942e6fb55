#include "pg/cache/segments.h"

#include <sys/mman.h>

#include "miscadmin.h"
#include "port/atomics.h"

#include "pg/cache/large_segments.h"
#include "pg/cache/shared_memory.h"

/* How many segments of parts are mapped by at least one process. */
static pg_atomic_uint32* mapped_segments;

static void initialize(void* count) { pg_atomic_init_u32(count, 0); }

bool segments_open(void) {
  if (mapped_segments == NULL)
    mapped_segments = try_shared_struct("segments", sizeof *mapped_segments, initialize);
  return mapped_segments != NULL;
}

/* The formula is that of dsm_postmaster_startup(). */
int server_segments(void) { return 64 + 5 * MaxBackends; }

/* A segment that is both pinned and mapped counts twice, which errs on the safe side. */
bool segment_to_spare(int pinned) {
  int reserved = 64 + MaxBackends;
  return pinned + (int)pg_atomic_read_u32(mapped_segments) + reserved < server_segments();
}

/* How many processes map a segment. This counter is stored in the segment, after the part. */
static pg_atomic_uint32* mappings_of(dsm_segment* segment, size_t bytes) {
  return (pg_atomic_uint32*)((char*)dsm_segment_address(segment) + MAXALIGN(bytes));
}

static void uncount_mapping(dsm_segment* segment, Datum bytes) {
  if (pg_atomic_sub_fetch_u32(mappings_of(segment, DatumGetUInt64(bytes)), 1) == 0)
    pg_atomic_sub_fetch_u32(mapped_segments, 1);
}

void count_mapping(dsm_segment* segment, size_t bytes) {
  on_dsm_detach(segment, uncount_mapping, UInt64GetDatum(bytes));
  if (pg_atomic_fetch_add_u32(mappings_of(segment, bytes), 1) == 0)
    pg_atomic_add_fetch_u32(mapped_segments, 1);
}

/*
 * Mapping a segment's pages in one call is a third quicker than faulting on each as it is written.
 * This is only advice, so a failure does no harm. It cannot be cancelled, and so has a limit.
 */
static void map_pages(dsm_segment* segment, size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  madvise(dsm_segment_address(segment), Min(bytes, (size_t)32 << 20), MADV_POPULATE_WRITE);
#endif
}

dsm_segment* create_part_segment(size_t bytes) {
  dsm_segment* segment = try_create_large_segment(MAXALIGN(bytes) + sizeof(pg_atomic_uint32));
  if (segment == NULL) return NULL;
  map_pages(segment, bytes);
  pg_atomic_init_u32(mappings_of(segment, bytes), 0);
  count_mapping(segment, bytes);
  return segment;
}
