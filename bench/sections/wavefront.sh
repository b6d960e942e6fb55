# shellcheck shell=bash
# The table of core/wavefront, on any dataset that has geometry.

build_dev build/bench/wavefront
sql -c 'COPY (SELECT source, target, cost, reverse_cost,
                     ST_X(ST_StartPoint(geom)), ST_Y(ST_StartPoint(geom)),
                     ST_X(ST_EndPoint(geom)), ST_Y(ST_EndPoint(geom))
              FROM edges ORDER BY id) TO STDOUT' |
  build/bench/wavefront "$SECTION_DATASET" /dev/stdin |
  tee "$RESULTS/wavefront-$SECTION_DATASET.txt"
