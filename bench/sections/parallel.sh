# shellcheck shell=bash
# Two cores against one: parallel workers in one join, and two clients.

ensure_warm
sql -c 'CREATE TABLE IF NOT EXISTS million AS SELECT geom FROM origins, generate_series(1, 10)' \
  -c 'VACUUM ANALYZE million'

# workers COUNT STATEMENT: its milliseconds with that many workers, and the leader only gathering.
workers() (
  PGOPTIONS+=" -c max_parallel_workers_per_gather=$1 -c parallel_leader_participation=off"
  PGOPTIONS+=' -c min_parallel_table_scan_size=0'
  (($1 == 0)) || [[ $(value "EXPLAIN $2") == *"Workers Planned: $1"* ]] || die "the plan is not parallel"
  warm_ms "$2" 3
)

# A worker is a new process, which must load PostGIS and map the cache page by page.
report "100,000 origins, two workers" "$(workers 2 "$JOIN_POINTS")" ms \
  "no workers" "$(workers 0 "$JOIN_POINTS")"
join=${JOIN_POINTS/origins/million}
report "A million origins, two workers" "$(workers 2 "$join")" ms \
  "no workers" "$(workers 0 "$join")" faster 1.7

calls_per_second() { client 2 "$@" | awk '{ sum += $2 } END { print sum }'; }
caller=(0 "$CALL_POINT" "$POINTS")
report "Prepared calls from two clients" "$(calls_per_second "${caller[@]}" "${caller[@]}")" /s \
  "one client" "$(calls_per_second "${caller[@]}")" at_least 1.7
