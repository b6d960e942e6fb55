/*
 * The directory lists the parts that are in shared memory. A part is one cached structure, such as
 * a network's costs. Each part has a dynamic shared memory segment of its own, which the directory
 * pins. Evicting a part only unpins it, so it stays valid for any process that still has it mapped.
 *
 * The library need not be preloaded. Until directory_open() has succeeded, the other functions find
 * nothing and store nothing.
 */
#pragma once

#include "pg/support/snapshot_summary.h"

#include "storage/dsm.h"
#include "utils/timestamp.h"

extern int cache_size_kb; /* roadknn.cache_size */

/* Identifies a part, whatever its content. The directory holds only the newest version of each. */
typedef struct PartId {
  uint64 network, pois; /* source ids, or 0 */
  Oid database;
  int32 variant;
  char name[24];
} PartId;

PartId part_id(uint64 network, uint64 pois, const char* name, int32 variant);

/*
 * Describes one version of a source: the hashes by which its parts are found, and the snapshot
 * whose rows they hold. The directory keeps the newest one of each source, in an entry that has no
 * segment.
 */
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

/*
 * Notes when this statement began, since parts used from now on must not be evicted for it. Also
 * evicts parts if roadknn.cache_size has been lowered.
 */
void directory_begin_statement(void);

bool directory_find(const PartId* id, uint64 hash, Part* part);

/* Finds the same part of another network that is registered on the same table. */
bool directory_find_of_sibling(const PartId* id, uint64 hash, Part* part);

/*
 * Finds a source's shared version with this fingerprint, and returns its serial, or 0 if there is
 * none. It fills `info` unless the serial is `known`, one that the caller has seen already.
 */
uint64 directory_find_version(const PartId* id, uint64 fingerprint, uint64 known,
                              VersionInfo* info);

typedef enum Admission { ADMITTED, OUTDATED, NO_ROOM } Admission;

/*
 * Evicts the least recently used parts until `part` would fit. `epoch` is the xmax of the snapshot
 * that the part was built for: a part for an older snapshot never replaces a newer one.
 */
Admission directory_make_room(const Part* part, uint64 epoch);

/* Makes room in the same way, and then lists the part and pins its segment. */
Admission directory_add(Part* part, dsm_segment* segment, uint64 epoch);

/* Returns the new entry's serial; or 0 if a newer version is listed or there is no free slot. */
uint64 directory_add_version(const PartId* id, const VersionInfo* info);

void directory_touch(const Part* part);
bool directory_has(const Part* part);

/* The parts of all databases, counted without a lock. */
int directory_count(void);

/* Goes up whenever a part is evicted, but not when a newer version replaces it. */
uint64 directory_evictions(void);

/* Goes up whenever a part is either evicted or replaced. A signal handler may call this. */
uint64 directory_removals(void);

void directory_remove_source(uint64 source);

/* The parts of this database, as a list of Part. */
List* directory_list(void);
