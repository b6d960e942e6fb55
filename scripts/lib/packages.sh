# shellcheck shell=bash disable=SC2034
# The Debian packages that each task needs, and installing those that are missing.

BUILD_PACKAGES=(make g++ libmetis-dev "postgresql-server-dev-$PG_MAJOR")
SERVER_PACKAGES=("postgresql-$PG_MAJOR" "postgresql-$PG_MAJOR-postgis-3"
  "postgresql-$PG_MAJOR-postgis-3-scripts")
OSM_PACKAGES=(osmium-tool osm2pgrouting "postgresql-$PG_MAJOR-pgrouting")
DEV_PACKAGES=(libpq-dev libgtest-dev librapidcheck-dev libboost-graph-dev zlib1g-dev)
TEST_PACKAGES=("postgresql-$PG_MAJOR-pgtap" libtap-parser-sourcehandler-pgtap-perl git jq
  osm2pgsql gdal-bin postgis pgbouncer python3-psycopg2 libxml2-utils ccache unzip clang-16 libclang-rt-16-dev)
# Debian 12's default clang-tidy, 14, cannot parse the ranges of its own C++ library.
LINT_PACKAGES=(git clang-format clang-tidy-16 shellcheck flake8 mypy)
BENCH_PACKAGES=(gnuplot-nox xz-utils)

# need_packages PACKAGE...: installs those that are missing, through sudo unless run by root.
need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian; assuming that the equivalents of these are installed: $*"
    return
  fi

  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null) || true
  for package in "$@"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "sudo is missing; as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2 || die "apt-get update failed"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    die "could not install ${missing[*]}"
}
