# shellcheck shell=bash
# What every script starts with: strict mode, the project's root, and the other libraries.

set -euo pipefail
shopt -s nullglob inherit_errexit

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
JOBS=${JOBS:-$(nproc)}
ROADKNN_DATA=$(realpath -m "${ROADKNN_DATA:-$ROOT/../shared/data}")
export ROADKNN_DATA

say() { printf '%s\n' "$*" >&2; }

die() {
  say "${0##*/}: $*"
  exit 1
}

# Prints the comment that opens the running script.
usage() { sed -n '2,/^[^#]\|^$/s/^# \?//p' "$SCRIPT"; }
SCRIPT=$(realpath "$0")

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output status=0
  output=$("$@" 2>&1) || status=$?
  ((status == 0)) || say "$output"
  return "$status"
}

# shellcheck source=scripts/lib/packages.sh
source "$ROOT/scripts/lib/packages.sh"
# shellcheck source=scripts/lib/build.sh
source "$ROOT/scripts/lib/build.sh"
# shellcheck source=scripts/lib/server.sh
source "$ROOT/scripts/lib/server.sh"
