# shellcheck shell=bash
# The five nearest of 50,000 drivers, of whom a tenth are free, as one writes it in PostGIS.

ensure_warm
sql -c 'DROP TABLE IF EXISTS fleet' \
  -c "CREATE TABLE fleet AS SELECT id, CASE WHEN uniform(id, 31) < 0.1 THEN 'free' ELSE 'busy' END AS status, geom
      FROM origins WHERE id > 50000" \
  -c 'ALTER TABLE fleet ADD PRIMARY KEY (id), ENABLE ROW LEVEL SECURITY' \
  -c 'CREATE INDEX ON fleet USING gist (geom)' -c 'VACUUM ANALYZE fleet' \
  -c "CREATE POLICY free ON fleet USING (status = 'free')" \
  -c "GRANT USAGE ON SCHEMA $(value 'SELECT current_schema') TO pg_monitor" \
  -c 'GRANT SELECT ON fleet, edges, origins TO pg_monitor'
value "SELECT roadknn_register_pois('fleet')" >/dev/null
value "SELECT roadknn_warm('roads', 'fleet')" >/dev/null

riders="$POINTS WHERE id <= 10000"
# nearest DISTANCE CONDITION
nearest() { echo "SELECT id, $1 FROM fleet WHERE $2 ORDER BY 2 LIMIT 5"; }
by_road="network_cost('roads', geom, ST_Point(\$1, \$2, 4326))"
straight="geom <-> ST_Point(\$1, \$2, 4326)"

# race_calls MEASURE CONDITION: the best median of three turns of each.
race_calls() {
  local ours postgis
  read -r ours postgis < <(for _ in 1 2 3; do
    client 1 0 "$(nearest "$by_road" "$2")" "$riders"
    client 1 0 "$(nearest "$straight" "$2")" "$riders"
  done | best_of_turns)
  report "$1" "$ours" us "PostGIS straight line" "$postgis" faster 1
}
race_calls "One filtered call" "status = 'free'"
PGOPTIONS+=' -c role=pg_monitor' race_calls "One call under row security" true

lateral() {
  echo "SELECT count(*) FROM (SELECT geom FROM origins LIMIT 10000) o, LATERAL ($(nearest "$1" "status = 'free'")) n"
}
read -r ours postgis < <(race_ms "$(lateral "network_cost('roads', fleet.geom, o.geom)")" "$(lateral 'fleet.geom <-> o.geom')")
report "Filtered LATERAL join" "$(calc "$ours / 10")" us "PostGIS straight line" "$(calc "$postgis / 10")" faster 3

# race_closure MEASURE STATEMENT PARAMETERS: NETWORK in the statement is `$network` without the edge $3.
# A query cannot have rules of the road, so the peer has the less work where the network has some.
race_closure() {
  local ours query
  read -r ours _ < <(client 1 0 "${2//NETWORK/"roadknn_avoiding('$network', ARRAY[\$3::bigint])"}" "$3")
  read -r query _ < <(client 2 0 "${2//NETWORK/"'SELECT * FROM edges WHERE id <> ' || \$3::bigint"}" "$3")
  report "$1" "$ours" us "the network as a query" "$query" faster 100
}
middle="edges[(cardinality(edges) + 1) / 2]"
# on_best_route POIS: for 500 riders, the middle street of the route to the nearest.
on_best_route() {
  echo "SELECT ST_X(o.geom), ST_Y(o.geom), $middle FROM origins o, knn_paths('$network', '$1', o.geom)
        WHERE o.id <= 500 AND cardinality(edges) > 0"
}
# race_closures SUFFIX
race_closures() {
  race_closure "Five nearest POIs around a closure$1" \
    "SELECT * FROM knn_network(NETWORK, 'places', ST_Point(\$1, \$2, 4326), k => 5)" "$(on_best_route places)"
  race_closure "Five nearest free drivers around a closure$1" \
    "$(nearest "network_cost(NETWORK, ST_Point(\$1, \$2, 4326), geom)" "status = 'free'")" "$(on_best_route fleet)"
  race_closure "A long route around a closure$1" "SELECT network_cost(NETWORK, \$1::bigint, \$2::bigint)" \
    "SELECT a.vertex_id, b.vertex_id, $middle FROM origins a JOIN origins b ON b.id = a.id + 500,
       network_paths('$network', a.vertex_id, b.vertex_id) WHERE a.id <= 500"
}
network=roads
race_closures ''

network=legal
ban_turns
value "SELECT roadknn_register_network('edges', name => 'legal', turns => 'turns')" >/dev/null
value "SELECT roadknn_warm('legal', 'places'), roadknn_warm('legal', 'fleet')" >/dev/null
race_closures ', with rules'
sql --output=/dev/null -c "SELECT roadknn_unregister('legal')" -c 'DROP TABLE fleet'
