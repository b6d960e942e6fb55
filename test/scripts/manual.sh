#!/usr/bin/env bash
# Runs the ```sql blocks of each page, in order, on the tables of docs/sample.sql, and compares each
# ```output block with what the example before it printed. Also follows the links between
# pages, and runs the examples in C and Python.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
# shellcheck source=bench/datasets.sh
source "$ROOT/bench/datasets.sh"
cd "$ROOT"
PAGE=$SCRATCH/page

quietly sql --file=docs/sample.sql

# split_page PAGE DATASET: writes the page's examples to page.sql, and each result that it shows to
# LINE.shown. When page.sql runs, that example's output goes to LINE.printed. An example is for the
# benchmarks' dataset that a comment above it names, if any. Fails if there is no example.
split_page() {
  rm -rf "$PAGE" && mkdir "$PAGE"
  awk -v wanted="$2" -v folder="$PAGE" '
    /^<!-- dataset: / { dataset = $3 }
    /^```/ && open    { open = 0; file = ""; next }
    /^```sql$/        { example = dataset == wanted ? NR : "elsewhere"
                        if (example == NR) print "\\out " folder "/" NR ".printed" >(file = folder "/page.sql") }
    /^```output$/     { if (example != "elsewhere") file = folder "/" (example ? example : NR) ".shown" }
    /^```/            { open = 1; dataset = ""; if ($0 != "```sql") example = 0; next }
    file              { print >file }' "$1"
  [[ -s $PAGE/page.sql ]]
}

run_page() {
  sql --dbname=postgres -c 'DROP DATABASE IF EXISTS page' -c "CREATE DATABASE page TEMPLATE $PGDATABASE" &&
    sql --dbname=page --file="$PAGE/page.sql" -c '\out' -c 'ALTER SYSTEM RESET ALL' -c 'SELECT pg_reload_conf()'
}

run_on_california() {
  sql -c 'CREATE SCHEMA california' && export PGOPTIONS='-c search_path=california,public' &&
    load_california && sql --file="$PAGE/page.sql"
}

# Prints psql's tables without their padding, blank lines and counts of rows.
cells() { sed -E 's/ *\| */|/g; s/^ +| +$//g; s/^[-+]+$/-/; /^(\([0-9]+ rows?\))?$/d' "$1"; }

# ends_with PRINTED SHOWN: what is shown is the last table printed, or the last few, in full.
ends_with() {
  [[ $(cells "$2" | sed -n 2p) == - ]] || { echo "a result starts with its heading and a rule" && return 1; }
  diff <(cells "$2") <(cells "$1" | tail -n "$(cells "$2" | wc -l)") || { cat "$1" && return 1; }
}

compare_results() {
  local shown
  for shown in "$PAGE"/*.shown; do
    check "$1, line $(basename "$shown" .shown): the result is as shown" \
      ends_with "${shown%.shown}.printed" "$shown"
  done
}

# anchors PAGE: the anchors of its headings, as GitHub makes them.
# shellcheck disable=SC2016
anchors() { sed -En '/^```/,/^```/d; s/^#+ //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd '[:alnum:]_\n-'; }

# broken_links PAGE: prints its links to files or headings that do not exist.
broken_links() {
  local file anchor target
  while IFS='#' read -r file anchor; do
    target=$(dirname "$1")/${file:-$(basename "$1")}
    [[ -e $target ]] && { [[ ! $anchor ]] || grep -qxF -- "$anchor" <(anchors "$target"); } ||
      echo "$1: $file#$anchor"
  done < <(grep -oP '\]\(\K(?!https?:)[^)]+' "$1")
}

is "every link leads somewhere" "$(for page in *.md docs/*.md; do broken_links "$page"; done)" ""
is "the contents list every other page" \
  "$(cd docs && for page in *.md; do grep -qF "($page" README.md || echo "$page"; done)" README.md

for page in README.md CONTRIBUTING.md docs/*.md; do
  split_page "$page" '' || continue
  check "the examples of $page run" run_page
  compare_results "$page"
done
if have_data "${DATASET_FILE[california]}"; then
  split_page docs/groups.md california
  check "the examples on California run" run_on_california
  compare_results docs/groups.md
fi

# At 10 m/s, along blocks of 100.7 m by 100.0 m. The origin is 4.85 blocks east and one north; Old
# Town 0.77 and 4; North Gate 3 and 9.56; Hillside 10.46 and 8, by the bridge at 11.
expected=$'Old Town: 71 s\nNorth Gate: 104 s\nHillside: 187 s'
cc examples/nearest.c -I"$("$PG_CONFIG" --includedir)" -lpq -o "$SCRATCH/nearest"
is "the C example" "$("$SCRATCH/nearest" 7.5063 46.0008)" "$expected"
is "the Python example" "$(/usr/bin/python3 examples/nearest.py 7.5063 46.0008)" "$expected"
done_testing
