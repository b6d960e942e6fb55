# shellcheck shell=bash
# The ten nearest POIs of every origin in one LATERAL join.

ensure_warm
read -r ours postgis < <(PGOPTIONS+=' -c enable_seqscan=off' race_ms "$JOIN_POINTS" "$(postgis_join pois)")
report "LATERAL join from points" "$(calc "$ours / 100")" us \
  "PostGIS straight line" "$(calc "$postgis / 10")" faster 8

read -r ours floor < <(race_ms "$JOIN_VERTICES" \
  'SELECT count(*) FROM origins o, generate_series(o.id, o.id + 9)')
report "LATERAL join from vertex ids" "$(calc "$ours / 100")" us \
  "generate_series" "$(calc "$floor / 100")" at_most 1.5
