/*
 * A connection keeps the last version that it had of each registered source, and the horizon of the
 * snapshot that it had it for. To have the source as of another snapshot, it asks the change log
 * which rows differ, reads those under that snapshot, and patches. If that cannot be done, it tries
 * the same from the edition in shared memory, and only then reads the whole table.
 *
 * What a transaction has written itself goes into a second, private version, never published. Nor
 * is a source whose changes cannot be told, which is read whole for each statement; but parts are
 * found by their content, so it still uses those that were made from the same rows.
 */
#include "pg/live/versions.h"

#include "access/xact.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "pg/cache/claims.h"
#include "pg/live/change_log.h"
#include "pg/live/fingerprint.h"
#include "pg/live/kept.h"
#include "pg/live/writers.h"
#include "pg/source/audit.h"

/* What one call of load() is about. */
typedef struct Loading {
  SourceSpec* spec;
  int32 srid;
  Snapshot snapshot;
  Horizon now;
  uint64 fingerprint;
  bool is_private; /* it has rows that others cannot see */
  KeptSource* kept;
  void** out;
} Loading;

static bool is_network(const Loading* loading) { return loading->spec->kind == SOURCE_NETWORK; }

static RkOwner owner_of(const Loading* loading, bool publish) {
  uint64 id = spec_id(loading->spec);
  return is_network(loading) ? (RkOwner){id, 0, publish} : (RkOwner){0, id, publish};
}

static PartId edition_id(const Loading* loading) {
  RkOwner owner = owner_of(loading, true);
  return part_id(owner.network, owner.pois, "edition", loading->srid);
}

static RkStamps stamps_of(const Loading* loading, const void* object) {
  return is_network(loading) ? rk_network_stamps(object) : rk_pois_stamps(object);
}

static bool same_stamps(RkStamps a, RkStamps b) {
  return a.first == b.first && a.second == b.second;
}

static void share(const Loading* loading, const void* object, void** out) {
  CORE(is_network(loading) ? rk_network_share(object, (RkNetwork**)out)
                           : rk_pois_share(object, (RkPois**)out));
}

/* Reads the rows `keys` and patches `old`; or, without those two, reads all. */
static void read_rows(const Loading* loading, const void* old, const Keys* keys) {
  RkOwner owner = owner_of(loading, !loading->is_private);
  if (is_network(loading)) {
    RkNetwork** out = (RkNetwork**)loading->out;
    RkEdgeRows* rows = read_edges(loading->spec, keys);
    CORE(old != NULL ? rk_network_patch(old, keys->ids, keys->count, rows, owner, out)
                     : rk_network_build(rows, owner, out));
    if (old == NULL) warn_of_misreading(loading->spec, *out);
  } else {
    RkPois** out = (RkPois**)loading->out;
    RkPoiRows* rows = new_poi_rows();
    read_places(loading->spec, keys, loading->srid, add_poi_row, rows);
    CORE(old != NULL ? rk_pois_patch(old, keys->ids, keys->count, rows, owner, out)
                     : rk_pois_build(rows, owner, loading->srid, out));
  }
}

typedef enum Outcome { FAILED, UNCHANGED, REREAD } Outcome;

/* Makes *loading->out from a version that has our own entries up to the number `own`. */
static Outcome bring_up_to_date(const Loading* loading, const Version* from, uint64 own) {
  if (from->object == NULL || from->edition.fingerprint != loading->fingerprint) return FAILED;
  uint64 source = spec_id(loading->spec);
  const Horizon* then = &from->edition.horizon;
  Changes changes = {0};
  changes_between(source, then, &loading->now, loading->snapshot, &changes);
  if (loading->is_private) own_changes_after(source, own, then, &changes);
  if (changes.everything) return FAILED;

  if (changes.count == 0) {
    share(loading, from->object, loading->out);
    return UNCHANGED;
  }
  finish_changes(&changes);
  read_rows(loading, from->object, &(Keys){changes.ids, changes.count, &loading->kept->plan});
  return *loading->out != NULL ? REREAD : FAILED;
}

