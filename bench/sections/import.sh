# shellcheck shell=bash
# roadknn-import against osm2pgrouting, and the point join on the network of legal routes it makes.

map=$ROADKNN_DATA/${DATASET_FILE[$SECTION_DATASET]}
[[ $map == *.pbf ]] || die "name a dataset from OpenStreetMap, as in import:porto"
forget
sql -c 'DROP SCHEMA IF EXISTS imported, peer CASCADE' -c 'CREATE SCHEMA peer'

# The peer reads only XML. It gets just the roads, and making that file is not counted.
quietly osmium tags-filter "$map" w/highway --overwrite --output="$SERVER_DIR/roads.osm"
read -r ours _ < <(seconds_and_kb roadknn-import osm "$map" --schema imported)
read -r peer _ < <(seconds_and_kb osm2pgrouting --file "$SERVER_DIR/roads.osm" \
  --conf /usr/share/osm2pgrouting/mapconfig_for_cars.xml --host "$PGHOST" --port "$PGPORT" \
  --username "$PGUSER" --dbname "$PGDATABASE" --schema peer --clean)
report "Import, register and warm" "$ours" s "osm2pgrouting's import" "$peer" at_most 0.5

sql -c 'CREATE TABLE imported.shops AS
        SELECT id, geom FROM vertices ORDER BY uniform(id, 31) LIMIT 200' \
  -c 'CREATE INDEX ON imported.shops USING gist (geom)' -c 'ANALYZE imported.shops'
value "SELECT roadknn_register_pois('imported.shops')" >/dev/null
value "SELECT roadknn_warm('imported.car', 'imported.shops')" >/dev/null
race_postgis "LATERAL join from points, 200 POIs" \
  "SELECT count(*) FROM origins o, knn_network('imported.car', 'imported.shops', o.geom, k => 10)" \
  imported.shops 6
sql -c 'DROP SCHEMA imported, peer CASCADE'
