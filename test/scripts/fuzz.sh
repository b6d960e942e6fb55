#!/usr/bin/env bash
# A short, seeded run of the geometry fuzzer. For a long one: build/fuzz-ewkb DIRECTORY

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

mkdir "$SCRATCH/corpus"
seeds=0
for text in 'SRID=4326;POINT Z (1 2 3)' 'LINESTRING(179 0, -179 1, 179 0)' 'POLYGON((0 0, 1 0, 0 1, 0 0))' \
  'MULTILINESTRING M ((0 0 1, 1 1 1), (2 2 1, 1 1 1))' 'GEOMETRYCOLLECTION(LINESTRING(0 0, 0 0), POINT EMPTY)'; do
  seeds=$((seeds + 1))
  value "SELECT encode(ST_AsEWKB('$text'::geometry), 'base64')" | base64 --decode >"$SCRATCH/corpus/$seeds"
done

check "the fuzzer builds" build_dev build/fuzz-ewkb
check "it finds no fault" "$ROOT/build/fuzz-ewkb" -seed=1 -verbosity=0 -runs=30000 -max_len=400 \
  -artifact_prefix="$SCRATCH/" "$SCRATCH/corpus"
done_testing
