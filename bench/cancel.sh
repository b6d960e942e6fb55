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

# cancel_builds MEASURE COMMAND: times a whole build, and then cancels one in each eighth of that.
cancel_builds() {
  local ms eighth timeouts=()
  forget
  ms=$(total_ms "$2")
  forget
  for eighth in {0..7}; do timeouts+=($((${ms%.*} * (2 * eighth + 1) / 16 + 1))); done
  report "$1" "$(worst_overrun_ms "$2; SELECT pg_sleep(3600)" "${timeouts[@]}")" ms \
    limit "$(cancel_limit_ms)" at_most 1
}
