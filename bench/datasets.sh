# shellcheck shell=bash
# The benchmarks' networks. Each is a schema with the same four tables:
#
#   edges (id, source, target, cost, reverse_cost, geom)    vertices (id, geom)
#   pois (id, vertex_id, geom)                              origins (id, vertex_id, geom)
#
# A function load_NAME makes the first two, and data/workload.sql draws the others.

declare -A DATASET_FILE=(
  [maine]=dimacs/USA-road-d.ME.gr.gz [new_york]=dimacs/USA-road-d.NY.gr.gz
  [porto]=osm/porto.osm.pbf [california]=california/cal.cedge.gz
  [northwest]=other/NW-topology.gr.xz)

check_dataset() { declare -F "load_$1" >/dev/null || die "there is no dataset \"$1\"; see --help"; }
dataset_available() { [[ ! -v DATASET_FILE[$1] || -f $ROADKNN_DATA/${DATASET_FILE[$1]} ]]; }

STANDARD=maine
dataset_available maine || STANDARD=generated

# use_dataset NAME: makes it the first schema of later connections, loading it if need be.
use_dataset() {
  export PGOPTIONS="-c search_path=$1,public"
  [[ $(value "SELECT to_regclass('$1.origins') IS NULL") == t ]] || return 0
  say "Loading $1"
  sql -c "DROP SCHEMA IF EXISTS $1 CASCADE" -c "CREATE SCHEMA $1"
  "load_$1"
  sql --file=bench/data/workload.sql
}

# copy_in TABLE COLUMNS [OPTIONS]: a table from standard input, by default separated by spaces.
copy_in() { sql -c "CREATE UNLOGGED TABLE $1 ($2)" -c "COPY $1 FROM STDIN (${3:-DELIMITER ' '})"; }

# Makes two-way lines from the tables raw_vertices (id, lon, lat) and raw_edges (u, v, cost).
join_raw_tables() { sql --file=bench/data/lines.sql; }

# DIMACS lists every road, even a loop, once in each direction.
from_dimacs() {
  local stem=$ROADKNN_DATA/dimacs/USA-road-d.$1
  zcat "$stem.co.gz" | awk '$1 == "v" { printf "%d %.6f %.6f\n", $2, $3 / 1e6, $4 / 1e6 }' |
    copy_in raw_vertices 'id bigint, lon float8, lat float8'
  zcat "$stem.gr.gz" | awk '$1 == "a" && ($2 < $3 || $2 == $3 && loops[$2]++ % 2) { print $2, $3, $4 }' |
    copy_in raw_edges 'u bigint, v bigint, cost float8'
  join_raw_tables
}
load_maine() { from_dimacs ME; }
load_new_york() { from_dimacs NY; }

load_generated() {
  sql --file=bench/data/generated.sql
  join_raw_tables
}

# The POI file's header has lat and lon the wrong way round.
load_california() {
  local folder=$ROADKNN_DATA/california
  zcat "$folder/cal.cnode.gz" | copy_in raw_vertices 'id bigint, lon float8, lat float8'
  zcat "$folder/cal.cedge.gz" | cut -d ' ' -f 2- | copy_in raw_edges 'u bigint, v bigint, cost float8'
  zcat "$folder/california_poi.csv.gz" |
    copy_in raw_pois 'id bigint, category text, lon float8, lat float8' 'FORMAT csv, HEADER'
  join_raw_tables
  sql -c 'CREATE TABLE real_pois AS SELECT id, category, ST_Point(lon, lat, 4326) AS geom FROM raw_pois' \
    -c 'DROP TABLE raw_pois'
}

load_porto() {
  import_osm_roads "$ROADKNN_DATA/${DATASET_FILE[porto]}" porto
  sql -c 'CREATE TABLE vertices AS SELECT id, the_geom AS geom FROM ways_vertices_pgr' \
    -c 'CREATE TABLE edges AS
        SELECT gid AS id, source, target, sign(cost) * length_m AS cost,
               sign(reverse_cost) * length_m AS reverse_cost, the_geom AS geom FROM ways'
}

# A topology without coordinates or costs.
load_northwest() {
  xzcat "$ROADKNN_DATA/${DATASET_FILE[northwest]}" | grep '^[0-9]' |
    copy_in raw_edges 'u bigint, v bigint'
  sql -c 'CREATE TABLE edges AS
          SELECT id, u AS source, v AS target, cost, cost AS reverse_cost
          FROM (SELECT row_number() OVER () AS id, * FROM raw_edges) numbered,
               ceil(1000 * uniform(id, 1)) cost' \
    -c 'CREATE TABLE vertices AS
        SELECT id::bigint, NULL::geometry AS geom
        FROM generate_series(1, (SELECT max(greatest(u, v)) FROM raw_edges)) id' \
    -c 'DROP TABLE raw_edges'
}

# copies_of DATASET COUNT: that many copies side by side, with roads between neighbours.
copies_of() {
  (use_dataset "$1")
  sql --set=original="$1" --set=copies="$2" --file=bench/data/stitched.sql
}
load_stitched() { copies_of "$STANDARD" 10; }
load_huge() { copies_of "$STANDARD" 52; }
load_continent() { copies_of "$STANDARD" 124; }
