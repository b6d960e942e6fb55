#!/usr/bin/env bash
# What was stored with a release answers as it did then: under this library before any update, after
# ALTER EXTENSION UPDATE, and restored from a dump. The release is built from git's history, and this
# build is installed over it without a restart, as a package upgrade does.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
# shellcheck source=scripts/lib/releases.sh
source "$ROOT/scripts/lib/releases.sh"

SUPPORT=$ROOT/test/scripts/support
this_build=$ROADKNN_STAGE
version=$(value 'SELECT roadknn_version()')

describe() { sql --no-align --tuples-only --file="$SUPPORT/describe_extension.sql"; }
differs() { [[ $1 != "$2" ]]; }

fresh=$(describe)
is "every function has a comment" "$(grep -c '^function .*|$' <<<"$fresh")" 0

# Prints every view's rows; then again after some writes, to show that the triggers still work.
answers() {
  sql --no-align --tuples-only -c 'SET client_min_messages = error' -c 'SELECT all_answers()' -c BEGIN \
    -c 'UPDATE ways SET cost_s = cost_s * 3 WHERE id % 5 = 0' -c 'DELETE FROM hospitals WHERE id = 2' \
    -c 'DELETE FROM lines WHERE id % 9 = 0' \
    -c 'SELECT rounded(r::text) FROM answers.registrations r ORDER BY 1' -c ROLLBACK 2>&1
}
answers_as_released() { diff "$SCRATCH/answers" <(answers); }

grants() {
  value "SELECT DISTINCT proname, acl::text FROM pg_proc, unnest(proacl) acl
         WHERE proname IN (SELECT name FROM released_functions) ORDER BY 1, 2"
}

# Prints the released functions that are gone or changed. Only arguments added at the end are allowed.
changed_functions() {
  value "SELECT name, arguments FROM released_functions old WHERE NOT EXISTS (
           SELECT FROM functions new WHERE (new.name, new.result) = (old.name, old.result)
           AND starts_with(new.arguments || ',', old.arguments || ','))"
}

use_release() {
  stage_release "$1" plain
  sql --dbname=postgres -c 'CREATE DATABASE untouched' -c 'CREATE ROLE planner'
  quietly sql --dbname=untouched -c 'CREATE EXTENSION roadknn CASCADE'
  sql --dbname=postgres -c 'CREATE DATABASE used TEMPLATE untouched'
  export PGDATABASE=used
  project_git show "${RELEASE_COMMIT[$1]}:docs/sample.sql" | quietly sql --file=- --file="$SUPPORT/released_use.sql"
  answers >"$SCRATCH/answers"
  pg_dump --file="$SCRATCH/dump"
  sql -c 'REVOKE EXECUTE ON FUNCTION roadknn_register_network, roadknn_register_pois, roadknn_warm FROM PUBLIC' \
    -c 'GRANT EXECUTE ON FUNCTION roadknn_register_network, roadknn_warm TO planner WITH GRANT OPTION' \
    -c 'GRANT EXECUTE ON FUNCTION roadknn_register_pois TO planner'
  pg_dump --file="$SCRATCH/dump-with-grants"
}

test_release() {
  local old=$1 granted
  use_release "$old"
  granted=$(grants)
  is "$old is what runs" "$(value 'TABLE version')" "$old"
  check "its SQL is that of sql/released/" cmp "$ROOT/sql/released/roadknn--$old.sql" \
    "$ROADKNN_STAGE$("$PG_CONFIG" --sharedir)/extension/roadknn--$old.sql"
  is "a view depends on every function but the two that gain arguments" \
    "$(value 'SELECT name FROM functions WHERE NOT has_view ORDER BY 1')" \
    $'roadknn_register_network\nroadknn_register_pois'
  is "every view has rows" "$(grep 'has no rows' "$SCRATCH/answers")" ""

  rm "$ROADKNN_STAGE$("$PG_CONFIG" --sharedir)/extension/roadknn--$old.sql"
  cp --archive --remove-destination "$this_build/." "$ROADKNN_STAGE"
  is "the new library runs under the SQL of $old" \
    "$(value "SELECT roadknn_version(), extversion FROM pg_extension WHERE extname = 'roadknn'")" "$version|$old"
  check "it gives the same answers" answers_as_released
  sql --dbname=postgres -c 'CREATE DATABASE again TEMPLATE used'
  PGDATABASE=again check "it registers under that SQL" sql -c 'CALL register_all()'
  PGDATABASE=again check "with the same answers" answers_as_released

  check "$old updates beneath the views" sql -c 'ALTER EXTENSION roadknn UPDATE'
  is "to $version" "$(value "SELECT extversion FROM pg_extension WHERE extname = 'roadknn'")" "$version"
  check "the answers are the same" answers_as_released
  is "so are the grants" "$(grants)" "$granted"
  check "a later dump keeps them" grep -q 'GRANT .*roadknn_register_network.* TO planner WITH GRANT OPTION' <(pg_dump --schema-only)
  is "every function has kept its arguments, defaults and result" "$(changed_functions)" ""
  quietly server_ctl restart
  check "the answers are the same after a restart" answers_as_released
  check "the released ways to register still work" sql -c 'CALL register_all()'

  export PGDATABASE=again
  sql -c "CREATE VIEW registering AS SELECT roadknn_register_network('lines'), roadknn_register_pois('corners')"
  check "a view over the registration functions does not block the update" sql -c 'ALTER EXTENSION roadknn UPDATE'
  is "and still works" "$(value 'SET client_min_messages = error; TABLE registering')" 'lines|corners'

  export PGDATABASE=restored
  sql --dbname=postgres -c 'CREATE DATABASE restored'
  check "a dump of $old restores" sql --file="$SCRATCH/dump"
  check "with the same answers" answers_as_released

  export PGDATABASE=granted
  sql --dbname=postgres -c 'CREATE DATABASE granted'
  check "a dump with grants on the registration functions restores into $old, and updates" \
    sql -c "CREATE EXTENSION roadknn VERSION '$old' CASCADE" --file="$SCRATCH/dump-with-grants" \
    -c 'ALTER EXTENSION roadknn UPDATE'
  check "with the same answers" answers_as_released
  is "and the same grants" "$(grants)" "$granted"

  export PGDATABASE=untouched
  check "an unused $old updates" sql -c 'ALTER EXTENSION roadknn UPDATE'
  check "and then equals a fresh $version" diff <(echo "$fresh") <(describe)
  sql -c 'ALTER FUNCTION roadknn_version() COST 2'
  check "that comparison sees a change" differs "$(describe)" "$fresh"
  is "no server process crashed" "$(server_crashed)" ""
}

for released in "$ROOT"/sql/released/roadknn--*.sql; do
  old=$(basename "$released" .sql)
  old=${old#roadknn--}
  if have_release "$old"; then
    start_server "jit = off"
    trap 'remove_server; rm -rf "$SCRATCH"' EXIT
    test_release "$old"
    remove_server
  else
    skip "the upgrade from $old" "git's history does not hold it"
  fi
done
done_testing
