#!/usr/bin/env bash
# roadknn-import points, on a sheet saved in many ways.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

/usr/bin/python3 -B "$ROOT/test/importer/points.py"
