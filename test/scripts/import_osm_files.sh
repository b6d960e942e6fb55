#!/usr/bin/env bash
# roadknn-import osm: file formats, POIs, refusals, and importing again.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

/usr/bin/python3 -B "$ROOT/test/importer/osm_files.py"
