# A LATERAL join with knn_network in a statement that checks a row again after a concurrent update.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 1), (2, 2, 3, 10), (3, 3, 4, 100);
    CREATE TABLE shops AS SELECT 7 AS id, 4 AS vertex_id;
    CREATE TABLE homes AS SELECT ARRAY[1] AS doors, 0::float8 AS cost;
}

teardown { DROP TABLE roads, shops, homes; }

session one
step one_move    { BEGIN; UPDATE homes SET doors = ARRAY[2, 3]; }
step one_commit  { COMMIT; }

session two
step two_explain { EXPLAIN (COSTS OFF) SELECT n.cost FROM unnest(ARRAY[1, 2]) door, knn_network('roads', 'shops', door) n; }
step two_update  { UPDATE homes SET cost = (SELECT sum(n.cost) FROM unnest(doors) door, knn_network('roads', 'shops', door) n)
                   RETURNING cost; }

# A connection's first query has the plan node. The cost is that of the new doors: 110 + 100.
permutation two_explain one_move two_update one_commit
