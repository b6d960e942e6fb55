# shellcheck shell=bash
# The table of core/wavefront for a network that only the database can read, such as Porto.

build_dev build/bench/wavefront
sql -c "COPY (SELECT source, target, cost, reverse_cost,
                     ST_X(ST_StartPoint(geom)), ST_Y(ST_StartPoint(geom)),
                     ST_X(ST_EndPoint(geom)), ST_Y(ST_EndPoint(geom))
              FROM edges ORDER BY id) TO STDOUT" |
  build/bench/wavefront "$SECTION_DATASET" /dev/stdin | tee "${FIGURES%.tsv}.txt"
