#!/usr/bin/env bash
# The manual's way from a spreadsheet, what is said of tables that are misread, and a
# database that is not in UTF-8.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
cd "$SCRATCH"

quietly sql --file="$ROOT/docs/sample.sql"

# import_sheet CSV [OPTION...]: loads the text, whose backslash escapes are expanded, as `customers`.
import_sheet() {
  printf '%b' "$1" >customers.csv
  sql -c 'SET client_min_messages = error' -c 'DROP TABLE IF EXISTS customers'
  roadknn-import points customers.csv "${@:2}" 2>&1
}

# nearest_for CSV COLUMN [OPTION...]: that column of each customer, with the nearest hospital and its cost.
nearest_for() {
  quietly import_sheet "$1" "${@:3}" &&
    value "SELECT c.$2, poi_id, cost FROM customers c, knn_network('ways', 'hospitals', geom) ORDER BY c.id"
}

expected=$(value "SELECT (ARRAY['Bärenweg 1', 'Rue Haute; 2', 'Dorf 3'])[id], poi_id, cost
                  FROM addresses, knn_network('ways', 'hospitals', geom) ORDER BY id")
rows='Bärenweg 1;7,5063;46,0008\r\n"Rue Haute; 2";7,502;46,0071\r\nDorf 3; 7,511 ;"46,0046"\r\n'
is "a byte-order mark, semicolons and decimal commas" \
  "$(nearest_for "\xef\xbb\xbf\"Adresse\";Länge;Breite\r\n$rows" adresse --x Länge --y Breite)" "$expected"
is "decimal points" "$(nearest_for "address;lon;lat\r\n${rows//,/.}" address)" "$expected"
quietly import_sheet "a;b;c\r\n${rows}Y;;\r\nX;46,001;7,501\r\n" --x b --y c
is "empty and swapped rows are reported" \
  "$(value "SELECT problem, examples FROM roadknn_check('ways', 'customers') WHERE problem LIKE 'POIs%'")" \
  $'POIs with swapped coordinates|{5}\nPOIs without a place|{4}'
contains "a number that is none is refused" "$(import_sheet 'a;b;c\nW;7,5;46\nX;7,5 Q;46\n' --x b --y c)" '"7,5 Q"'

# said_of QUERY: the warnings about a network.
said_of() { value "SELECT roadknn_snap(\$\$$1\$\$, NULL::geometry)" 2>&1; }

contains "two-way rows read as one-way" "$(said_of 'SELECT source, target, length_m FROM ways')" \
  "WARNING:  most of the network query is unreachable"
is "but not many small towns with a row for each direction" \
  "$(said_of 'SELECT n AS source, n # 1 AS target, 1 AS cost FROM generate_series(0, 199) n')" ""
contains "a reverse_cost without its cost" \
  "$(said_of 'SELECT 1 AS source, 2 AS target, 1 AS length, 1 AS reverse_cost')" \
  'WARNING:  column "reverse_cost" of the network query is ignored'
sql -c "INSERT INTO ways VALUES (901, 901, 902, 1, 1, 1), (902, 1, 903, 1, 1, -1)"
contains "registration gives the findings in short" \
  "$(value "SELECT roadknn_register_network('ways', cost => 'cost_s')" 2>&1)" \
  "Found: edges in one-way traps (1), edges on islands (1), edges without a line (2)."

for encoding in LATIN1 SQL_ASCII; do
  sql -c "CREATE DATABASE encoded TEMPLATE template0 ENCODING '$encoding' LOCALE 'C'"
  answer=$(PGCLIENTENCODING=UTF8 PGDATABASE=encoded sql --no-align --tuples-only --set=ON_ERROR_STOP=0 2>&1 <<'SQL'
CREATE EXTENSION roadknn CASCADE;
CREATE TABLE "Straßen" (id, source, target, "Länge", "Güte", oneway) AS
VALUES (1, 1, 2, 5, 'mäßig', 'no'), (2, 2, 3, 7, 'mäßig', 'früh'), (3, 1, 3, 1, 'übel', 'no');
SELECT roadknn_register_network('"Straßen"', 'Fußweg', cost => 'Länge', matching => '{"Güte": "mäßig"}');
SELECT 'cost ' || cost FROM knn_network('Fußweg', 'SELECT 1 AS id, 1 AS vertex_id', 3);
SELECT knn_network('Fußweg', 'SELECT 1 AS id, 1 AS vertex_id', 3, algorithm => 'größter');
SQL
  )
  contains "$encoding: names and matching" "$answer" "cost 12"
  contains "$encoding: the notice" "$answer" 'cost = "Länge"'
  contains "$encoding: a value in a warning" "$answer" '"früh"'
  contains "$encoding: text in an error of the core" "$answer" '"größter"'
  sql -c 'DROP DATABASE encoded'
done

done_testing
