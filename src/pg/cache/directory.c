#include "pg/cache/directory.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lwlock.h"
#include "utils/syscache.h"

#include "pg/cache/claims.h"
#include "pg/cache/segments.h"
#include "pg/cache/shared_memory.h"

int cache_size_kb;

typedef struct Slot {
  Part part;
  uint64 epoch;
  pg_atomic_uint64 hits, last_used;
  VersionInfo info;
} Slot;

/*
 * The main shared memory segment has little to spare, so it holds only this. The slots are in a
 * dynamic segment.
 */
typedef struct Root {
  LWLock lock;
  int tranche;
  dsm_handle segment; /* a tag for each slot, 0 if it is free, and then the slots */
  int capacity;
  uint64 serial;
  pg_atomic_uint64 bytes, evictions, removals;
} Root;

static Root* root;
static uint64* tags;
static Slot* slots;
static uint64 statement_began;

PartId part_id(uint64 network, uint64 pois, const char* name, int32 variant) {
  PartId id = {network, pois, MyDatabaseId, variant};
  strlcpy(id.name, name, sizeof id.name);
  return id;
}

static uint64 tag_of(const PartId* id) {
  return hash_bytes_extended((const unsigned char*)id, sizeof *id, 0) | 1;
}

static void initialize_root(void* created) {
  Root* shared = created;
  shared->tranche = LWLockNewTrancheId();
  shared->segment = DSM_HANDLE_INVALID;
  shared->capacity = Min(server_segments() / 2, 2048); /* parallel queries need the other half */
  LWLockInitialize(&shared->lock, shared->tranche);
  pg_atomic_init_u64(&shared->bytes, 0);
  pg_atomic_init_u64(&shared->evictions, 0);
  pg_atomic_init_u64(&shared->removals, 0);
}

bool directory_open(void) {
  if (likely(tags != NULL)) return true;
  if (!claims_open() || !segments_open()) return false;
  if (root == NULL) root = try_shared_struct("directory", sizeof *root, initialize_root);
  if (root == NULL) return false;
  LWLockRegisterTranche(root->tranche, "roadknn");

  LWLockAcquire(&root->lock, LW_EXCLUSIVE);
  dsm_segment* segment;
  if (root->segment != DSM_HANDLE_INVALID) {
    segment = try_attach_segment(root->segment);
  } else if ((segment = try_create_segment(root->capacity * (sizeof *tags + sizeof *slots)))) {
    memset(dsm_segment_address(segment), 0, root->capacity * (sizeof *tags + sizeof *slots));
    dsm_pin_segment(segment);
    root->segment = dsm_segment_handle(segment);
  }
  LWLockRelease(&root->lock);
  if (segment == NULL) return false;

  tags = dsm_segment_address(segment);
  slots = (Slot*)(tags + root->capacity);
  return true;
}

/* The callers of the functions from here to directory_begin_statement() hold root->lock. */

static Slot* slot_of(const PartId* id) {
  uint64 tag = tag_of(id);
  for (int i = 0; i < root->capacity; i++)
    if (tags[i] == tag && memcmp(&slots[i].part.id, id, sizeof *id) == 0) return &slots[i];
  return NULL;
}

static Slot* free_slot(void) {
  for (int i = 0; i < root->capacity; i++)
    if (tags[i] == 0) return &slots[i];
  return NULL;
}

static void clear(Slot* slot) {
  tags[slot - slots] = 0;
  slot->part.serial = 0;
  pg_atomic_sub_fetch_u64(&root->bytes, (int64)slot->part.bytes);
  if (slot->part.segment == DSM_HANDLE_INVALID) return;
  dsm_unpin_segment(slot->part.segment);
  pg_atomic_add_fetch_u64(&root->removals, 1);
}

static void evict(Slot* slot) {
  clear(slot);
  pg_atomic_add_fetch_u64(&root->evictions, 1);
}

static uint64 budget(void) { return (uint64)cache_size_kb * 1024; }

/*
 * Evicts parts until there is a slot and `bytes` fit, given that `replaced` will go anyway. Parts
 * used since this statement began are spared, or a statement could evict what it needs itself.
 */
