#!/usr/bin/env bash
# The PGXN archive, the Debian package and a fresh clone each install away from the checkout and
# answer a query. The archive and the clone are of the last commit.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

version=$(value 'SELECT roadknn_version()')
chmod a+rx "$SCRATCH"

# answer_from ROOT: the library that a server finds under ROOT, and its answer to a small question.
answer_from() {
  chmod -R a+rX "$1"
  sql -c 'DROP EXTENSION IF EXISTS roadknn'
  with_stage "$1" sql --no-align --tuples-only <<'END'
CREATE EXTENSION roadknn;
SELECT DISTINCT substring(line FROM '(/\S+)/usr/lib/\S+/roadknn\.so')
FROM string_to_table(pg_read_file('/proc/self/maps'), E'\n') line WHERE line LIKE '%/roadknn.so';
SELECT poi_id, cost FROM knn_network(
    'SELECT * FROM (VALUES (1, 2, 3), (2, 3, 4)) e (source, target, cost)',
    'SELECT 9 AS id, 3 AS vertex_id', 1);
END
}

# installs NAME: checks what has been put under $SCRATCH/NAME.
installs() {
  is "the $1 answers" "$(answer_from "$SCRATCH/$1")" "$SCRATCH/$1"$'\n9|7'
  printf '%s\n' 'n1 x0 y0' 'n2 x0.01 y0' 'w1 Thighway=path Nn1,n2' >"$SCRATCH/path.opl"
  contains "its roadknn-import finds its profiles" \
    "$("$SCRATCH/$1$("$PG_CONFIG" --bindir)/roadknn-import" osm "$SCRATCH/path.opl" --profile foot --schema "$1")" \
    "$1.foot: 1 edge"
  sql -c "SET client_min_messages = warning" -c "DROP SCHEMA $1 CASCADE"
  local released
  for released in "$ROOT"/sql/released/roadknn--*.sql; do
    released=$(basename "$released" .sql)
    [[ $released == *--$version ]] || check "it can update from ${released#*--}" \
      test -s "$SCRATCH/$1$("$PG_CONFIG" --sharedir)/extension/$released--$version.sql"
  done
}

build_in() { make -C "$1" -j"$JOBS" && make -C "$1" install DESTDIR="$SCRATCH/$2"; }

check "make deb" run_make deb
package=$ROOT/dist/postgresql-$PG_MAJOR-roadknn_${version}_$(dpkg --print-architecture).deb
contains "the package depends on METIS" "$(dpkg-deb --field "$package" Depends)" libmetis
check "its dependencies can be met" apt-get install --simulate "$package"

# dpkg on an empty root. The package's scripts run too, and DPKG_ROOT keeps them inside it.
in_root() {
  PATH=$PATH:/usr/sbin:/sbin dpkg --root="$SCRATCH/package" --log=/dev/null \
    --force-depends,not-root,script-chrootless "$@"
}
mkdir -p "$SCRATCH"/package/{usr/bin,etc/alternatives,var/log,var/lib/dpkg/{info,updates,alternatives}}
check "dpkg installs it" in_root --install "$package"
is "it puts roadknn-import on the PATH" \
  "$(readlink "$SCRATCH/package$(readlink "$SCRATCH/package/usr/bin/roadknn-import")")" \
  "$("$PG_CONFIG" --bindir)/roadknn-import"
installs package
check "dpkg removes it" in_root --remove "postgresql-$PG_MAJOR-roadknn"
is "nothing of it is left" "$(find "$SCRATCH/package" -name '*roadknn*' -printf '%P\n')" ""

if [[ ! -e $ROOT/.git ]]; then
  skip "the archive and the clone" "this is not a git checkout"
  done_testing
  exit
fi

check "make dist" run_make dist
unzip -q "$ROOT/dist/roadknn-$version.zip" -d "$SCRATCH"
unpacked=$SCRATCH/roadknn-$version
# shellcheck disable=SC2016
check "META.json has what PGXN requires, for this version" jq --exit-status --arg v "$version" '
  all(.name, .abstract, .maintainer, .license; length > 0) and .["meta-spec"].version == "1.0.0"
  and .version == $v and .provides.roadknn.version == $v' "$unpacked/META.json"
check "the file that it names is there" test -f "$unpacked/$(jq -r .provides.roadknn.file "$unpacked/META.json")"
check "the archive builds" build_in "$unpacked" archive
installs archive

git -c safe.directory='*' clone --quiet "file://$ROOT" "$SCRATCH/checkout"
check "the clone builds" build_in "$SCRATCH/checkout" clone
installs clone
done_testing
