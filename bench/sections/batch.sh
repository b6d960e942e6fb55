# shellcheck shell=bash
# knn_join: all 100,000 origins in one call.

points="'SELECT id, geom FROM origins'"
report "knn_join, nothing registered" \
  "$(warm_ms "SELECT count(*) FROM knn_join('edges', 'pois', $points, k => 10)" 1)" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most 5

ensure_warm
report "knn_join, registered" \
  "$(warm_ms "SELECT count(*) FROM knn_join('roads', 'places', $points, k => 10)")" ms \
  "LATERAL join" "$(warm_ms "$JOIN_POINTS")" at_most 1
