# shellcheck shell=bash
# Many to many, from points that have to be snapped. Figures are nanoseconds for each cell.

ensure_warm
from() { echo "'SELECT id, geom FROM origins LIMIT $1'"; }
to() { echo "'SELECT id, geom FROM origins OFFSET $1 LIMIT $1'"; }

# matrix SIZE [MORE_ARGUMENTS]
matrix() { echo "SELECT sum(cardinality(costs)) FROM network_matrix('roads', $(from "$1"), $(to "$1")${2:-})"; }

# The quicker of the two ways to write it: in FROM, its rows would be stored first.
read -r arrays bare < <(race_ms "$(matrix 2000)" 'SELECT count(*) FROM (SELECT generate_series(1, 4000000)) numbers')
arrays=$(calc "$arrays / 4") bare=$(calc "$bare / 4")
report "2,000 by 2,000 as arrays" "$arrays" ns "generate_series row" "$bare" at_most 0.25
report "  with lengths" "$(calc "$(warm_ms "$(matrix 2000 ', with_lengths => true')") / 4")" ns \
  "generate_series row" "$bare" at_most
rows=$(warm_ms "SELECT count(*) FROM knn_join('roads', $(to 2000), $(from 2000), k => NULL)" 3)
report "2,000 by 2,000 as rows of knn_join" "$(calc "$rows / 4")" ns "generate_series row" "$bare" at_most 3

# pgRouting searches once from each origin, so 50 of them tell what a cell costs.
peer=$(total_ms "SELECT count(*) FROM pgr_dijkstraCost($PGROUTING_EDGES,
  ARRAY(SELECT vertex_id FROM origins LIMIT 50), ARRAY(SELECT vertex_id FROM origins OFFSET 2000 LIMIT 2000))")
report "2,000 by 2,000 as arrays" "$arrays" ns "pgr_dijkstraCost, 50 rows" "$(calc "$peer * 10")" faster

read -r ms kb < <(ms_and_peak_kb "$(matrix 10000)")
report "10,000 by 10,000 as arrays" "$(calc "$ms / 100")" ns "generate_series row" "$bare" at_most
report "  peak memory" "$(calc "$kb / 1024")" MB "the whole matrix" "$(calc "8e8 / 2^20")" at_most
