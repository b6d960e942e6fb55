#include "pg/cache/leases.h"

#include "access/parallel.h"
#include "lib/ilist.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/cache/claims.h"
#include "pg/cache/segments.h"
#include "pg/cache/shared_memory.h"

typedef struct Lease {
  dlist_node link;
  Part part;
  dsm_segment* mapping; /* NULL if the core has the part in its own memory */
  int holders;          /* a process can map a segment only once */
  uint64 touched_in;
} Lease;

static dlist_head leases = DLIST_STATIC_INIT(leases);
static uint64 statement = 1;
static uint64 warned_in = 0;

/* The arguments and results of a callback, for run_for_core(). */
typedef struct StoreRequest {
  const RkPartKey* key;
  bool claim;
  size_t size;
  Lease* lease;
} StoreRequest;

static PartId id_of(const RkPartKey* key) {
  return part_id(key->owner.network, key->owner.pois, key->name, key->variant);
}

static uint64 epoch(void) { return with_epoch(GetActiveSnapshot()->xmax); }

static Lease* new_lease(const Part* part) {
  Lease* lease = MemoryContextAllocZero(TopMemoryContext, sizeof *lease);
  lease->part = *part;
  lease->holders = 1;
  dlist_push_head(&leases, &lease->link);
  return lease;
}

static void end_lease(void* handle) {
  Lease* lease = handle;
  if (--lease->holders > 0) return;
  if (lease->mapping != NULL) dsm_detach(lease->mapping);
  dlist_delete(&lease->link);
  pfree(lease);
}

static void touch(void* handle) {
  Lease* lease = handle;
  if (lease->touched_in == statement) return;
  lease->touched_in = statement;
  lease->part.hits++;
  directory_touch(&lease->part);
}

/* Leaves request->lease NULL if the part has been evicted meanwhile. */
static void map(const Part* part, StoreRequest* request) {
  dlist_iter iterator;
  dlist_foreach (iterator, &leases) {
    Lease* lease = dlist_container(Lease, link, iterator.cur);
    if (lease->part.serial != part->serial) continue;
    lease->holders++;
    request->lease = lease;
    return;
  }

  Lease* lease = request->lease = new_lease(part);
  lease->mapping = try_attach_segment(part->segment);
  if (lease->mapping != NULL && directory_has(part)) { /* else the handle may be reused */
    count_mapping(lease->mapping, part->bytes);
    return;
  }
  end_lease(lease);
  request->lease = NULL;
}

/* A hierarchy does not depend on costs, so a table's networks for day and night can share one. */
static bool find_listed(const PartId* id, uint64 hash, Part* part) {
  return directory_find(id, hash, part) ||
         (strcmp(id->name, "hierarchy") == 0 && directory_find_of_sibling(id, hash, part));
}

static void do_find(void* argument) {
  StoreRequest* request = argument;
  const RkPartKey* key = request->key;
  PartId id = id_of(key);
  bool claimed = false;
  for (;;) {
    Part part;
    if (find_listed(&id, key->hash, &part)) map(&part, request);
    if (request->lease != NULL || claimed || !request->claim || !key->owner.publish) break;
    claimed = claim_or_wait(&id, key->hash); /* and look again: it may just have been finished */
  }
  if (request->lease == NULL) return;
  if (claimed) release_claim(&id, key->hash);
  touch(request->lease);
}

static void release(const RkPartKey* key) {
  PartId id = id_of(key);
  release_claim(&id, key->hash);
}

/* Runs a callback's work. The core ends the lease that it gets, even if the work has failed. */
static bool run(void (*work)(void*), StoreRequest* request, RkLease* result) {
  bool succeeded = run_for_core(work, request);
  const Lease* lease = result->handle = request->lease;
  result->bytes =
      lease != NULL && lease->mapping != NULL ? dsm_segment_address(lease->mapping) : NULL;
  return succeeded;
}

static bool find(const RkPartKey* key, bool claim, RkLease* result) {
  if (run(do_find, &(StoreRequest){.key = key, .claim = claim}, result)) return true;
  if (claim) release(key);
  return false;
}

