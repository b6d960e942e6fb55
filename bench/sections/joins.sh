# shellcheck shell=bash
# The nearest POIs of every origin in one LATERAL join.

ensure_warm
race_postgis "LATERAL join from points" "$JOIN_POINTS" pois 12
race_postgis "The same with k = 16" "${JOIN_POINTS/k => 10/k => 16}" pois 6 16
race_postgis "The same with k = 50" "${JOIN_POINTS/k => 10/k => 50}" pois 5 50

read -r ours floor < <(race_ms "$JOIN_VERTICES" \
  'SELECT count(*) FROM origins o, generate_series(o.id, o.id + 9)')
report "LATERAL join from vertex ids" "$(calc "$ours / 100")" us \
  "generate_series" "$(calc "$floor / 100")" at_most 1.5