static bool make_room(size_t bytes, const Slot* replaced) {
  for (;;) {
    uint64 total = pg_atomic_read_u64(&root->bytes) + bytes - (replaced ? replaced->part.bytes : 0);
    bool total_is_over = total > budget();
    if (!total_is_over && (replaced != NULL || free_slot() != NULL)) return true;

    Slot* oldest = NULL;
    uint64 oldest_use = statement_began;
    for (Slot* slot = slots; slot < slots + root->capacity; slot++) {
      uint64 used = pg_atomic_read_u64(&slot->last_used);
      if (tags[slot - slots] == 0 || slot == replaced || used >= statement_began) continue;
      if (slot->part.bytes == 0 && total_is_over) continue; /* a version entry would free nothing */
      total -= slot->part.bytes;
      if (used >= oldest_use) continue;
      oldest = slot;
      oldest_use = used;
    }
    if (oldest == NULL || (bytes > 0 && total > budget())) return false; /* no eviction helps */
    evict(oldest);
  }
}

static Admission admit(const Part* part, uint64 epoch) {
  const Slot* old = slot_of(&part->id);
  if (old != NULL && old->epoch > epoch) return OUTDATED;
  return make_room(part->bytes, old) ? ADMITTED : NO_ROOM;
}

static Slot* fill(Part* part, uint64 epoch) {
  Slot* slot = slot_of(&part->id);
  part->builds = slot != NULL ? slot->part.builds + 1 : 1;
  if (slot != NULL) {
    clear(slot);
  } else {
    slot = free_slot();
    pg_atomic_init_u64(&slot->hits, 0);
  }
  part->slot = (int)(slot - slots);
  part->serial = ++root->serial;
  slot->part = *part;
  slot->epoch = epoch;
  pg_atomic_init_u64(&slot->last_used, statement_began);
  tags[part->slot] = tag_of(&part->id);
  pg_atomic_add_fetch_u64(&root->bytes, (int64)part->bytes);
  return slot;
}

void directory_begin_statement(void) {
  statement_began = GetCurrentTimestamp();
  if (tags == NULL || pg_atomic_read_u64(&root->bytes) <= budget()) return;
  LWLockAcquire(&root->lock, LW_EXCLUSIVE);
  make_room(0, NULL);
  LWLockRelease(&root->lock);
}

bool directory_find(const PartId* id, uint64 hash, Part* part) {
  if (tags == NULL) return false;
  LWLockAcquire(&root->lock, LW_SHARED);
  const Slot* slot = slot_of(id);
  bool found = slot != NULL && slot->part.hash == hash;
  if (found) *part = slot->part;
  LWLockRelease(&root->lock);
  return found;
}

bool directory_find_of_sibling(const PartId* id, uint64 hash, Part* part) {
  if (tags == NULL) return false;
  bool found = false;
  LWLockAcquire(&root->lock, LW_SHARED);
  for (int i = 0; i < root->capacity && !found; i++) {
    if (tags[i] == 0 || slots[i].part.hash != hash) continue;
    PartId other = slots[i].part.id;
    bool is_same_table = other.network >> 32 == id->network >> 32; /* see source_id() */
    other.network = id->network;
    found = is_same_table && memcmp(&other, id, sizeof other) == 0;
    if (found) *part = slots[i].part;
  }
  LWLockRelease(&root->lock);
  return found;
}

uint64 directory_find_version(const PartId* id, uint64 fingerprint, uint64 known,
                              VersionInfo* info) {
  if (tags == NULL) return 0;
  LWLockAcquire(&root->lock, LW_SHARED);
  const Slot* slot = slot_of(id);
  uint64 serial = slot != NULL && slot->info.fingerprint == fingerprint ? slot->part.serial : 0;
  if (serial != 0 && serial != known) *info = slot->info;
  LWLockRelease(&root->lock);
  return serial;
}