typedef struct Shortage {
  const char *cause, *hint;
} Shortage;

static const Shortage cache_full = {"the cache is full", "Raise roadknn.cache_size."};
static const Shortage refused = {"the system refused shared memory",
                                 "Enlarge /dev/shm; in Docker, with --shm-size."};
static const Shortage too_many = {"too many old versions are still held",
                                  "Close idle connections and cursors, or raise max_connections."};

static const Shortage exhausted = {
    "the server has no shared memory to spare",
    "Restart the server. If its lock table has overflowed, raise max_locks_per_transaction."};

/* Warns once in a statement; or once in a connection, of what only a restart can mend. */
static void warn_private(const Part* part, const Shortage* shortage) {
  if (warned_in == statement) return;
  if (shortage == &exhausted && (warned_in != 0 || IsParallelWorker())) return;
  warned_in = statement;
  ereport(
      WARNING, errcode(ERRCODE_OUT_OF_MEMORY),
      errmsg("roadknn keeps a part in this connection's own memory, because %s", shortage->cause),
      errdetail("Part \"%s\" takes %zu bytes. Answers are the same, but every connection must "
                "build it for itself.",
                part->id.name, part->bytes),
      errhint("%s", shortage->hint));
}

/*
 * Tries to give a new part a shared segment, and returns the reason if there is none. A part that
 * is older than the directory's stays private too, but needs no warning and returns NULL.
 */
static const Shortage* give_segment(Lease* lease) {
  if (!directory_open()) return main_segment_is_full() ? &exhausted : &refused;
  Admission admission = directory_make_room(&lease->part, epoch());
  if (admission != ADMITTED) return admission == NO_ROOM ? &cache_full : NULL;
  if (!segment_to_spare(directory_count())) return &too_many;
  lease->mapping = create_part_segment(lease->part.bytes);
  return lease->mapping == NULL ? &refused : NULL;
}

static void do_reserve(void* argument) {
  StoreRequest* request = argument;
  const RkPartKey* key = request->key;
  Part part = {.id = id_of(key), .hash = key->hash, .bytes = request->size, .builds = 1};
  Lease* lease = request->lease = new_lease(&part);
  lease->touched_in = statement;
  const Shortage* shortage = key->owner.publish ? give_segment(lease) : NULL;
  if (shortage != NULL) warn_private(&part, shortage);
}

static bool reserve(const RkPartKey* key, size_t size, RkLease* result) {
  return run(do_reserve, &(StoreRequest){.key = key, .size = size}, result);
}

/*
 * If others have filled the cache since the segment was reserved, the part is not listed. The
 * segment is then ours alone, and is freed when the lease ends.
 */
static void do_publish(void* handle) {
  Lease* lease = handle;
  if (directory_add(&lease->part, lease->mapping, epoch()) == NO_ROOM)
    warn_private(&lease->part, &cache_full);
}

static bool publish(void* handle) { return run_for_core(do_publish, handle); }

static size_t capacity(void) { return (size_t)cache_size_kb * 1024; }

void offer_store(RkHost* host) {
  host->find = find;
  host->release = release;
  host->reserve = reserve;
  host->publish = publish;
  host->touch = touch;
  host->end_lease = end_lease;
  host->capacity = capacity;
}

void leases_begin_statement(void) {
  statement++;
  directory_begin_statement();
}

List* outdated_parts(void) {
  List* parts = NIL;
  dlist_iter iterator;
  dlist_foreach (iterator, &leases) {
    const Part* part = &dlist_container(Lease, link, iterator.cur)->part;
    if (part->serial != 0 && !directory_has(part))
      parts = lappend(parts, memcpy(palloc(sizeof *part), part, sizeof *part));
  }
  return parts;
}

bool holds_any_part(void) { return !dlist_is_empty(&leases); }

List* private_parts(void) {
  List* parts = NIL;
  dlist_iter iterator;
  dlist_foreach (iterator, &leases) {
    const Part* part = &dlist_container(Lease, link, iterator.cur)->part;
    if (part->serial == 0) parts = lappend(parts, memcpy(palloc(sizeof *part), part, sizeof *part));
  }
  return parts;
}
