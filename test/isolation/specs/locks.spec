# Who waits for whom: just as without the extension, but for registering, which is like CREATE INDEX.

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
setup              { SET client_min_messages = warning; }
step one_write     { BEGIN; UPDATE roads SET cost = 2 WHERE id = 1; INSERT INTO shops VALUES (8, 4); }
step one_warm      { BEGIN; DO $$ BEGIN PERFORM roadknn_warm('roads', 'shops'); END $$; }
step one_reload    { BEGIN; TRUNCATE shops; INSERT INTO shops VALUES (9, 2); }
step one_drop      { BEGIN; DROP TABLE shops; CREATE TABLE shops AS SELECT 6 AS id, 3 AS vertex_id; }
step one_commit    { COMMIT; }

session two
setup              { SET client_min_messages = warning; }
step two_write     { BEGIN ISOLATION LEVEL REPEATABLE READ; UPDATE roads SET cost = 20 WHERE id = 2; }
step two_more      { INSERT INTO roads VALUES (4, 4, 5, 1); INSERT INTO shops VALUES (9, 5); }
step two_warm      { DO $$ BEGIN PERFORM roadknn_warm('roads', 'shops'); END $$; }
step two_commit    { COMMIT; }
step two_register  { SELECT roadknn_register_network('roads'); }
step two_ask       { SELECT poi_id, cost FROM knn_network('roads', 'shops', 1); }
step two_join      { SELECT origin_id, cost FROM knn_join('roads', 'SELECT 1 AS id, 4 AS vertex_id', 'shops'); }

# Writers neither wait for each other nor fail: 122.
permutation one_write two_write one_commit two_more two_commit two_ask

# Nor do they wait for a transaction that has built the cache: 121.
permutation one_warm two_write two_more two_warm two_commit one_commit two_ask

# Registering waits for a writer, and has its rows: 112.
permutation one_write two_register one_commit two_ask

# A call that waits for a reload sees the new rows: 1, and 11.
permutation two_ask one_reload two_ask one_commit
permutation two_ask one_drop two_ask one_commit

# So does one whose origins are reloaded: 110 from origin 9.
permutation one_reload two_join one_commit
