# shellcheck shell=bash
# The first answer after a restart, which empties shared memory.

ensure_warm
origin=$(value 'SELECT geom FROM origins LIMIT 1')
times=$(for _ in 1 2 3; do
  quietly server_ctl restart
  each_ms "SELECT * FROM knn_network('roads', 'places', '$origin'::geometry, k => 10)"
done)
report "First answer after a restart" "$(median <<<"$times")" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most 1.5