/* With `only_if_new`, passes over an edition that can have nothing that our own version lacks. */
static Outcome from_shared(const Loading* loading, bool only_if_new) {
  KeptSource* kept = loading->kept;
  PartId id = edition_id(loading);
  Version shared = {0};
  uint64 known = only_if_new ? kept->seen_edition : 0;
  uint64 serial = directory_find_edition(&id, loading->fingerprint, known, &shared.edition);
  if (serial == 0 || serial == known) return FAILED;
  if (!loading->is_private) kept->seen_edition = serial;
  if (kept->committed.object != NULL &&
      same_stamps(shared.edition.stamps, stamps_of(loading, kept->committed.object)) && only_if_new)
    return FAILED;

  void** slot = owned_slot(CurrentMemoryContext);
  RkOwner owner = owner_of(loading, true);
  CORE(is_network(loading)
           ? rk_network_attach(shared.edition.stamps, owner, (RkNetwork**)slot)
           : rk_pois_attach(shared.edition.stamps, owner, loading->srid, (RkPois**)slot));
  shared.object = *slot;
  return bring_up_to_date(loading, &shared, 0);
}

static void keep(const Loading* loading, Version* version) {
  share(loading, *loading->out, &version->object);
  version->edition.fingerprint = loading->fingerprint;
  version->edition.stamps = stamps_of(loading, version->object);
  version->edition.horizon = loading->now;
}

static void publish(const Loading* loading) {
  KeptSource* kept = loading->kept;
  if (!is_network(loading) && rk_pois_are_patched(kept->committed.object)) return;
  kept->committed.edition.stamps = stamps_of(loading, kept->committed.object);
  PartId id = edition_id(loading);
  uint64 serial = directory_add_edition(&id, &kept->committed.edition);
  if (serial != 0) kept->seen_edition = serial;
}

/* A partition or a child can be added while we read, and its rows would be taken for the table's.
 */
static bool still_same_tables(const Loading* loading) {
  if (!has_subclass(loading->spec->relation)) return true;
  Fingerprint again = take_fingerprint(loading->spec, loading->snapshot);
  return again.tracking == TRACKED && again.value == loading->fingerprint;
}

static void keep_committed(const Loading* loading, Outcome outcome) {
  if (outcome == REREAD && !still_same_tables(loading)) return;
  keep(loading, &loading->kept->committed);
  if (outcome == REREAD) publish(loading);
}

static void load_committed(const Loading* loading) {
  Outcome outcome = from_shared(loading, true);
  if (outcome == FAILED) outcome = bring_up_to_date(loading, &loading->kept->committed, 0);

  PartId id = edition_id(loading);
  PG_TRY();
  {
    for (bool claimed = false; outcome == FAILED;) {
      claimed = claim_or_wait(&id, loading->fingerprint);
      outcome = from_shared(loading, false);
      if (outcome != FAILED || !claimed) continue;
      read_rows(loading, NULL, NULL);
      outcome = REREAD;
    }
    keep_committed(loading, outcome);
  }
  PG_FINALLY();
  { release_claim(&id, loading->fingerprint); }
  PG_END_TRY();
}

/*
 * The last private version serves if the snapshot sees all of its writes, even those of an earlier
 * transaction: a connection that always writes before it asks has no newer one.
 */
