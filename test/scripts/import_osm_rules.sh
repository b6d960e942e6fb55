#!/usr/bin/env bash
# roadknn-import osm: what tags and restrictions mean to each profile.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

/usr/bin/python3 -B "$ROOT/test/importer/osm_rules.py"
