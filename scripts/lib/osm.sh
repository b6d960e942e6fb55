# shellcheck shell=bash
# Importing an OpenStreetMap extract into the current database. Needs $OSM_PACKAGES and PostGIS.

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

# import_osm_features FILE TABLE GEOMETRY_TYPES FILTER...: a table (geom, tags) of the objects that
# match osmium's filter expressions.
import_osm_features() {
  local file=$1 table=$2 types=$3 part=$PGHOST/features.osm.pbf
  quietly osmium tags-filter "$file" "${@:4}" --overwrite --output="$part" || return
  osmium export "$part" --output-format=pg --geometry-types="$types" |
    sql -c "CREATE TABLE $table (geom geometry, tags json)" -c "COPY $table FROM STDIN" || return
  rm "$part"
}
