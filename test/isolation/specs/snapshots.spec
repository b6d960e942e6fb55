# An answer is that of the statement's snapshot, whatever order transactions start and end in.
# The only shop lies at the end of three roads, so each digit of its cost is one road's.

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

session early
step early_write    { BEGIN; UPDATE roads SET cost = 2 WHERE id = 1; }
step early_ask      { SELECT poi_id, cost FROM knn_network('roads', 'shops', 1); }
step early_commit   { COMMIT; }
step early_rollback { ROLLBACK; }

session late
step late_write     { UPDATE roads SET cost = 20 WHERE id = 2; }
step late_shortcut  { INSERT INTO roads VALUES (4, 1, 4, 5); }
step late_move      { UPDATE shops SET vertex_id = 3; }
step late_ask       { SELECT poi_id, cost FROM knn_network('roads', 'shops', 1); }

session old
step old_begin      { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM shops; }
step old_write      { UPDATE roads SET cost = 300 WHERE id = 3; }
step old_ask        { SELECT poi_id, cost FROM knn_network('roads', 'shops', 1); }
step old_commit     { COMMIT; }

# Commits out of order: 121, 122, 122.
permutation early_write late_write late_ask early_ask early_commit late_ask

# What is rolled back reaches nobody: 112, 111, 111.
permutation early_write early_ask late_ask early_rollback early_ask

# A snapshot older than the cache, with writes of its own: 21, 111, 311, 21.
permutation old_begin late_write late_move late_ask old_ask old_write old_ask old_commit old_ask

# A snapshot older than the topology: 5, 111, 5.
permutation old_begin late_shortcut late_ask old_ask old_commit old_ask
