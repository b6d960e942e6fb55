# shellcheck shell=bash
# The LATERAL join to California's real POIs, which lie off the roads, from rare to common kinds.

ensure_warm
for category in hospital park school; do
  sql -c 'DROP TABLE IF EXISTS kind' \
    -c "CREATE TABLE kind AS SELECT id, geom FROM real_pois WHERE category = '$category'" \
    -c 'CREATE INDEX ON kind USING gist (geom)' -c 'VACUUM ANALYZE kind'
  value "SELECT roadknn_register_pois('kind'), roadknn_warm('roads', 'kind')" >/dev/null
  race_postgis "Join to $(value 'SELECT count(*) FROM kind') of kind $category" \
    "${JOIN_POINTS/places/kind}" kind
done
