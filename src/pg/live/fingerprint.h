/*
 * A fingerprint is a hash of all that can change a table's rows without firing a trigger: a
 * rewrite, a column dropped and added, a partition attached, a trigger that was off for a while.
 * The change log can bring a cached version up to date only while the fingerprint is the one that
 * the version was read with. Otherwise the table is read again.
 */
#pragma once

#include "pg/source/spec.h"

#include "utils/snapshot.h"

typedef enum Tracking {
  TRACKED,
  NOT_FOR_THIS_SNAPSHOT, /* the table has been redefined since, or by this transaction */
  NOT_TRACKABLE,         /* a view, a foreign table, a parent by inheritance */
  TRIGGERS_OFF,
} Tracking;

typedef struct Fingerprint {
  Tracking tracking;
  uint64 value;
  List* tables; /* the OIDs of the table and its partitions, all locked */
} Fingerprint;

Fingerprint compute_fingerprint(const SourceSpec* spec, Snapshot snapshot);
