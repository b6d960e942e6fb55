# Write skew: each of two transactions finds no shop within a cost of 50, and opens one. One of them
# must fail, though both answers come from the cache.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 1), (2, 2, 3, 10), (3, 3, 4, 100);
    CREATE TABLE shops (id integer PRIMARY KEY, vertex_id integer);
    INSERT INTO shops VALUES (7, 4);
    DO $$ BEGIN PERFORM roadknn_register_network('roads'), roadknn_register_pois('shops'); END $$;
}

teardown { DROP TABLE roads, shops; }

session one
setup           { DO $$ BEGIN PERFORM knn_network('roads', 'shops', 1); END $$; }
step one_begin  { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step one_ask    { SELECT count(*) FROM knn_network('roads', 'shops', 1, max_cost => 50); }
step one_open   { INSERT INTO shops VALUES (1, 2); }
step one_commit { COMMIT; }

session two
step two_begin  { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1 AS snapshot; }
step two_ask    { SELECT count(*) FROM knn_network('roads', 'shops', 1, max_cost => 50); }
step two_open   { INSERT INTO shops VALUES (2, 3); }
step two_commit { COMMIT; }

# The other's write comes after the call, before it, and before it and committed.
permutation one_begin two_begin one_ask two_ask one_open two_open one_commit two_commit
permutation one_begin two_begin one_ask one_open two_ask two_open one_commit two_commit
permutation one_begin two_begin one_ask one_open one_commit two_ask two_open two_commit

# Writers that do not ask both commit.
permutation one_begin two_begin one_open two_open one_commit two_commit
