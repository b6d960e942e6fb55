#include "pg/cache/claims.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/condition_variable.h"
#include "storage/ipc.h"
#include "storage/proc.h"
#include "storage/spin.h"
#include "utils/wait_event.h"

#include "pg/cache/shared_memory.h"

typedef struct Claim {
  uint64 tag;
  PGPROC* builder; /* NULL if the place is free */
} Claim;

typedef struct Claims {
  slock_t mutex;
  ConditionVariable released;
  Claim claims[64];
  uint64 parallel_queries[64];
} Claims;

static Claims* shared;

/* Releases this process's claim with that tag, or all its claims if the tag is 0. */
static void release(uint64 tag) {
  bool any = false;
  SpinLockAcquire(&shared->mutex);
  for (Claim* claim = shared->claims; claim < shared->claims + lengthof(shared->claims); claim++)
    if (claim->builder == MyProc && (tag == 0 || claim->tag == tag)) {
      claim->builder = NULL;
      any = true;
    }
  SpinLockRelease(&shared->mutex);
  if (any) ConditionVariableBroadcast(&shared->released);
}

static void release_at_exit(int code, Datum unused) { release(0); }

static void initialize(void* created) {
  Claims* claims = created;
  SpinLockInit(&claims->mutex);
  ConditionVariableInit(&claims->released);
}

bool claims_open(void) {
  if (shared != NULL) return true;
  shared = try_shared_struct("claims", sizeof *shared, initialize);
  if (shared != NULL) before_shmem_exit(release_at_exit, 0);
  return shared != NULL;
}

static uint64 tag_of(const PartId* id, uint64 hash) {
  return hash_bytes_extended((const unsigned char*)id, sizeof *id, hash) | 1;
}

/*
 * Returns the process that is building the part. If there is none it returns NULL, and with `claim`
 * set it claims the part for us, unless the table of claims is full.
 */
static PGPROC* builder_of(uint64 tag, bool claim) {
  PGPROC* builder = NULL;
  Claim* vacant = NULL;
  SpinLockAcquire(&shared->mutex);
  for (Claim* each = shared->claims; each < shared->claims + lengthof(shared->claims); each++) {
    if (each->builder == NULL) vacant = each;
    if (each->builder != NULL && each->tag == tag) builder = each->builder;
  }
  if (builder == NULL && claim && vacant != NULL) *vacant = (Claim){tag, MyProc};
  SpinLockRelease(&shared->mutex);
  return builder;
}

bool claim_or_wait(const PartId* id, uint64 hash) {
  if (!claims_open()) return true;
  uint64 tag = tag_of(id, hash);
  PGPROC* builder = builder_of(tag, true);
  if (builder == NULL || builder == MyProc) return true;

  /*
   * A builder that waits for a lock may be waiting for one of ours, and the deadlock detector does
   * not know that we wait for the builder. So in that case we stop waiting and build too.
   */
  bool stuck = false;
  ConditionVariablePrepareToSleep(&shared->released);
  while (!stuck && builder_of(tag, false) == builder)
    stuck = ConditionVariableTimedSleep(&shared->released, 200, PG_WAIT_EXTENSION) &&
            builder->waitLock != NULL;
  ConditionVariableCancelSleep();
  return stuck;
}

void release_claim(const PartId* id, uint64 hash) {
  if (shared != NULL) release(tag_of(id, hash));
}

bool first_in_parallel_query(void) {
  const PGPROC* leader = MyProc->lockGroupLeader;
  if (!IsInParallelMode()) return true;
  if (!claims_open()) return !IsParallelWorker();
  int pid = leader != NULL ? leader->pid : MyProcPid;
  uint64 query = hash_combine64(pid, GetCurrentStatementStartTimestamp());
  uint64* place = &shared->parallel_queries[pid % lengthof(shared->parallel_queries)];
  SpinLockAcquire(&shared->mutex);
  bool first = *place != query;
  *place = query;
  SpinLockRelease(&shared->mutex);
  return first;
}
