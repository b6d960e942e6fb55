#!/usr/bin/env bash
# Real maps through the real importers, unchanged, against pgRouting.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
# shellcheck source=scripts/lib/osm.sh
source "$ROOT/scripts/lib/osm.sh"

quietly sql -c 'CREATE EXTENSION pgrouting' --file="$ROOT/test/scripts/support/importers.sql"
ROADS='"primary", "secondary", "tertiary", "residential", "unclassified", "service", "living_street"'

# register ARGUMENTS: registers a network, and prints what that says.
register() { value "SELECT roadknn_register_network($1)" 2>&1; }

# agree DESCRIPTION CALL: the call is one of the comparisons of support/importers.sql.
agree() { is "$1" "$(value "SET client_min_messages = error; SELECT $2")" agree; }

test_osm2pgrouting() {
  sql -c "CREATE SCHEMA $1"
  import_osm_roads "$ROADKNN_DATA/osm/$1.osm.pbf" "$1"
  contains "$1: the unregistered table is said to be in degrees" \
    "$(value "SELECT roadknn_snap('$1.ways', NULL::geometry)" 2>&1)" "costs in degrees"
  contains "$1: and registration points to length_m" "$(register "'$1.ways'")" "cost => 'length_m'"
  agree "$1: cost" "by_vertices('$1.ways', '$1.ways', 'cost', 'reverse_cost')"
  is "$1: roadknn_check counts the edges outside pgRouting's largest strong component" \
    "$(value "SELECT sum(count) FROM roadknn_check('$1.ways') WHERE problem ~ 'islands|traps'")" \
    "$(value "SELECT edges_cut_off('$1.ways')")"
}

test_other_costs() {
  quietly register "'$1.ways', 'seconds', cost => 'cost_s'"
  agree "$1: cost_s" "by_vertices('$1.seconds', '$1.ways', 'cost_s', 'reverse_cost_s')"
  quietly register "'$1.ways', 'metres', cost => 'length_m'"
  agree "$1: length_m" \
    "by_vertices('$1.metres', '$1.ways', 'sign(cost) * length_m', 'sign(reverse_cost) * length_m')"
}

test_disbrw() {
  agree "$1: disbrw" "by_vertices('$1.ways', '$1.ways', 'cost', 'reverse_cost', 'disbrw')"
}

# Each importer's bare lines are compared with that same table, split at every point by PostGIS.
test_bare_lines() {
  local map=$1 roads=$SCRATCH/$1.osm.pbf schema=$1_lines
  local matching="matching => '{\"highway\": [$ROADS]}'" filter="highway IN (${ROADS//\"/\'})"
  local oneway="CASE oneway WHEN 'yes' THEN 1 WHEN '-1' THEN -1 END"
  quietly osmium tags-filter "$ROADKNN_DATA/osm/$map.osm.pbf" w/highway w/waterway --output="$roads"
  sql -c "CREATE SCHEMA $schema"

  quietly osm2pgsql --database="$PGDATABASE" --output-pgsql-schema="$schema" "$roads"
  contains "$map: osm2pgsql's rivers are pointed out" \
    "$(register "'$schema.planet_osm_line'")" "lines that are not roads"
  quietly register "'$schema.planet_osm_line', $matching"
  local implied="oneway IS NULL AND (highway = 'motorway' OR junction IN ('roundabout', 'circular'))"
  agree "$map: osm2pgsql" "by_points('$schema.planet_osm_line',
    \$\$SELECT way, CASE WHEN $implied THEN 1 ELSE $oneway END
        FROM $schema.planet_osm_line WHERE $filter\$\$)"

  quietly ogr2ogr "PG:dbname=$PGDATABASE" "$roads" lines -lco SCHEMA="$schema"
  contains "$map: ogr2ogr's hidden oneway tags are pointed out" \
    "$(register "'$schema.lines', $matching")" "one-way streets read as two-way"
  sql -c "SET search_path = $schema, public" -c "$(sed -n '/^ALTER TABLE lines/,/;$/p' "$ROOT/docs/other-importers.md")"
  quietly register "'$schema.lines', $matching"
  local lines="\$\$SELECT wkb_geometry, $oneway FROM $schema.lines WHERE $filter\$\$"
  agree "$map: ogr2ogr" "by_points('$schema.lines', $lines)"

  quietly ogr2ogr "$SCRATCH/$map.shp" "PG:dbname=$PGDATABASE" -sql \
    "SELECT osm_id, CASE oneway WHEN 'yes' THEN 'F' WHEN '-1' THEN 'T' ELSE 'B' END AS oneway,
            wkb_geometry FROM $schema.lines WHERE $filter"
  shp2pgsql -D -s 4326 "$SCRATCH/$map.shp" "$schema.roads" 2>/dev/null | quietly sql
  agree "$map: shp2pgsql, with Geofabrik's F, T and B" "by_points('$schema.roads', $lines)"
}

# on_map MAP TEST...
on_map() {
  local test
  have_data "osm/$1.osm.pbf" || return 0
  for test in "${@:2}"; do "test_$test" "$1"; done
}

on_map monaco osm2pgrouting other_costs disbrw bare_lines
on_map helsinki osm2pgrouting other_costs bare_lines
on_map andorra osm2pgrouting disbrw
on_map porto osm2pgrouting
done_testing
