# shellcheck shell=bash
# The ten best meeting places for 8 members who are within the same 4% of the network.

ensure_warm
sql -c "CREATE TABLE IF NOT EXISTS teams AS
  SELECT o.id, (array_agg(n.poi_id ORDER BY uniform(n.poi_id, o.id)))[1:8] AS members
  FROM (SELECT * FROM origins LIMIT 20) o,
       knn_network('roads', 'SELECT id, id AS vertex_id FROM vertices', o.vertex_id,
                   k => $(vertex_count) / 25, algorithm => 'ine') n
  GROUP BY o.id HAVING count(*) = $(vertex_count) / 25"
teams=$(value 'SELECT count(*) FROM teams')

group_us() {
  local ms
  ms=$(warm_ms "SELECT count(*) FROM teams,
                  $1('roads', 'places', members, k => 10, algorithm => '$2')" "$3")
  calc "1000 * $ms / $teams"
}

for aggregate in sum max; do
  ours=$(group_us "ann_$aggregate" auto 9)
  named=$(for algorithm in ier ta ce; do
    us=$(group_us "ann_$aggregate" "$algorithm" 1)
    echo "$us $algorithm"
  done | sort -g | sed -n 1p)
  report "ann_$aggregate" "$ours" us "best of ier, ta, ce: ${named#* }" "${named% *}" faster 20

  peer=$(total_ms "
    SELECT end_vid, $aggregate(agg_cost) FROM pgr_dijkstraCost($PGROUTING_EDGES,
      (SELECT members FROM teams ORDER BY id LIMIT 1), ARRAY(SELECT vertex_id FROM pois))
    GROUP BY end_vid HAVING count(*) = 8 ORDER BY 2 LIMIT 10")
  report "ann_$aggregate" "$ours" us "pgr_dijkstraCost, GROUP BY" "$(calc "1000 * $peer")" faster 1000
done
