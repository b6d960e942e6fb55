# shellcheck shell=bash
# Two cores against one: parallel workers in one join, and two clients.

ensure_warm
one=$(warm_ms "$JOIN_POINTS")
two=$(
  PGOPTIONS+=' -c max_parallel_workers_per_gather=2 -c parallel_leader_participation=off'
  PGOPTIONS+=' -c min_parallel_table_scan_size=0'
  [[ $(value "EXPLAIN $JOIN_POINTS") == *'Workers Planned: 2'* ]] || die "the plan is not parallel"
  warm_ms "$JOIN_POINTS"
)
report "Join with two parallel workers" "$two" ms "no workers" "$one" faster 1.7

calls_per_second() { client 2 "$@" | awk '{ sum += $2 } END { print sum }'; }
caller=(0 "$CALL_POINT" "$POINTS")
report "Prepared calls from two clients" "$(calls_per_second "${caller[@]}" "${caller[@]}")" /s \
  "one client" "$(calls_per_second "${caller[@]}")" at_least 1.7
