#!/usr/bin/env bash
# Each released version, updated, is the same extension as a fresh install and still has its
# registrations. A change to sql/install/ without a script in sql/updates/ fails here.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

chmod a+rx "$SCRATCH"
cp -r "$ROADKNN_STAGE" "$SCRATCH/other"
scripts=$SCRATCH/other$("$PG_CONFIG" --sharedir)/extension
version=$(value 'SELECT roadknn_version()')

describe() { sql --no-align --tuples-only --file="$ROOT/test/scripts/describe_extension.sql"; }
in_other_install() { PGOPTIONS="-c extension_destdir=$SCRATCH/other" quietly sql "$@"; }
differs() { [[ $1 != "$2" ]]; }

fresh=$(describe)
is "every function has a comment" "$(grep -c '^function .*|$' <<<"$fresh")" 0

for released in "$ROOT"/sql/released/roadknn--*.sql; do
  old=$(basename "$released" .sql)
  old=${old#roadknn--}
  install --mode=644 "$released" "$scripts"
  in_other_install -c 'DROP EXTENSION roadknn' -c "CREATE EXTENSION roadknn VERSION '$old'" \
    -c 'DROP TABLE IF EXISTS ways, hospitals, addresses, drivers' --file="$ROOT/docs/sample.sql"
  quietly sql -c 'ALTER EXTENSION roadknn UPDATE'
  check "$old, updated, equals $version" diff <(echo "$fresh") <(describe)
  is "its registrations are there" "$(value 'SELECT count(*) FROM roadknn_sources')" 3
  is "and answer" "$(value "SELECT poi_id FROM knn_network('ways', 'hospitals', 50)")" 2
done

# A rehearsal of the next release: an update that alters one function.
cat >"$scripts/roadknn--$version--next.sql" <<'END'
ALTER FUNCTION roadknn_version() COST 2;
END
cat "$ROOT"/sql/install/*.sql "$scripts/roadknn--$version--next.sql" >"$scripts/roadknn--next.sql"
chmod a+r "$scripts"/*
in_other_install -c "ALTER EXTENSION roadknn UPDATE TO 'next'"
updated=$(describe)
check "the comparison sees a change" differs "$updated" "$fresh"
in_other_install -c 'DROP EXTENSION roadknn' -c "CREATE EXTENSION roadknn VERSION 'next'"
check "and an update that makes it equals a fresh install" diff <(echo "$updated") <(describe)
done_testing
