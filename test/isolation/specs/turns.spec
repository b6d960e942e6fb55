# A network's edges and its turn rules are both those of the statement's snapshot. The tens of the
# cost are the second road's, and the hundreds the turn's.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 1), (2, 2, 3, 10);
    CREATE TABLE turns (path bigint[], cost float8);
    INSERT INTO turns VALUES (ARRAY[1, 2], 100);
    DO $$ BEGIN PERFORM roadknn_register_network('roads', turns => 'turns'); END $$;
}

teardown { DROP TABLE roads, turns; }

session writer
step write_turn { BEGIN; UPDATE turns SET cost = 200; }
step write_road { UPDATE roads SET cost = 20 WHERE id = 2; }
step truncate   { BEGIN; TRUNCATE turns; INSERT INTO turns VALUES (ARRAY[1, 2], 300); }
step writer_ask { SELECT network_cost('roads', 1, 3); }
step commit     { COMMIT; }
step rollback   { ROLLBACK; }

session reader
step reader_ask { SELECT network_cost('roads', 1, 3); }

session old
step old_begin  { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM roads; }
step old_ask    { SELECT network_cost('roads', 1, 3); }
step old_end    { COMMIT; }

# 211 for the writer, 111 for the reader; then 111 for both.
permutation write_turn writer_ask reader_ask rollback writer_ask reader_ask

# 221 for the reader, 111 for the old snapshot, and 221 for both once that has ended.
permutation old_begin write_turn write_road commit reader_ask old_ask reader_ask old_end old_ask

# The reader waits, and gets 311. It never sees the table empty.
permutation truncate reader_ask commit
