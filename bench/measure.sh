# shellcheck shell=bash disable=SC2034
# What the sections share: the standard queries, timing them, and reporting figures.
# `edges` and `pois` stay unregistered names; `roads` and `places` are their registrations.

REGISTER="SELECT roadknn_register_network('edges', name => 'roads'),
                 roadknn_register_pois('pois', name => 'places')"
REGISTER_RULES=${REGISTER/"'roads'"/"'roads', turns => 'turns'"}
WARM="SELECT roadknn_warm('roads', 'places')"
JOIN_POINTS="SELECT count(*) FROM origins o, knn_network('roads', 'places', o.geom, k => 10)"
JOIN_VERTICES="SELECT count(*) FROM origins o, knn_network('roads', 'places', o.vertex_id, k => 10)"
CALL_POINT="SELECT * FROM knn_network('roads', 'places', ST_Point(\$1, \$2, 4326), k => 10)"
POINTS="SELECT ST_X(geom), ST_Y(geom) FROM origins"
PGROUTING_EDGES="'SELECT id, source, target, cost, reverse_cost FROM edges'"

calc() { awk "BEGIN { printf \"%.6g\", $1 }"; }
median() { sort -g | awk '{ v[NR] = $1 } END { if (!NR) exit 1; print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'; }
vertex_count() { value 'SELECT count(*) FROM vertices'; }

# each_ms STATEMENT...: runs them on one connection and prints the milliseconds that each took.
# If one fails it prints nothing, and `report` refuses an empty figure.
each_ms() {
  local output
  output=$(printf '%s;\n' "$@" | LC_ALL=C sql --output=/dev/null -c '\timing on' --file=-) || return
  awk '$1 == "Time:" { print $2 }' <<<"$output"
}

# seconds_and_kb COMMAND...: the time that a program takes, and the most memory that it holds.
seconds_and_kb() {
  quietly /usr/bin/time --format='%e %M' --output="$SERVER_DIR/usage" "$@" && cat "$SERVER_DIR/usage"
}

total_ms() { each_ms "$@" | awk '{ sum += $1 } END { print sum }'; }

# ms_and_peak_kb STATEMENT: one run on a new connection, and the most memory that the connection
# had, with the pages of the shared cache that it read.
ms_and_peak_kb() {
  LC_ALL=C sql --no-align --tuples-only -c '\timing on' -c "$1" -c '\timing off' \
    -c "SELECT substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*\d+')" |
    awk '$1 == "Time:" { ms = $2 } $1 == "VmHWM:" { print ms, $2 }'
}

