/*
 * Gives each statement a source's rows as its snapshot sees them, reading as few as it can.
 *
 * A connection keeps its last version of each registered source, with a summary of the snapshot
 * that it was read under. For a new snapshot it asks the change log which rows differ between the
 * two, reads just those, and patches the version. The version in shared memory can be the starting
 * point too. Only if neither can be patched is the whole table read.
 *
 * A transaction that has written to the source gets a second, private version, which is never
 * published to shared memory. A source whose changes cannot be tracked, such as a view, is private
 * too, and is read whole by each statement. It still finds the shared indexes that were built from
 * the same rows, because those are looked up by a hash of their content.
 */
#include "pg/live/versions.h"

#include "access/xact.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "pg/cache/claims.h"
#include "pg/live/backend_cache.h"
#include "pg/live/change_log.h"
#include "pg/live/fingerprint.h"
#include "pg/live/writers.h"
#include "pg/source/diagnostics.h"
#include "pg/source/key_names.h"
#include "pg/source/names.h"

/* What one call of load() is about. */
typedef struct LoadState {
  SourceSpec* spec;
  int32 srid;        /* for POIs */
  uint64 network_id; /* for turns */
  Snapshot snapshot;
  SnapshotSummary now;
  uint64 fingerprint;
  Edits edits;     /* for a network */
  bool is_private; /* it has rows that others cannot see */
  CachedSource* cached;
  void** out;
} LoadState;

static SourceKind kind_of(const LoadState* state) { return state->spec->kind; }

/* The parts of a table of turns are listed, and evicted, as parts of its network. */
static RkOwner owner_of(const LoadState* state, bool publish) {
  uint64 id = spec_id(state->spec);
  if (kind_of(state) == SOURCE_POIS) return (RkOwner){0, id, publish};
  return (RkOwner){kind_of(state) == SOURCE_TURNS ? state->network_id : id, 0, publish};
}

static PartId shared_version_id(const LoadState* state) {
  RkOwner owner = owner_of(state, true);
  const char* name = kind_of(state) == SOURCE_TURNS ? "turns_version" : "version";
  return part_id(owner.network, owner.pois, name, state->srid);
}

static RkHashes hashes_of(const LoadState* state, const void* object) {
  if (kind_of(state) == SOURCE_NETWORK) return rk_network_hashes(object);
  return kind_of(state) == SOURCE_POIS ? rk_pois_hashes(object) : rk_turns_hashes(object);
}

static bool same_hashes(RkHashes a, RkHashes b) {
  return a.first == b.first && a.second == b.second;
}

static void share(const LoadState* state, const void* object, void** out) {
  if (kind_of(state) == SOURCE_NETWORK)
    CORE(rk_network_share(object, (RkNetwork**)out));
  else if (kind_of(state) == SOURCE_POIS)
    CORE(rk_pois_share(object, (RkPois**)out));
  else
    CORE(rk_turns_share(object, (RkTurns**)out));
}

/* Maps a version from shared memory. *out is NULL if it has been evicted. */
static void attach(const LoadState* state, RkHashes hashes, void** out) {
  RkOwner owner = owner_of(state, true);
  if (kind_of(state) == SOURCE_NETWORK)
    CORE(rk_network_attach(hashes, owner, (RkNetwork**)out));
  else if (kind_of(state) == SOURCE_POIS)
    CORE(rk_pois_attach(hashes, owner, state->srid, (RkPois**)out));
  else
    CORE(rk_turns_attach(hashes, owner, (RkTurns**)out));
}

/* Reads the rows with the ids `keys` and patches `old`. If both are NULL, reads all rows. */
static void read_rows(const LoadState* state, const void* old, const Keys* keys) {
  RkOwner owner = owner_of(state, !state->is_private);
  if (kind_of(state) == SOURCE_NETWORK) {
    RkNetwork** out = (RkNetwork**)state->out;
    RkEdgeRows* rows = read_edges(state->spec, keys);
    CORE(old != NULL ? rk_network_patch(old, keys->ids, keys->count, rows, owner, out)
                     : rk_network_build(rows, owner, out));
    if (old == NULL) warn_of_misreading(state->spec, *out);
  } else if (kind_of(state) == SOURCE_TURNS) {
    CORE(rk_turns_build(read_turns(state->spec), owner, (RkTurns**)state->out));
  } else {
    RkPois** out = (RkPois**)state->out;
    RkPoiRows* rows = read_poi_rows(state->spec, keys, state->srid);
    CORE(old != NULL ? rk_pois_patch(old, keys->ids, keys->count, rows, owner, out)
                     : rk_pois_build(rows, owner, state->srid, out));
  }
}

/* Whether a changed key has the number of another POI's. Reading all rows then names the two. */
static bool takes_others_number(const RkPois* pois, List* keys) {
  ListCell* cell;
  foreach (cell, keys) {
    RkKey key = {lfirst(cell), strlen(lfirst(cell))};
    RkKey held = rk_pois_key(pois, hash_key(key).number);
    if (held.text != NULL &&
        (held.length != key.length || memcmp(held.text, key.text, key.length) != 0))
      return true;
  }
  return false;
}

