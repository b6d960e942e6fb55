# shellcheck shell=bash
# This build against the latest release. The release gets a server of its own with the same settings
# and tables. The two take turns, so that both meet the same machine, and the best turn counts.

if ! have_release "$LATEST_RELEASE"; then
  echo "skipped, because git's history does not hold $LATEST_RELEASE"
  return
fi

current=$PGHOST options=$PGOPTIONS
start_server "${SETTINGS[@]}"
released=$PGHOST
stage_release "$LATEST_RELEASE" optimised
sql -c 'SET client_min_messages = error' -c 'CREATE EXTENSION roadknn CASCADE' \
  -c "CREATE SCHEMA $SECTION_DATASET"
[[ $(value 'SELECT roadknn_version()') == "$LATEST_RELEASE" ]] || die "the release's server runs another version"
export PGOPTIONS=$options
PGHOST=$current forget
pg_dump --host="$current" --table="$SECTION_DATASET.(edges|pois|origins)" | quietly sql
sql -c 'VACUUM (FREEZE, ANALYZE) edges, pois, origins' -c CHECKPOINT

# race_release MEASURE UNIT TURNS COMMAND...: the command prints one figure, of which less is better.
race_release() {
  local turn figures ours theirs
  figures=$(for ((turn = 0; turn < $3; turn++)); do
    PGHOST=$current "${@:4}"
    PGHOST=$released "${@:4}"
  done | best_of_turns)
  read -r ours theirs <<<"$figures"
  report "$1" "$ours" "$2" "roadknn $LATEST_RELEASE" "$theirs" at_most 1.05
}

build_ms() { forget && total_ms "$REGISTER" "$WARM"; }
us_per_origin() { each_ms "$1" "$1" "$1" | sort -g | awk 'NR == 1 { print $1 / 100 }'; }

race_release "Register and warm, by release" ms 5 build_ms
race_release "Cache, by release" bytes 1 cache_total bytes
race_release "Join from points, by release" us 9 us_per_origin "$JOIN_POINTS"
race_release "Join from vertex ids, by release" us 9 us_per_origin "$JOIN_VERTICES"
