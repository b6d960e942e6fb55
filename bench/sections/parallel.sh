# shellcheck shell=bash
# Two cores against one: parallel workers in one join, and two clients.

ensure_warm

# race_workers LABEL COPIES [TARGET]: a join of that many copies of the origins, with two workers and
# with none, in turns. The leader only gathers.
race_workers() (
  local join=${JOIN_POINTS/origins/copies} two='SET max_parallel_workers_per_gather = 2' runs=() with without
  sql -c 'DROP TABLE IF EXISTS copies' \
    -c "CREATE UNLOGGED TABLE copies AS SELECT geom FROM generate_series(1, $2), origins" -c 'VACUUM ANALYZE copies'
  PGOPTIONS+=' -c parallel_leader_participation=off -c min_parallel_table_scan_size=0'
  [[ $(value "$two; EXPLAIN $join") == *"Workers Planned: 2"* ]] || die "the plan is not parallel"
  while ((${#runs[@]} < 12)); do runs+=("$two" "$join" "${two/2/0}" "$join"); done
  read -r with without < <(each_ms "${runs[@]}" | awk 'NR % 2 == 0' | best_of_turns)
  report "$1, two workers" "$with" ms "no workers" "$without" faster "${3:-}"
)

# A worker is a new process, which must load PostGIS and map the cache page by page.
race_workers "100,000 origins" 1
race_workers "A million origins" 10 1.7
race_workers "Five million origins" 50 1.7
sql -c 'DROP TABLE copies'

calls_per_second() { client 2 "$@" | awk '{ sum += $2 } END { print sum }'; }
caller=(0 "$CALL_POINT" "$POINTS")
report "Prepared calls from two clients" "$(calls_per_second "${caller[@]}" "${caller[@]}")" /s \
  "one client" "$(calls_per_second "${caller[@]}")" at_least 1.7