/* DROP DATABASE fires no event trigger, so we look for its parts whenever room is needed. */
static void forget_dropped_databases(void) {
  List* others = NIL;
  for (int i = 0; i < root->capacity; i++) /* a torn read only makes us ask about a wrong OID */
    if (tags[i] != 0 && slots[i].part.id.database != MyDatabaseId)
      others = list_append_unique_oid(others, slots[i].part.id.database);

  ListCell* cell;
  foreach (cell, others) {
    if (SearchSysCacheExists1(DATABASEOID, ObjectIdGetDatum(lfirst_oid(cell)))) continue;
    LWLockAcquire(&root->lock, LW_EXCLUSIVE);
    for (int i = 0; i < root->capacity; i++)
      if (tags[i] != 0 && slots[i].part.id.database == lfirst_oid(cell)) clear(&slots[i]);
    LWLockRelease(&root->lock);
  }
  list_free(others);
}

Admission directory_make_room(const Part* part, uint64 epoch) {
  if (tags == NULL) return NO_ROOM;
  forget_dropped_databases();
  LWLockAcquire(&root->lock, LW_EXCLUSIVE);
  Admission admission = admit(part, epoch);
  LWLockRelease(&root->lock);
  return admission;
}

Admission directory_add(Part* part, dsm_segment* segment, uint64 epoch) {
  LWLockAcquire(&root->lock, LW_EXCLUSIVE);
  Admission admission = admit(part, epoch);
  if (admission == ADMITTED) {
    dsm_pin_segment(segment);
    part->segment = dsm_segment_handle(segment);
    fill(part, epoch);
  }
  LWLockRelease(&root->lock);
  return admission;
}

uint64 directory_add_version(const PartId* id, const VersionInfo* info) {
  if (tags == NULL) return 0;
  Part part = {.id = *id, .segment = DSM_HANDLE_INVALID};
  LWLockAcquire(&root->lock, LW_EXCLUSIVE);
  const Slot* old = slot_of(id);
  if (old != NULL ? !is_older(&info->snapshot, &old->info.snapshot) : make_room(0, NULL)) {
    Slot* slot = fill(&part, 0);
    slot->info = *info;
  }
  LWLockRelease(&root->lock);
  return part.serial;
}

/*
 * This function and the next take no lock. At worst, a race counts a hit for the part that has just
 * taken over the slot.
 */
bool directory_has(const Part* part) {
  return part->serial != 0 && slots[part->slot].part.serial == part->serial;
}

void directory_touch(const Part* part) {
  if (!directory_has(part)) return;
  pg_atomic_add_fetch_u64(&slots[part->slot].hits, 1);
  pg_atomic_write_u64(&slots[part->slot].last_used, statement_began);
}

int directory_count(void) {
  int count = 0;
  for (int i = 0; tags != NULL && i < root->capacity; i++) count += tags[i] != 0;
  return count;
}

uint64 directory_evictions(void) { return root != NULL ? pg_atomic_read_u64(&root->evictions) : 0; }

uint64 directory_removals(void) { return root != NULL ? pg_atomic_read_u64(&root->removals) : 0; }

void directory_remove_source(uint64 source) {
  if (!directory_open()) return;
  LWLockAcquire(&root->lock, LW_EXCLUSIVE);
  for (int i = 0; i < root->capacity; i++) {
    const PartId* id = &slots[i].part.id;
    if (tags[i] != 0 && id->database == MyDatabaseId &&
        (id->network == source || id->pois == source))
      evict(&slots[i]);
  }
  LWLockRelease(&root->lock);
}

List* directory_list(void) {
  if (!directory_open()) return NIL;
  Part* parts = palloc(root->capacity * sizeof *parts);
  int count = 0;
  LWLockAcquire(&root->lock, LW_SHARED);
  for (int i = 0; i < root->capacity; i++) {
    const Part* part = &slots[i].part;
    if (tags[i] == 0 || part->id.database != MyDatabaseId || part->segment == DSM_HANDLE_INVALID)
      continue;
    parts[count] = *part;
    parts[count++].hits = pg_atomic_read_u64(&slots[i].hits);
  }
  LWLockRelease(&root->lock);

  List* list = NIL;
  for (int i = 0; i < count; i++) list = lappend(list, &parts[i]);
  return list;
}
