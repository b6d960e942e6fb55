# shellcheck shell=bash
# How long after statement_timeout a build or a search goes on, at worst.

limit=$(cancel_limit_ms)
cancel_builds "Cancel heard in a build" "$REGISTER; $WARM"

ensure_warm
for algorithm in ine hierarchy; do
  report "Cancel heard in a search by $algorithm" "$(worst_overrun_ms "
    SELECT count(*) FROM origins o,
      knn_network('roads', 'places', o.vertex_id, k => NULL, algorithm => '$algorithm')" 100 150 200)" ms \
    limit "$limit" at_most 1
done

# Many to many, with timeouts that fall in reading, selecting, sweeping and choosing.
points="'SELECT id, vertex_id FROM origins'"
report "Cancel heard in a matrix" "$(worst_overrun_ms "
  SELECT count(*) FROM network_matrix('roads', $points, $points)" 30 60 100 150 200 400)" ms limit "$limit" at_most 1
report "Cancel heard in choosing sites" "$(worst_overrun_ms "
  SELECT count(*) FROM network_best_sites('roads', 'SELECT id, vertex_id FROM origins LIMIT 1000', $points, 20, 'max')" \
  100 400 800 1200 1600)" ms limit "$limit" at_most 1
if [[ $(value 'SELECT geom IS NOT NULL FROM origins LIMIT 1') == t ]]; then
  report "Cancel heard in isochrones" "$(worst_overrun_ms "
    SELECT count(*) FROM network_isochrones('roads', $points, '{1e6}')" 100 200 300 400 500 600)" ms \
    limit "$limit" at_most 1
fi
