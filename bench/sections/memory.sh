# shellcheck shell=bash
# A connection's own memory over a million calls: nine in ten in joins, the rest as statements.

ensure_warm
kb=$(sql --no-align --tuples-only <<SQL
CREATE PROCEDURE pg_temp.calls(n integer) LANGUAGE plpgsql AS \$\$
DECLARE o record;
BEGIN
  FOR o IN SELECT * FROM origins LIMIT n LOOP
    PERFORM knn_network('roads', 'places', o.geom, k => 10);
  END LOOP;
END \$\$;
CALL pg_temp.calls(1000);
$JOIN_POINTS \\gset
SELECT private_kb() AS before \\gset
SELECT \$\$$JOIN_POINTS\$\$ FROM generate_series(1, 9) \\gexec
CALL pg_temp.calls(100000);
SELECT :before || ' ' || private_kb();
SQL
)
read -r before after <<<"${kb##*$'\n'}"
report "Own memory after a million calls" "$after" kB "before them" "$before" at_most 1.1
