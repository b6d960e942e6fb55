#!/usr/bin/env bash
# The rules of the road survive a dump, and a dump that leaves out one of a network's two tables.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"

# From 1 to 3 costs 1 + 1, and 7 more for the crew's delay. With the ban, a U-turn at 4 adds 5 + 3 + 5.
quietly sql <<'END'
CREATE TABLE roads (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8);
INSERT INTO roads VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 2, 4, 5, 5);
CREATE TABLE turns AS SELECT '{1,2}'::bigint[] AS path;
CREATE TABLE crews AS SELECT 1 AS id, 3 AS vertex_id, 7 AS turnout;
SELECT roadknn_register_network('roads', turns => 'turns', u_turn_cost => 3, driving_side => 'left', offroad_cost => 2),
       roadknn_register_pois('crews', delay => 'turnout');
END
trip() { value "SELECT cost FROM knn_network('roads', 'crews', 1)" 2>&1; }
sources() { value 'SELECT * FROM roadknn_sources ORDER BY name'; }
triggers() { value "SELECT count(*) FROM pg_trigger WHERE tgrelid = 'turns'::regclass"; }

original=$PGDATABASE
registered=$(sources)
is "the rules hold in a new connection" "$(trip)" 22

# restore ARGUMENT...: restores a dump made with these arguments, and prints the warnings.
restore() {
  sql --dbname=postgres -c 'DROP DATABASE IF EXISTS restored_turns' -c 'CREATE DATABASE restored_turns' 2>/dev/null
  pg_dump --dbname="$original" "$@" | sql --output=/dev/null 2>&1
}
export PGDATABASE=restored_turns

is "a dump restores without a word" "$(restore)" ""
is "with the same registrations" "$(sources)" "$registered"
is "and the same answer" "$(trip)" 22
sql -c 'DELETE FROM turns'
is "its turns are still tracked" "$(trip)" 9

contains "a dump without the turns warns" "$(restore --exclude-table=turns)" "relation public.turns does not exist"
refusal='the table of turns of network "roads" no longer exists'
contains "and the network refuses queries" "$(trip)" "$refusal"
quietly sql -c "SELECT roadknn_register_network('roads')"
is "until it is registered again" "$(trip)" 9

contains "a dump without the edges warns" "$(restore --exclude-table=roads)" "relation public.roads does not exist"
is "the turns keep their triggers" "$(triggers)" 2
quietly sql -c "SELECT roadknn_unregister('turns')"
is "until they are unregistered" "$(triggers) $(value 'SELECT name FROM roadknn_registrations')" "0 crews"

quietly sql --dbname="$original" -c 'DROP TABLE turns'
quietly restore
contains "a network whose turns were dropped still refuses after a restore" "$(trip)" "$refusal"

sql --dbname=postgres -c 'DROP DATABASE restored_turns'
done_testing
