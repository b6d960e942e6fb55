# shellcheck shell=bash
# What registering costs, in time and in memory.

forget
report "Register and warm" "$(total_ms "$REGISTER" "$WARM")" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most 5
report "Network and hierarchy, per vertex" \
  "$(calc "$(cache_total bytes 'pois IS NULL') / $(vertex_count)")" bytes "limit" 400 at_most 1
report "With one answer table" \
  "$(calc "$(cache_total bytes "(pois IS NULL OR part = 'answers')") / $(vertex_count)")" bytes "limit" 280 at_most 1
