# shellcheck shell=bash
# Registering lines that have no source, target or cost, and the same at ten times the size.

sql -c 'CREATE TABLE IF NOT EXISTS lines AS SELECT id, geom FROM edges' \
  -c 'CREATE TABLE IF NOT EXISTS more_lines AS
      SELECT row_number() OVER () AS id, ST_Translate(geom, copy * width, 0) AS geom
      FROM (SELECT ST_XMax(ST_Extent(geom)) - ST_XMin(ST_Extent(geom)) AS width FROM edges) extent,
           generate_series(0, 9) copy, edges' \
  -c 'VACUUM (FREEZE, ANALYZE) lines, more_lines'

# The first snap is included, in case registration leaves any reading for later.
register_ms() {
  total_ms "SELECT roadknn_register_network('$1', name => 'trial')" \
    "SELECT roadknn_snap('trial', (SELECT geom FROM origins LIMIT 1))"
  value "SELECT roadknn_unregister('trial')" >/dev/null
}

forget
bare=$(register_ms lines)
report "Register bare lines" "$bare" ms "with source and target" "$(register_ms edges)" at_most 2
report "Register ten times as many" "$(register_ms more_lines)" ms \
  "ten times the above" "$(calc "10 * $bare")" at_most 1.25
