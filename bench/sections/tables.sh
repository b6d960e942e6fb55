# shellcheck shell=bash
# Reading text keys against integers, and tolerance and levels at ten times the size.

sql -c 'CREATE TABLE IF NOT EXISTS integer_keys AS SELECT id, source, target, cost, reverse_cost, geom FROM edges' \
  -c "CREATE TABLE IF NOT EXISTS text_keys AS
      SELECT 'osgb' || 4e15 + id AS id, 'osgb' || 5e15 + source AS source, 'osgb' || 5e15 + target AS target,
             cost, reverse_cost, geom FROM edges" \
  -c 'CREATE TABLE IF NOT EXISTS uuid_keys AS
      SELECT md5(id)::uuid AS id, md5(source)::uuid AS source, md5(target)::uuid AS target,
             cost, reverse_cost, geom FROM text_keys' \
  -c 'CREATE TABLE IF NOT EXISTS ragged AS
      SELECT id, (source % 50 = 0)::int AS f_elev, (target % 50 = 0)::int AS t_elev,
             ST_Translate(geom, 1e-8 * sin(id), 1e-8 * cos(id)) AS geom FROM edges' \
  -c 'CREATE TABLE IF NOT EXISTS more_ragged AS
      SELECT row_number() OVER () AS id, f_elev, t_elev, ST_Translate(geom, copy * width, 0) AS geom
      FROM (SELECT ST_XMax(ST_Extent(geom)) - ST_XMin(ST_Extent(geom)) AS width FROM edges) extent,
           generate_series(0, 9) copy, ragged' \
  -c 'VACUUM (FREEZE, ANALYZE) integer_keys, text_keys, uuid_keys, ragged, more_ragged'

# With k => 0 a statement reads the unregistered table, makes its topology, and searches nothing.
reading() {
  echo "SELECT knn_network('$1', 'SELECT 1 AS id, NULL::int AS vertex_id', NULL::bigint, k => 0)"
}

for type in text uuid; do
  read -r ours integers < <(race_ms "$(reading "${type}_keys")" "$(reading integer_keys)")
  report "Read $type keys" "$ours" ms "integer keys" "$integers" at_most 1.5
done

register_ragged_ms() {
  total_ms "SELECT roadknn_register_network('$1', name => 'trial', tolerance => 0.01)"
  value "SELECT roadknn_unregister('trial')" >/dev/null
}

forget
once=$(for _ in 1 2 3; do register_ragged_ms ragged; done | median)
report "Tolerance and levels, ten times the lines" "$(register_ragged_ms more_ragged)" ms \
  "one copy" "$once" at_most 12
