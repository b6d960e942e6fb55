# shellcheck shell=bash
# Two cores against one: parallel workers in one join, and two clients.

ensure_warm

# race_workers LABEL ORIGINS JOIN TARGET: the join on that many origins, with two workers allowed and
# with none, in turns. If the planner uses none, both plans are the same, and there is nothing to race.
race_workers() {
  local join=${3/origins/copies} two='SET max_parallel_workers_per_gather = 2' runs=() with without
  sql -c 'DROP TABLE IF EXISTS copies' -c "CREATE UNLOGGED TABLE copies AS
    SELECT o.* FROM generate_series(1, ceil($2 / 1e5)), origins o LIMIT $2" -c 'VACUUM ANALYZE copies'
  if [[ $(value "$two; EXPLAIN $join") != *"Workers Planned"* ]]; then
    without=$(warm_ms "$join" 3)
    report "$1: no workers planned" "$without" ms "the same plan" "$without" faster "$4"
    return
  fi
  while ((${#runs[@]} < 12)); do runs+=("$two" "$join" "${two/2/0}" "$join"); done
  read -r with without < <(each_ms "${runs[@]}" | awk 'NR % 2 == 0' | best_of_turns)
  report "$1: workers planned" "$with" ms "no workers" "$without" faster "$4"
}

# A worker is a new process, which must load PostGIS and map the cache page by page.
race_workers "100,000 origins" 100000 "$JOIN_POINTS" 1
race_workers "200,000 origins" 200000 "$JOIN_POINTS" 1
race_workers "500,000 origins" 500000 "$JOIN_POINTS" 1
race_workers "A million origins" 1000000 "$JOIN_POINTS" 1
race_workers "Five million origins" 5000000 "$JOIN_POINTS" 1.7
# PostgreSQL does not divide a table as small as this one unless it is told that it may.
PGOPTIONS="$PGOPTIONS -c min_parallel_table_scan_size=0" \
  race_workers "5,000 origins by ine" 5000 "${JOIN_POINTS/k => 10/k => 10, algorithm => \'ine\'}" 1
sql -c 'DROP TABLE copies'

calls_per_second() { client 2 "$@" | awk '{ sum += $2 } END { print sum }'; }
caller=(0 "$CALL_POINT" "$POINTS")
report "Prepared calls from two clients" "$(calls_per_second "${caller[@]}" "${caller[@]}")" /s \
  "one client" "$(calls_per_second "${caller[@]}")" at_least 1.7
