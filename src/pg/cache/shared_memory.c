#include "pg/cache/shared_memory.h"

#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"
#include "utils/resowner.h"

static bool is_full = false;

/*
 * Returns what `acquire` returns, or NULL if it raises any error but a cancel. A parallel worker
 * cannot start a subtransaction, so a resource owner releases what a failed attempt leaves behind.
 */
static void* attempt(void* (*acquire)(void* argument), void* argument) {
  MemoryContext context = CurrentMemoryContext;
  ResourceOwner outer = CurrentResourceOwner;
  ResourceOwner owner = CurrentResourceOwner = ResourceOwnerCreate(outer, "roadknn shared memory");
  uint32 holdoff = InterruptHoldoffCount;
  void* volatile result = NULL;
  PG_TRY();
  { result = acquire(argument); }
  PG_CATCH();
  {
    MemoryContextSwitchTo(context);
    if (geterrcode() == ERRCODE_QUERY_CANCELED) PG_RE_THROW();
    FlushErrorState();
    InterruptHoldoffCount = holdoff; /* the error reset it, but our caller may hold an LWLock */
  }
  PG_END_TRY();
  ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, false, false);
  CurrentResourceOwner = outer;
  ResourceOwnerDelete(owner);
  return result;
}

typedef struct StructRequest {
  char name[SHMEM_INDEX_KEYSIZE];
  size_t size;
  bool existed;
} StructRequest;

static void* find_struct(void* argument) {
  StructRequest* request = argument;
  return ShmemInitStruct(request->name, request->size, &request->existed);
}

void* try_shared_struct(const char* name, size_t size, void (*initialize)(void* created)) {
  if (is_full) return NULL;

  /* After a package upgrade, connections with the old library run beside those with the new. */
  StructRequest request = {.size = size};
  snprintf(request.name, sizeof request.name, "roadknn %s %s", ROADKNN_VERSION, name);

  LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
  void* shared = attempt(find_struct, &request);
  if (shared != NULL && !request.existed) initialize(memset(shared, 0, size));
  LWLockRelease(AddinShmemInitLock);
  is_full = shared == NULL;
  return shared;
}

bool main_segment_is_full(void) { return is_full; }

static void* keep_mapped(dsm_segment* segment) {
  if (segment != NULL) dsm_pin_mapping(segment);
  return segment;
}

static void* create_segment(void* bytes) {
  return keep_mapped(dsm_create(*(size_t*)bytes, DSM_CREATE_NULL_IF_MAXSEGMENTS));
}

static void* attach_segment(void* handle) { return keep_mapped(dsm_attach(*(dsm_handle*)handle)); }

dsm_segment* try_create_segment(size_t bytes) { return attempt(create_segment, &bytes); }

dsm_segment* try_attach_segment(dsm_handle handle) { return attempt(attach_segment, &handle); }