# warm_ms STATEMENT [RUNS]: the median of that many runs (5), after one that is not counted.
warm_ms() {
  local runs=("$1")
  while ((${#runs[@]} <= ${2:-5})); do runs+=("$1"); done
  each_ms "${runs[@]}" | tail -n +2 | median
}

# race_ms STATEMENT PEER: the fastest of nine runs of each, taken in turns on one connection, so
# that both meet the same machine.
race_ms() {
  local runs=()
  while ((${#runs[@]} < 18)); do runs+=("$1" "$2"); done
  each_ms "${runs[@]}" | best_of_turns
}

# The least of the odd lines of input, and of the even ones.
best_of_turns() {
  awk '{ side = NR % 2; if (NR < 3 || $1 < best[side]) best[side] = $1 } END { print best[1], best[0] }'
}

# race_postgis MEASURE JOIN TABLE [TARGET [K]]: a join over all 100,000 origins, against the K (10)
# nearest in a straight line for 10,000. With enable_seqscan off, that uses the table's GiST index.
race_postgis() {
  local ours postgis
  read -r ours postgis < <(PGOPTIONS+=' -c enable_seqscan=off' race_ms "$2" \
    "SELECT count(*) FROM (SELECT geom FROM origins LIMIT 10000) o,
       LATERAL (SELECT p.id FROM $3 p ORDER BY p.geom <-> o.geom LIMIT ${5:-10}) n")
  report "$1" "$(calc "$ours / 100")" us "PostGIS straight line" "$(calc "$postgis / 10")" faster "${4:-}"
}

# Makes the table `turns`, which bans 2% of the network's turns.
ban_turns() {
  sql -c 'DROP TABLE IF EXISTS turns' -c '
    CREATE TABLE turns AS
    WITH ends AS (SELECT id, unnest(ARRAY[source, target]) AS vertex FROM edges)
    SELECT a.id AS from_edge, b.id AS to_edge, vertex AS via_vertex
    FROM ends a JOIN ends b USING (vertex)
    WHERE a.id <> b.id AND uniform(a.id << 32 | b.id, 31) < 0.02'
}

# One call of pgr_dijkstraNearCost for the ten nearest POIs, measured once a run and dataset.
pgrouting_ms() {
  local memo origin calls=()
  memo=$SERVER_DIR/pgrouting-ms.$(value 'SELECT current_schema')
  if [[ ! -s $memo ]]; then
    for origin in $(value 'SELECT vertex_id FROM origins LIMIT 3'); do
      calls+=("SELECT * FROM pgr_dijkstraNearCost($PGROUTING_EDGES, $origin,
                 ARRAY(SELECT vertex_id FROM pois), cap => 10)")
    done
    each_ms "${calls[@]}" | median >"$memo"
  fi
  cat "$memo"
}

# Removes every registration, of any dataset: roadknn_cache does not tell their schemas apart.
forget() {
  value "SELECT roadknn_unregister(format('%s.%I', relnamespace::regnamespace, name))
         FROM roadknn_sources JOIN pg_class ON oid = relation" >/dev/null
}

ensure_warm() {
  if [[ $(value "SELECT count(*) FROM roadknn_sources WHERE relation = 'edges'::regclass") == 0 ]]; then
    forget
    value "$REGISTER" >/dev/null
  fi
  value "$WARM" >/dev/null
}

# A new, unregistered table of 20,000 drivers, and the statement and parameters that move them.
make_drivers() {
  sql -c 'DROP TABLE IF EXISTS drivers' \
    -c 'CREATE TABLE drivers WITH (fillfactor = 70) AS SELECT id, geom FROM origins WHERE id <= 20000' \
    -c 'ALTER TABLE drivers ADD PRIMARY KEY (id)' -c 'VACUUM ANALYZE drivers'
}
MOVE_DRIVER="UPDATE drivers SET geom = ST_Translate(geom, \$2, \$3) WHERE id = \$1"
MOVES="SELECT 1 + floor(20000 * uniform(id, 21)), (uniform(id, 22) - 0.5) / 200,
              (uniform(id, 23) - 0.5) / 200 FROM origins"

# cache_total COLUMN [CONDITION]: a sum over the cached parts of `roads` and `places`.
cache_total() {
  value "SELECT sum($1) FROM roadknn_cache WHERE coalesce(pois = 'places', true) AND ${2:-true}"
}

# client SECONDS [RATE STATEMENT PARAMETERS]...: see client.cpp.
client() { build/bench-client "$@"; }

# report MEASURE OURS UNIT PEER PEER_FIGURE [faster|at_most|at_least TARGET]
# The ratio is the peer's figure over ours for `faster`, and ours over the peer's otherwise.
report() {
  awk -v measure="$1" -v ours="$2" -v unit="$3" -v peer="$4" -v theirs="$5" -v rule="${6:-faster}" \
    -v target="${7:-}" -v dataset="$SECTION_DATASET" -v figures="$FIGURES" -f bench/report.awk
}

describe_machine() {
  printf '%s, %d cores; ' "$(sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo)" "$(nproc)"
  value "SELECT format('PostgreSQL %s, PostGIS %s, pgRouting %s, roadknn %s',
           split_part(current_setting('server_version'), ' ', 1), postgis_lib_version(),
           pgr_version(), roadknn_version())"
}

# Draws the figures of the latest run of each section.
draw_plots() (
  cd "$RESULTS" || exit
  local all=(./*-*.tsv)
  ((${#all[@]} > 0)) || exit 0
  cat "${all[@]}" >figures.tsv
  gnuplot -e "standard = '$STANDARD'" "$ROOT/bench/plots.gnuplot"
)