static void load_with_own_writes(Loading* loading, EntryName last) {
  KeptSource* kept = loading->kept;
  uint64 source = spec_id(loading->spec);
  loading->is_private = true;

  Outcome outcome = FAILED;
  if (kept->own.object != NULL && sees_entry(source, kept->own_up_to, loading->snapshot))
    outcome = bring_up_to_date(loading, &kept->own,
                               kept->own_up_to.xid == last.xid ? kept->own_up_to.number : 0);
  if (outcome == FAILED) outcome = bring_up_to_date(loading, &kept->committed, 0);
  if (outcome == FAILED) outcome = from_shared(loading, false);
  if (outcome == FAILED) read_rows(loading, NULL, NULL);

  if (!sees_entry(source, last, loading->snapshot)) return; /* as in a cursor opened before it */
  if (outcome != UNCHANGED && !still_same_tables(loading)) return;
  keep(loading, &kept->own);
  kept->own_up_to = last;
}

/* A snapshot from before the registration misses the triggers too, and that is nobody's fault. */
static void warn_of_triggers(const Loading* loading) {
  if (loading->kept->warned_of_triggers || IsInParallelMode()) return;
  Snapshot latest = RegisterSnapshot(GetLatestSnapshot());
  Tracking tracking = take_fingerprint(loading->spec, latest).tracking;
  UnregisterSnapshot(latest);
  if (tracking != TRIGGERS_OFF) return;

  loading->kept->warned_of_triggers = true;
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg("%s is read anew by every statement, because its triggers are disabled or missing",
                 spec_label(loading->spec)),
          errhint("Enable them, or register it again."));
}

static void load_registered(Loading* loading) {
  KeptSource* kept = loading->kept = kept_source(spec_id(loading->spec), loading->srid);
  Version* committed = &kept->committed;
  horizon_of(loading->snapshot, &loading->now);

  /* A search has folded the patch since, which makes a version that others can start from. */
  if (committed->object != NULL &&
      !same_stamps(committed->edition.stamps, stamps_of(loading, committed->object)))
    publish(loading);

  /* No transaction has ended since the last statement, so nothing can have changed. */
  uint64 invalidations = invalidation_count();
  if (kept->checked_at == invalidations && own_transaction() == 0 && !IsolationIsSerializable() &&
      same_horizon(&committed->edition.horizon, &loading->now)) {
    share(loading, committed->object, loading->out);
    return;
  }
  kept->checked_at = 0;

  Fingerprint fingerprint = take_fingerprint(loading->spec, loading->snapshot);
  loading->fingerprint = fingerprint.value;
  if (fingerprint.tracking == TRIGGERS_OFF) warn_of_triggers(loading);
  if (fingerprint.tracking != TRACKED || is_being_written(&fingerprint)) {
    loading->is_private = true;
    read_rows(loading, NULL, NULL);
    return;
  }
  if (IsolationIsSerializable())
    note_serializable_read(&fingerprint, spec_id(loading->spec), loading->snapshot);

  EntryName last = last_own_entry(spec_id(loading->spec));
  if (last.number != 0) {
    load_with_own_writes(loading, last);
    return;
  }
  FREE_OBJECT(&kept->own.object);
  load_committed(loading);
  if (own_transaction() == 0 && list_length(fingerprint.tables) == 1 && committed->object != NULL)
    kept->checked_at = invalidations;
}

static void load(SourceSpec* spec, int32 srid, void** out) {
  MemoryContext scratch =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn load", ALLOCSET_DEFAULT_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(scratch);

  Loading loading;
  loading.spec = spec;
  loading.srid = srid;
  loading.snapshot = GetActiveSnapshot();
  loading.is_private = false;
  loading.out = out;
  if (spec->token != 0) directory_open();
  if (spec->token != 0 && check_enable_rls(spec->relation, InvalidOid, false) != RLS_ENABLED) {
    load_registered(&loading);
  } else {
    loading.is_private = true; /* each role has its own rows */
    read_rows(&loading, NULL, NULL);
  }

  MemoryContextSwitchTo(outer);
  MemoryContextDelete(scratch);
}

void load_network(SourceSpec* spec, RkNetwork** out) { load(spec, 0, (void**)out); }

void load_pois(SourceSpec* spec, int32 srid, RkPois** out) { load(spec, srid, (void**)out); }
