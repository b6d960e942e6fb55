#!/usr/bin/env bash
# roadknn-import osm on real cities: legal routes, and times like OSRM's.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

/usr/bin/python3 -B "$ROOT/test/importer/osm_cities.py"
