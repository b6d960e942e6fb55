# shellcheck shell=bash
# The ten nearest POIs of one point, as a prepared statement through libpq.

ensure_warm
straight="SELECT id, geom <-> ST_Point(\$1, \$2, 4326) FROM pois ORDER BY 2 LIMIT 10"
read -r ours _ < <(client 1 0 "$CALL_POINT" "$POINTS")
read -r postgis _ < <(PGOPTIONS+=' -c enable_seqscan=off' client 1 0 "$straight" "$POINTS")

report "One prepared call" "$ours" us "PostGIS straight line" "$postgis" faster 1
report "One prepared call" "$ours" us "pgr_dijkstraNearCost" "$(calc "1000 * $(pgrouting_ms)")" \
  faster 3000
