# shellcheck shell=bash
# A hundred connections that all find the cache empty at once should share one image of it.

ensure_warm
crowd=()
for _ in {1..100}; do crowd+=(20 "$CALL_POINT" "$POINTS LIMIT 100"); done

quietly server_ctl restart
client 0 "${crowd[@]:0:3}" >/dev/null
bytes=$(cache_total bytes) builds=$(cache_total builds)

quietly server_ctl restart
client 0 "${crowd[@]}" >/dev/null
report "Cache with 100 connections" "$(calc "$(cache_total bytes) / 1e6")" MB \
  "one connection" "$(calc "$bytes / 1e6")" at_most 1
report "Builds with 100 connections" "$(cache_total builds)" parts \
  "one connection" "$builds" at_most 1

own_kb() { sql --no-align --tuples-only -c "$1" -c 'SELECT private_kb()' | tail -n 1; }
ensure_warm
report "A connection's own memory" "$(calc "$(own_kb "$JOIN_POINTS") / 1e3")" MB \
  "the shared cache" "$(calc "$(cache_total bytes) / 1e6")" at_most
