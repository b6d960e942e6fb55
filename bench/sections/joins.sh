# shellcheck shell=bash
# The ten nearest POIs of every origin in one LATERAL join.

ensure_warm
report "LATERAL join from points" "$(per_origin_us "$JOIN_POINTS")" us \
  "PostGIS straight line" "$(postgis_join_us pois)" faster 8

floor=$(per_origin_us 'SELECT count(*) FROM origins o, generate_series(o.id, o.id + 9)')
report "LATERAL join from vertex ids" "$(per_origin_us "$JOIN_VERTICES")" us \
  "generate_series" "$floor" at_most 1.5
