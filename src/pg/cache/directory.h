/*
 * The list of what is in shared memory, itself in shared memory. Each part is a pinned segment of
 * its own, so one that is evicted stays valid for whoever still has it mapped.
 *
 * Nothing here is preloaded. Until directory_open() has succeeded, nothing is found or kept.
 */
#pragma once

#include "pg/support/snapshot_summary.h"

#include "storage/dsm.h"
#include "utils/timestamp.h"

extern int cache_size_kb; /* roadknn.cache_size */

/* What a part is. The directory has one version of each, the newest. */
typedef struct PartId {
  uint64 network, pois; /* source ids, or 0 */
  Oid database;
  int32 variant;
  char name[24];
} PartId;

PartId part_id(uint64 network, uint64 pois, const char* name, int32 variant);

/* Says which parts hold a source's rows, and as of when. It is an entry without a segment. */
typedef struct VersionInfo {
  uint64 fingerprint;
  RkHashes hashes;
  SnapshotSummary snapshot;
} VersionInfo;

typedef struct Part {
  PartId id;
  uint64 hash;
  dsm_handle segment;
  size_t bytes;
  uint64 builds, hits;

  int slot;
  uint64 serial; /* never used again; 0 for a part that is not in the directory */
} Part;

bool directory_open(void);

/* Sets the time by which parts count as in use now, and keeps to a lowered roadknn.cache_size. */
void directory_begin_statement(void);

bool directory_find(const PartId* id, uint64 hash, Part* part);

/* Copies the entry unless its serial is `known`. Returns its serial, or 0 if there is none. */
uint64 directory_find_version(const PartId* id, uint64 fingerprint, uint64 known,
                              VersionInfo* info);

typedef enum Admission { ADMITTED, OUTDATED, NO_ROOM } Admission;

/* Evicts the least recently used parts until `part` would fit. `epoch` dates its data. */
Admission directory_make_room(const Part* part, uint64 epoch);

/* The same, and then lists the part and pins its segment. */
Admission directory_add(Part* part, dsm_segment* segment, uint64 epoch);

/* Returns the new serial, or 0. */
uint64 directory_add_version(const PartId* id, const VersionInfo* info);

void directory_touch(const Part* part);
bool directory_has(const Part* part);

/* The parts of all databases, counted without a lock. */
int directory_count(void);

/* Goes up whenever parts are taken away, as opposed to replaced by newer ones. */
uint64 directory_evictions(void);

void directory_remove_source(uint64 source);

/* The parts of this database, as a list of Part. */
List* directory_list(void);
