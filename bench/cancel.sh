# shellcheck shell=bash
# What the sections on cancelling share.

cancel_limit_ms() { echo $(($(vertex_count) > 1000000 ? 500 : 250)); }

# worst_overrun_ms COMMAND TIMEOUT...: cancels the command once at each timeout.
worst_overrun_ms() {
  local timeout overruns
  overruns=$(for timeout in "${@:2}"; do
    sql --no-align --tuples-only -c "SELECT overrun_ms('SELECT roadknn_version()')" \
      -c "SET statement_timeout = $timeout" \
      -c "SELECT overrun_ms(\$command\$ $1 \$command\$)"
  done)
  sort -g <<<"$overruns" | tail -n 1
}

# longest_unchecked_ms COMMAND: the longest time for which the command does not look for a cancel.
# A request to log its memory is served at the same points, so it gets one every 20 ms.
longest_unchecked_ms() {
  local logged
  logged=$(wc --lines <"$SERVER_DIR/log")
  sql -c "DO \$\$ BEGIN
    PERFORM pg_sleep(0.5);
    LOOP
      PERFORM pg_stat_clear_snapshot();
      PERFORM pg_log_backend_memory_contexts(pid), pg_sleep(0.02) FROM pg_stat_activity WHERE application_name = 'watched';
      EXIT WHEN NOT FOUND;
    END LOOP; END \$\$" &
  PGAPPNAME=watched sql --output=/dev/null -c "SELECT pg_sleep(1); $1; SELECT pg_sleep(0.1)"
  wait $!
  tail --lines=+$((logged + 1)) "$SERVER_DIR/log" | awk -F '[ :]' '/logging memory contexts/ {
      now = 3600 * $2 + 60 * $3 + $4
      if (seen++ && now - last > most) most = now - last
      last = now
    } END { if (most) print 1000 * most }'
}

# cancel_builds MEASURE COMMAND: watches a whole build, times one, and cancels one in each eighth.
cancel_builds() {
  local ms eighth timeouts=()
  forget
  report "Longest stretch of a build without a check" "$(longest_unchecked_ms "$2")" ms \
    limit "$(cancel_limit_ms)" at_most 1
  forget
  ms=$(total_ms "$2")
  forget
  for eighth in {0..7}; do timeouts+=($((${ms%.*} * (2 * eighth + 1) / 16 + 1))); done
  report "$1" "$(worst_overrun_ms "$2; SELECT pg_sleep(3600)" "${timeouts[@]}")" ms \
    limit "$(cancel_limit_ms)" at_most 1
}
