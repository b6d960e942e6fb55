# shellcheck shell=bash
# The manual's sizing table: one build without turn rules, and one with them if memory allows.

# size_up LABEL REGISTER: prints the figures, and leaves the peak of memory in $peak_mb.
size_up() {
  local ms kb network table
  forget
  read -r ms kb < <(ms_and_peak_kb "$2; $WARM")
  peak_mb=$((kb / 1024))
  network=$(cache_total bytes 'pois IS NULL')
  table=$(value "SELECT coalesce(max(bytes), 0) FROM roadknn_cache WHERE part ~ '^answers'")
  row "Register and warm$1" "$(calc "$ms / 1000")" s
  row "Network and hierarchy$1" "$(calc "$network / 2^20")" MB "$network"
  row "One answer table$1" "$(calc "$table / 2^20")" MB "$table"
  row "Peak memory, cache included$1" "$peak_mb" MB $((kb * 1024))
  row "Join from vertex ids$1" "$(calc "$(warm_ms "$JOIN_VERTICES" 3) / 100")" us
  [[ $(value 'SELECT count(geom) FROM origins') == 0 ]] ||
    row "Join from points$1" "$(calc "$(warm_ms "$JOIN_POINTS" 3) / 100")" us
  forget
}

# row MEASURE FIGURE UNIT [BYTES]
row() {
  printf '%-44s %8.1f %-5s' "$1" "$2" "$3"
  [[ -z ${4:-} ]] || printf ' | %d bytes a vertex' $(($4 / vertices))
  echo
}

vertices=$(vertex_count)
echo "$vertices vertices"
size_up "" "$REGISTER"

needed_mb=$((peak_mb * 9 / 4))
available_mb=$(awk '$1 == "MemAvailable:" { print int($2 / 1024) }' /proc/meminfo)
if ((needed_mb < available_mb)); then
  ban_turns
  size_up ", with rules" "$REGISTER_RULES"
else
  echo "Skipped the turn rules, which would take about $needed_mb MB of the $available_mb available"
fi
