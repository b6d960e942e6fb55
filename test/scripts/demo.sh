#!/usr/bin/env bash
# scripts/demo: its answers against pgRouting's, its map, and what it does with bad input.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

# The demo's servers live here, to show that it leaves nothing behind.
export TMPDIR=$SCRATCH/tmp
install -d -m 755 "$TMPDIR" && chmod 755 "$SCRATCH"
demo() { "$ROOT/scripts/demo" "$@" 2>&1 || echo "exit status $?"; }

# ranking OUTPUT HEADING: "name|metres" for each row of the first table after the heading.
ranking() {
  sed -n "/$2/,/^(.* rows\\?)/p" <<<"$1" | sed -En 's/^ +[0-9]+ \| (.*[^ ]) +\| +([0-9]+)( \|.*)?$/\1|\2/p' |
    sed -E 's/ +\| +/|/' | cut -d '|' -f 1,2
}

# by_pgrouting outbound|inbound: the same for the town's three nearest pharmacies.
by_pgrouting() {
  local ends="ARRAY[-100::bigint], ARRAY(SELECT -id FROM amenities WHERE amenity = 'pharmacy')"
  [[ $1 == outbound ]] || ends="${ends#*, }, ${ends%%, *}"
  value "SELECT name, round(agg_cost)
         FROM pgr_withPointsCost('TABLE streets', 'TABLE points', $ends) AS pairs (origin, target, agg_cost)
         JOIN amenities ON -id IN (origin, target) ORDER BY agg_cost LIMIT 3"
}

sql --file="$ROOT/demo/town.sql" >/dev/null
sql <<'SQL'
CREATE EXTENSION pgrouting;
CREATE TABLE points AS
SELECT pid, edge_id, ST_LineLocatePoint(line, point) AS fraction
FROM (SELECT id, geom FROM amenities UNION ALL SELECT 100, geom FROM home) p (pid, geom),
     ST_Transform(p.geom, 32632) point,
     LATERAL (SELECT id AS edge_id, line FROM streets s, ST_Transform(s.geom, 32632) line
              ORDER BY line <-> point LIMIT 1) nearest;
SQL

town=$(demo --map "$SCRATCH/town.svg" --psql <<<"SELECT 'streets: ' || count(*) FROM streets")
is "the nearest by road are pgRouting's" "$(ranking "$town" 'three nearest')" "$(by_pgrouting outbound)"
is "so are the nearest inbound" "$(ranking "$town" 'can deliver')" "$(by_pgrouting inbound)"
contains "--psql leaves the user in the town" "$town" "streets: $(value 'SELECT count(*) FROM streets')"

xpath() { xmllint --xpath "$2" "$SCRATCH/$1"; }
is "the map has three routes" "$(xpath town.svg 'count(//*[@class="route"])')" 3
contains "it names the straight-line choice across the river" \
  "$(xpath town.svg 'string(//*[@class="label"][contains(., "straight")])')" "Quayside Pharmacy"

# One street along the equator, where a thousandth of a degree is 111 m.
cat >"$SCRATCH/street.opl" <<'OPL'
n1 x10.000 y0
n2 x10.010 y0
n3 x10.010 y0.001
n4 x10.002 y0.0001 Tamenity=cafe,name=</text><script>'"&%1%%2c%\
w1 Thighway=residential Nn1,n2
w2 Thighway=residential Nn2,n3
OPL
osmium cat "$SCRATCH/street.opl" --output="$SCRATCH/street.osm.pbf"
street=$(demo "$SCRATCH/street.osm.pbf" --map "$SCRATCH/street.svg" --catchments)
contains "a name with markup stays text on the map" \
  "$(xpath street.svg 'string(//*[@class="label"][contains(., "straight")])')" "</text><script>'\"& ,\\"
is "one amenity has one catchment" "$(xpath street.svg 'count(//*[@class="catchment"])')" 1
check "the cafe is 0.003 or 0.0085 degrees from the middle of a street" \
  grep -Eq '\|(33[34]|94[56])$' <<<"$(ranking "$street" 'three nearest')"

if have_data osm/monaco.osm.pbf; then
  monaco=$(demo "$ROADKNN_DATA/osm/monaco.osm.pbf" --map "$SCRATCH/monaco.svg")
  is "Monaco has three pharmacies in reach, in ascending order" \
    "$(ranking "$monaco" 'three nearest' | sort -t '|' -k 2 -nsc && ranking "$monaco" 'three nearest' | wc -l)" 3
  check "the tour runs to its end" test "${monaco/exit status/}" = "$monaco"
  costs='//*[@class="label"][contains(., ":")]/text()'
  is "the README's picture shows these answers" \
    "$(xmllint --xpath "$costs" "$ROOT/docs/images/monaco.svg" | sort)" "$(xpath monaco.svg "$costs" | sort)"
fi

contains "a missing file is named" "$(demo "$SCRATCH/none.osm.pbf")" "cannot read $SCRATCH/none.osm.pbf"
echo 'not a map' >"$SCRATCH/text.osm.pbf"
contains "so is a file that is no map" "$(demo "$SCRATCH/text.osm.pbf")" "could not import"
contains "--map does not overwrite an extract" "$(demo --map "$SCRATCH/street.osm.pbf")" "should end in .svg"
is "no server is left, also after a failure" "$(ls -A "$TMPDIR")" ""

done_testing
