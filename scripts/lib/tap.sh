# shellcheck shell=bash
# For the programs in test/scripts/: assertions that print TAP. scripts/test runs each program in
# a new database with the extensions, which `sql` and `value` reach. $SCRATCH is for its files.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

[[ ${PGHOST:-} == "$(dirname "${ROADKNN_STAGE:-}")" ]] || die "run this as: scripts/test $0"

SCRATCH=$(mktemp --directory)
trap 'rm -rf "$SCRATCH"' EXIT
assertions=0

# check DESCRIPTION COMMAND...: passes if the command succeeds.
check() {
  local description=$1 output
  shift
  assertions=$((assertions + 1))
  if output=$("$@" 2>&1); then
    echo "ok $assertions - $description"
  else
    echo "not ok $assertions - $description"
    printf '%s\n' "$*" "$output" | sed 's/^/# /'
  fi
}

# is DESCRIPTION ACTUAL EXPECTED
is() { check "$1" test "$2" = "$3"; }

# contains DESCRIPTION TEXT PART
contains() { check "$1" has_part "$2" "$3"; }
has_part() { [[ $1 == *"$2"* ]]; }

# skip DESCRIPTION REASON
skip() { echo "ok $((++assertions)) - $1 # SKIP $2"; }

# have_data PATH: succeeds if $ROADKNN_DATA holds the file, and records a skipped test if not.
have_data() {
  [[ -f $ROADKNN_DATA/$1 ]] && return
  skip "$1" "not in $ROADKNN_DATA"
  return 1
}

# The last line of every program; without it the program counts as broken off.
done_testing() { echo "1..$assertions"; }
