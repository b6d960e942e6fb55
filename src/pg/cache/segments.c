#include "pg/cache/segments.h"

#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"
#include "utils/resowner.h"

/* As dsm.c reckons it. */
int server_segments(void) { return 64 + 5 * MaxBackends; }

/* A parallel worker cannot start a subtransaction, so a resource owner does the cleaning up. */
dsm_segment* try_create_segment(size_t bytes) {
  MemoryContext context = CurrentMemoryContext;
  ResourceOwner outer = CurrentResourceOwner;
  ResourceOwner owner = CurrentResourceOwner = ResourceOwnerCreate(outer, "roadknn segment");
  uint32 holdoff = InterruptHoldoffCount;
  dsm_segment* volatile segment = NULL;
  PG_TRY();
  {
    segment = dsm_create(bytes, DSM_CREATE_NULL_IF_MAXSEGMENTS);
    if (segment != NULL) dsm_pin_mapping(segment);
  }
  PG_CATCH();
  {
    MemoryContextSwitchTo(context);
    if (geterrcode() == ERRCODE_QUERY_CANCELED) PG_RE_THROW();
    FlushErrorState();
    InterruptHoldoffCount = holdoff;
  }
  PG_END_TRY();
  ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, false, false);
  CurrentResourceOwner = outer;
  ResourceOwnerDelete(owner);
  return segment;
}

/* How many parts' segments are mapped by anybody. */
static pg_atomic_uint32* mapped_segments(void) {
  static pg_atomic_uint32* count = NULL;
  if (count != NULL) return count;
  bool found;
  LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
  count = ShmemInitStruct("roadknn " ROADKNN_VERSION " segments", sizeof *count, &found);
  if (!found) pg_atomic_init_u32(count, 0);
  LWLockRelease(AddinShmemInitLock);
  return count;
}

/* A segment that is both pinned and mapped counts twice, which errs on the safe side. */
bool segment_to_spare(int pinned) {
  int reserved = 64 + MaxBackends;
  return pinned + (int)pg_atomic_read_u32(mapped_segments()) + reserved < server_segments();
}

/* How many processes map a segment. The number follows the part's bytes. */
static pg_atomic_uint32* mappings_of(dsm_segment* segment, size_t bytes) {
  return (pg_atomic_uint32*)((char*)dsm_segment_address(segment) + MAXALIGN(bytes));
}

static void uncount_mapping(dsm_segment* segment, Datum bytes) {
  if (pg_atomic_sub_fetch_u32(mappings_of(segment, DatumGetUInt64(bytes)), 1) == 0)
    pg_atomic_sub_fetch_u32(mapped_segments(), 1);
}

void count_mapping(dsm_segment* segment, size_t bytes) {
  pg_atomic_uint32* segments = mapped_segments();
  on_dsm_detach(segment, uncount_mapping, UInt64GetDatum(bytes));
  if (pg_atomic_fetch_add_u32(mappings_of(segment, bytes), 1) == 0)
    pg_atomic_add_fetch_u32(segments, 1);
}

dsm_segment* create_part_segment(size_t bytes) {
  dsm_segment* segment = try_create_segment(MAXALIGN(bytes) + sizeof(pg_atomic_uint32));
  if (segment == NULL) return NULL;
  pg_atomic_init_u32(mappings_of(segment, bytes), 0);
  count_mapping(segment, bytes);
  return segment;
}
