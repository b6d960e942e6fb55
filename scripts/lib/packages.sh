# shellcheck shell=bash disable=SC2034
# The Debian packages that each task needs, and installing those that are missing.

# Debian 12's default clang, 14, cannot parse the ranges of its own C++ library.
CLANG_SUFFIX=
if grep -qs '^12\.' /etc/debian_version; then CLANG_SUFFIX=-16; fi

# In a package's name, @ stands for PostgreSQL's major version.
BUILD_PACKAGES=(make g++ libmetis-dev postgresql-server-dev-@ libpq-dev libosmium2-dev libexpat1-dev
  libbz2-dev zlib1g-dev libtomlplusplus-dev libcsv-dev libicu-dev libuchardet-dev)
SERVER_PACKAGES=(postgresql-@ postgresql-@-postgis-3
  postgresql-@-postgis-3-scripts)
OSM_PACKAGES=(osmium-tool osm2pgrouting postgresql-@-pgrouting)
DEV_PACKAGES=(libgtest-dev librapidcheck-dev libboost-graph-dev)
TEST_PACKAGES=(postgresql-@-pgtap libtap-parser-sourcehandler-pgtap-perl git jq
  osm2pgsql gdal-bin postgis pgbouncer python3-psycopg2 libxml2-utils ccache unzip
  "clang$CLANG_SUFFIX" "libclang-rt$CLANG_SUFFIX-dev")
LINT_PACKAGES=(git clang-format "clang-tidy$CLANG_SUFFIX" shellcheck flake8 mypy)
BENCH_PACKAGES=(gnuplot-nox time xz-utils)

# Prints the major version of the newest PostgreSQL server that is installed, if any.
installed_postgresql() {
  printf '%s\n' /usr/lib/postgresql/*/bin/initdb | cut -d / -f 5 | sort --version-sort | tail -n 1
}

# Prints the major version that `apt-get install postgresql` would bring, if apt has its lists.
offered_postgresql() {
  { LC_ALL=C apt-cache depends postgresql 2>/dev/null || true; } |
    sed -En 's/^ *Depends: postgresql-([0-9]+)$/\1/p'
}

# Sets PG_MAJOR and PG_CONFIG. The user's choice of either comes first, then an installed server.
# Fails if there is neither.
find_postgresql() {
  if [[ ! ${PG_CONFIG:-} ]]; then
    PG_MAJOR=${PG_MAJOR:-$(installed_postgresql)}
    if [[ $PG_MAJOR ]]; then
      PG_CONFIG=/usr/lib/postgresql/$PG_MAJOR/bin/pg_config
    else
      ! command -v dpkg-query >/dev/null && PG_CONFIG=$(command -v pg_config) || return 1
    fi
  fi
  PG_MAJOR=${PG_MAJOR:-$("$PG_CONFIG" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/')}
  export PG_MAJOR PG_CONFIG
}

# apt_get ARGUMENT...: through sudo unless run by root.
apt_get() {
  local as_root=()
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "sudo is missing; as root, run: apt-get $*"
    as_root=(sudo)
  fi
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq --option DPkg::Lock::Timeout=600 "$@" >&2 </dev/null
}

# need_packages PACKAGE...: installs those that are missing. On a machine without PostgreSQL, the
# version is the system's default.
need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian; assuming that the equivalents of these are installed: $*"
    find_postgresql || die "pg_config is not on the PATH; set PG_CONFIG"
    return
  fi
  if [[ $* == *@* ]] && ! find_postgresql; then
    [[ $(offered_postgresql) ]] || apt_get update || die "apt-get update failed"
    PG_MAJOR=$(offered_postgresql)
    find_postgresql || die "apt offers no PostgreSQL; install one, or set PG_CONFIG"
  fi

  local installed package wanted=("${@//@/${PG_MAJOR:-}}") missing=()
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null) || true
  for package in "${wanted[@]}"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  ((EUID == 0)) || command -v sudo >/dev/null ||
    die "sudo is missing; as root, run: apt-get install ${missing[*]}"
  say "Installing ${missing[*]}"
  apt_get update || die "apt-get update failed"
  apt_get install --yes --no-install-recommends "${missing[@]}" || die "could not install ${missing[*]}"
}

find_postgresql || true