static bool is_acceptable(const LoadState* state, const void* object) {
  return state->edits == WITH_EDITS || !rk_network_info(object).is_edited;
}

typedef enum Outcome { FAILED, UNCHANGED, REREAD } Outcome;

/*
 * Makes *state->out by applying the logged changes to `from`. That version already has this
 * transaction's own log entries up to the number `own`, which is 0 for none.
 */
static Outcome bring_up_to_date(const LoadState* state, const Version* from, uint64 own) {
  if (from->object == NULL || from->info.fingerprint != state->fingerprint) return FAILED;
  if (!is_acceptable(state, from->object)) return FAILED;
  uint64 source = spec_id(state->spec);
  const SnapshotSummary* then = &from->info.snapshot;
  Changes changes = {0};
  changes_between(source, then, &state->now, state->snapshot, &changes);
  if (state->is_private) own_changes_after(source, own, then, &changes);
  if (changes.everything) return FAILED;

  if (changes.count == 0) {
    share(state, from->object, state->out);
    return UNCHANGED;
  }
  if (kind_of(state) == SOURCE_TURNS) return FAILED; /* it has no key, so it is read whole */
  if (kind_of(state) == SOURCE_POIS && takes_others_number(from->object, changes.keys))
    return FAILED;
  finish_changes(&changes);
  read_rows(state, from->object,
            &(Keys){changes.ids, changes.count, changes.keys, &state->cached->plan});
  return *state->out != NULL && is_acceptable(state, *state->out) ? REREAD : FAILED;
}

/*
 * Starts from the version in shared memory. With `only_if_new`, it gives up if this connection has
 * seen that version before, or has one with the same rows.
 */
static Outcome from_shared(const LoadState* state, bool only_if_new) {
  CachedSource* cached = state->cached;
  PartId id = shared_version_id(state);
  Version shared = {0};
  uint64 known = only_if_new ? cached->seen_shared : 0;
  uint64 serial = directory_find_version(&id, state->fingerprint, known, &shared.info);
  if (serial == 0 || serial == known) return FAILED;
  if (!state->is_private) cached->seen_shared = serial;
  if (cached->committed.object != NULL &&
      same_hashes(shared.info.hashes, hashes_of(state, cached->committed.object)) && only_if_new)
    return FAILED;

  void** slot = owned_slot(CurrentMemoryContext);
  attach(state, shared.info.hashes, slot);
  shared.object = *slot;
  return bring_up_to_date(state, &shared, 0);
}

static void keep(const LoadState* state, Version* version) {
  share(state, *state->out, &version->object);
  version->info.fingerprint = state->fingerprint;
  version->info.hashes = hashes_of(state, version->object);
  version->info.snapshot = state->now;
}

static void publish(const LoadState* state) {
  CachedSource* cached = state->cached;
  if (kind_of(state) == SOURCE_POIS && rk_pois_are_patched(cached->committed.object)) return;
  cached->committed.info.hashes = hashes_of(state, cached->committed.object);
  PartId id = shared_version_id(state);
  uint64 serial = directory_add_version(&id, &cached->committed.info);
  if (serial != 0) cached->seen_shared = serial;
}

/*
 * Whether no partition or child was added while we read. Its rows would not be in the change log,
 * so a version that may hold them must not be kept.
 */
static bool still_same_tables(const LoadState* state) {
  if (!has_subclass(state->spec->relation)) return true;
  Fingerprint again = compute_fingerprint(state->spec, state->snapshot);
  return again.tracking == TRACKED && again.value == state->fingerprint;
}

static void keep_committed(const LoadState* state, Outcome outcome) {
  if (outcome == REREAD && !still_same_tables(state)) return;
  keep(state, &state->cached->committed);
  if (outcome == REREAD) publish(state);
}

static void load_committed(const LoadState* state) {
  Outcome outcome = from_shared(state, true);
  if (outcome == FAILED) outcome = bring_up_to_date(state, &state->cached->committed, 0);

  PartId id = shared_version_id(state);
  PG_TRY();
  {
    for (bool claimed = false; outcome == FAILED;) {
      claimed = claim_or_wait(&id, state->fingerprint);
      outcome = from_shared(state, false);
      if (outcome != FAILED || !claimed) continue;
      read_rows(state, NULL, NULL);
      outcome = REREAD;
    }
    keep_committed(state, outcome);
  }
  PG_FINALLY();
  { release_claim(&id, state->fingerprint); }
  PG_END_TRY();
}

/*
 * For a transaction that has written to the source. The last private version is the best start if
 * the snapshot sees all the writes in it, even if they were an earlier transaction's. A connection
 * that writes before each query never gets a newer committed version.
 */
static void load_with_own_writes(LoadState* state, EntryName last) {
  CachedSource* cached = state->cached;
  uint64 source = spec_id(state->spec);
  state->is_private = true;

  Outcome outcome = FAILED;
  if (cached->own.object != NULL && sees_entry(source, cached->own_up_to, state->snapshot))
    outcome = bring_up_to_date(state, &cached->own,
                               cached->own_up_to.xid == last.xid ? cached->own_up_to.number : 0);
  if (outcome == FAILED) outcome = bring_up_to_date(state, &cached->committed, 0);
  if (outcome == FAILED) outcome = from_shared(state, false);
  if (outcome == FAILED) read_rows(state, NULL, NULL);

  if (!sees_entry(source, last, state->snapshot)) return; /* a cursor older than the write */
  if (outcome != UNCHANGED && !still_same_tables(state)) return;
  keep(state, &cached->own);
  cached->own_up_to = last;
}

