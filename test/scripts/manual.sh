#!/usr/bin/env bash
# Runs the ```sql blocks of each page, in order, on the tables of docs/sample.sql; and the examples
# in C and Python.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
# shellcheck source=bench/datasets.sh
source "$ROOT/bench/datasets.sh"
cd "$ROOT"

quietly sql --file=docs/sample.sql

run_page() {
  sql --dbname=postgres -c 'DROP DATABASE IF EXISTS page' -c "CREATE DATABASE page TEMPLATE $PGDATABASE" &&
    sql --dbname=page --file="$SCRATCH/page.sql" -c 'ALTER SYSTEM RESET ALL' -c 'SELECT pg_reload_conf()'
}

run_on_california() {
  sql -c 'CREATE SCHEMA california' && export PGOPTIONS='-c search_path=california,public' &&
    load_california && sql --file="$SCRATCH/page.sql"
}

# blocks PAGE DATASET: a block is for the benchmarks' dataset that a comment above it names, if any.
blocks() {
  awk -v wanted="$2" '/^```/ { inside = $0 == "```sql" && dataset == wanted; dataset = ""; next }
                      /^<!-- dataset: / { dataset = $3 }
                      inside' "$1" >"$SCRATCH/page.sql"
  [[ -s $SCRATCH/page.sql ]]
}

for page in README.md CONTRIBUTING.md docs/*.md; do
  if blocks "$page" ''; then check "the examples of $page run" run_page; fi
done
if have_data "${DATASET_FILE[california]}"; then
  blocks docs/groups.md california
  check "the examples on California run" run_on_california
fi

# At 10 m/s, along blocks of 100.7 m by 100.0 m. The origin is 4.85 blocks east and one north; Old
# Town 0.77 and 4; North Gate 3 and 9.56; Hillside 10.46 and 8, by the bridge at 11.
expected=$'Old Town: 71 s\nNorth Gate: 104 s\nHillside: 187 s'
cc examples/nearest.c -I"$("$PG_CONFIG" --includedir)" -lpq -o "$SCRATCH/nearest"
is "the C example" "$("$SCRATCH/nearest" 7.5063 46.0008)" "$expected"
is "the Python example" "$(/usr/bin/python3 examples/nearest.py 7.5063 46.0008)" "$expected"
done_testing
