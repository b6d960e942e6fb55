# shellcheck shell=bash
# Importing an OpenStreetMap extract with osm2pgrouting, for the tests and benchmarks that compare
# with it. Needs $OSM_PACKAGES and PostGIS.

# import_osm_roads FILE [SCHEMA]: the tables `ways` and `ways_vertices_pgr`, for driving, exactly
# as osm2pgrouting makes them.
import_osm_roads() {
  local schema=${2:-public} xml=$PGHOST/roads.osm
  quietly osmium tags-filter "$1" w/highway --overwrite --output="$xml" || return
  quietly osm2pgrouting --file "$xml" --conf /usr/share/osm2pgrouting/mapconfig_for_cars.xml \
    --host "$PGHOST" --port "$PGPORT" --username "$PGUSER" --dbname "$PGDATABASE" \
    --schema "$schema" --clean || return
  rm "$xml"
  [[ $(value "SELECT EXISTS (SELECT FROM $schema.ways)") == t ]] || {
    say "$1 has no roads that a car can use"
    return 1
  }
}