/*
 * Warns only if the triggers are off under the latest snapshot. A snapshot from before the
 * registration does not see them either, but there is nothing to mend then.
 */
static void warn_of_triggers(const LoadState* state) {
  if (state->cached->warned_of_triggers || IsInParallelMode()) return;
  Snapshot latest = RegisterSnapshot(GetLatestSnapshot());
  Tracking tracking = compute_fingerprint(state->spec, latest).tracking;
  UnregisterSnapshot(latest);
  if (tracking != TRIGGERS_OFF) return;

  state->cached->warned_of_triggers = true;
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg("%s is read anew by every statement, because its triggers are disabled or missing",
                 spec_label(state->spec)),
          errhint("Enable them, or register it again."));
}

static void load_registered(LoadState* state) {
  CachedSource* cached = state->cached = cached_source(spec_id(state->spec), state->srid);
  cached->network_id = state->network_id;
  Version* committed = &cached->committed;
  summarize_snapshot(state->snapshot, &state->now);

  /* A search has merged the POIs' delta into their base. Others can start from the result. */
  if (committed->object != NULL &&
      !same_hashes(committed->info.hashes, hashes_of(state, committed->object)))
    publish(state);

  /* No transaction has ended since the last statement, so nothing can have changed. */
  uint64 invalidations = invalidation_count();
  if (cached->checked_at == invalidations && own_transaction() == 0 && !IsolationIsSerializable() &&
      same_snapshot(&committed->info.snapshot, &state->now) &&
      is_acceptable(state, committed->object)) {
    share(state, committed->object, state->out);
    return;
  }
  cached->checked_at = 0;

  Fingerprint fingerprint = compute_fingerprint(state->spec, state->snapshot);
  state->fingerprint = fingerprint.value;
  if (fingerprint.tracking == TRIGGERS_OFF) warn_of_triggers(state);
  if (fingerprint.tracking != TRACKED || is_being_written(&fingerprint)) {
    state->is_private = true;
    read_rows(state, NULL, NULL);
    return;
  }
  if (IsolationIsSerializable())
    note_serializable_read(&fingerprint, spec_id(state->spec), state->snapshot);

  EntryName last = last_own_entry(spec_id(state->spec));
  if (last.number != 0) {
    load_with_own_writes(state, last);
    return;
  }
  FREE_OBJECT(&cached->own.object);
  load_committed(state);
  if (own_transaction() == 0 && list_length(fingerprint.tables) == 1 && committed->object != NULL)
    cached->checked_at = invalidations;
}

static void load(SourceSpec* spec, int32 srid, uint64 network_id, Edits edits, void** out) {
  MemoryContext scratch =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn load", ALLOCSET_DEFAULT_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(scratch);

  LoadState state;
  state.spec = spec;
  state.srid = srid;
  state.network_id = network_id;
  state.edits = edits;
  state.snapshot = GetActiveSnapshot();
  state.is_private = false;
  state.out = out;
  if (spec->token != 0) directory_open();
  if (spec->token != 0 && check_enable_rls(spec->relation, InvalidOid, false) != RLS_ENABLED) {
    load_registered(&state);
  } else {
    state.is_private = true; /* each role has its own rows */
    read_rows(&state, NULL, NULL);
  }

  MemoryContextSwitchTo(outer);
  MemoryContextDelete(scratch);
}

/* The edges and the turns each have their own versions, so a changed rule rereads no edge. */
void load_network(SourceSpec* spec, Edits edits, RkNetwork** out) {
  SourceSpec* turns_spec = resolve_turns(spec);
  if (turns_spec == NULL) {
    load(spec, 0, 0, edits, (void**)out);
    return;
  }
  RkNetwork** edges = owned_slot(CurrentMemoryContext);
  RkTurns** turns = owned_slot(CurrentMemoryContext);
  load(spec, 0, 0, edits, (void**)edges);
  load(turns_spec, 0, spec_id(spec), WITH_EDITS, (void**)turns);

  /* The last result passes on its indexes where the rows are still the same. */
  CachedSource* cached = cached_source(spec_id(turns_spec), 0);
  cached->network_id = spec_id(spec);
  CORE(rk_network_with_turns(*edges, *turns, cached->with_turns, out));
  CORE(rk_network_share(*out, &cached->with_turns));
  /* A search would find a bad rule too, but could not name its keys. */
  if (has_text_keys(turns_spec))
    CORE_ABOUT(list_make2(spec, turns_spec), rk_network_validate(*out));
  FREE_OBJECT(edges);
  FREE_OBJECT(turns);
}

void load_pois(SourceSpec* spec, int32 srid, RkPois** out) {
  load(spec, srid, 0, WITH_EDITS, (void**)out);
}
