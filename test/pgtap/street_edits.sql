-- Edited streets over the cached network, in every function, against a fresh copy of the table.
-- There is no transaction around this file, because only committed edits are shared.
\ir support/dispatch.sql
SELECT * FROM no_plan();

-- A long road out of town makes the table large enough to be patched.
INSERT INTO roads
SELECT 10000 + n, CASE n WHEN 0 THEN 0 ELSE 10000 + n END, 10001 + n, 5 + chance(n, 8), 5 + chance(n, 9),
       ST_MakeLine(ST_Point(-n, -n, 32632), ST_Point(-n - 1, -n - 1, 32632))
FROM generate_series(0, 2499) n;
INSERT INTO roads SELECT id + 2000, target, source, 15 + chance(id, 10), -1, ST_Reverse(geom) FROM roads WHERE id % 10 = 0 AND id < 1000;
ALTER TABLE roads ADD code text GENERATED ALWAYS AS ('road ' || id::text) STORED,
                  ADD from_code text GENERATED ALWAYS AS ('junction ' || source::text) STORED,
                  ADD to_code text GENERATED ALWAYS AS ('junction ' || target::text) STORED,
                  ADD is_private boolean GENERATED ALWAYS AS (id % 7 = 0 AND id < 1000) STORED,
                  ADD raised geometry GENERATED ALWAYS AS (ST_Force3DZ(geom, id % 3 * 5)) STORED;
CREATE TABLE first_roads AS TABLE roads;
CREATE TABLE bans AS
SELECT a.id AS from_edge, b.id AS to_edge FROM roads a JOIN roads b ON a.target = b.source AND chance(a.id, b.id) < 0.1
WHERE a.id < 1000 AND b.id < 1000;
CREATE TABLE homes AS SELECT n AS id, spot(5000 + n) AS geom FROM generate_series(1, 600) n;
CREATE TABLE shops AS SELECT n AS id, spot(7000 + n) AS geom FROM generate_series(1, 50) n;

CREATE TABLE networks (name, options) AS VALUES
    ('plain', ''),
    ('ruled', $$, turns => 'bans', local_only => 'is_private', driving_side => 'right', island_size => 8$$),
    ('coded', $$, id => 'code', source => 'from_code', target => 'to_code', geom => 'raised', use_z => true$$);
SELECT roadknn_unregister('roads'), roadknn_register_pois('shops') \g /dev/null
DO $$
DECLARE
    network record;
BEGIN
    FOR network IN TABLE networks LOOP
        EXECUTE format('SELECT roadknn_register_network(''roads'', name => %L%s)', network.name, network.options);
    END LOOP;
END
$$;
SELECT roadknn_warm(name, 'shops') FROM networks \g /dev/null

CREATE PROCEDURE edit(seed integer) LANGUAGE plpgsql AS $$
DECLARE
    lost integer := 224 * chance(seed, 20);
    moved integer := 224 * chance(seed, 21);
    place geometry := ST_Point(moved % 15 * 100 + 20, moved / 15 * 100 + 10, 32632);
BEGIN
    -- Removed streets come back, others go, and so does a whole junction.
    INSERT INTO roads SELECT id, source, target, cost + chance(id, seed), reverse_cost * (1 + chance(-id, seed)), geom
    FROM first_roads WHERE id % 2 = 0 ON CONFLICT DO NOTHING;
    DELETE FROM roads WHERE id < 10000 AND (chance(id, 100 + seed) < 0.01 OR lost IN (source, target));

    -- A junction moves, and streets are bent, drawn backwards, renumbered or left without a line.
    UPDATE roads SET geom = ST_SetPoint(geom, CASE moved WHEN source THEN 0 ELSE -1 END, place)
    WHERE moved IN (source, target) AND id BETWEEN 0 AND 2999;
    UPDATE roads SET geom = ST_AddPoint(geom, ST_Translate(ST_Centroid(geom), 9, 13), 1) WHERE id < 10000 AND chance(id, 200 + seed) < 0.008;
    UPDATE roads SET geom = ST_Reverse(geom) WHERE id < 10000 AND chance(id, 300 + seed) < 0.004;
    UPDATE roads SET id = id + 1000 * (3 + seed) WHERE id BETWEEN 0 AND 999 AND chance(id, 400 + seed) < 0.004;
    UPDATE roads SET geom = NULL WHERE id < 10000 AND chance(id, 500 + seed) < 0.004;
    UPDATE roads SET cost = 5 + 40 * chance(id, seed) WHERE id < 10000 AND chance(id, 600 + seed) < 0.01;

    -- The new rows have the lowest ids: twins, and then short cuts, dead ends and loops.
    INSERT INTO roads
    SELECT -1000 * seed - id, target, source, 8 + chance(id, seed), -1, ST_Reverse(geom)
    FROM roads WHERE id BETWEEN 0 AND 499 AND chance(id, 700 + seed) < 0.006;
    INSERT INTO roads
    SELECT -1000 * seed - 500 - n, v, (ARRAY[v + 16, 5000 + 10 * seed + n, v])[kind], 6 + chance(n, seed), 9 + chance(-n, seed),
           ST_Translate(ST_SetSRID((ARRAY['LINESTRING(0 0, 100 100)', 'LINESTRING(0 0, 30 20, 60 45)',
                                          'LINESTRING(0 0, 50 15, 15 50, 0 0)'])[kind]::geometry, 32632), v % 15 * 100, v / 15 * 100)
    FROM generate_series(1, 6) n,
         LATERAL (SELECT 1 + n % 3, (13 * chance(n, 800 + seed))::integer + 15 * (13 * chance(n, 900 + seed))::integer) new (kind, v);
END
$$;

-- The joins come first, so that they repair the answer table before anything builds a hierarchy.
CREATE FUNCTION answers(network text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT concat_ws(' ', 'join', k, direction, origin_id, array_agg((poi_id, cost::numeric(20, 6)) ORDER BY rank))
    FROM unnest('{3, 20}'::integer[]) k, unnest('{outbound, inbound}'::text[]) direction,
         knn_join(network, 'shops', 'homes', k, direction => direction)
    GROUP BY k, direction, origin_id
    UNION ALL SELECT concat_ws(' ', 'knn', r.id, rank, cost::numeric(20, 6))
    FROM riders r, knn_network(network, 'drivers', r.geom, 40, direction => 'inbound')
    UNION ALL SELECT concat_ws(' ', 'paths', poi_id, cost::numeric(20, 6), edges, ST_AsText(geom, 6))
    FROM knn_paths(network, 'shops', spot(-3), NULL)
    UNION ALL SELECT concat_ws(' ', 'cost', id, network_cost(network, geom, spot(-5))::numeric(20, 6),
                               network_length(network, geom, spot(-5))::numeric(20, 6)) FROM riders
    UNION ALL SELECT concat_ws(' ', 'idsj', origin_id, poi_id, cost::numeric(20, 6)) FROM idsj(network, 'shops', 'riders')
    UNION ALL SELECT concat_ws(' ', 'sum', poi_id, cost::numeric(20, 6)) FROM ann_sum(network, 'shops', 'riders', 3)
    UNION ALL SELECT concat_ws(' ', 'max', poi_id, cost::numeric(20, 6)) FROM ann_max(network, 'shops', 'riders', 3)
    UNION ALL SELECT concat_ws(' ', 'center', n, cost::numeric(20, 6))
    FROM generate_series(1, 10) n, ann_center(network, ARRAY[spot(-n), spot(-n - 20), spot(-n - 40)], 'max')
    UNION ALL SELECT concat_ws(' ', 'center at a junction', v, edge_id, fraction::numeric(20, 6))
    FROM generate_series(0, 224, 2) v, ann_center(network, ARRAY[ST_Point(v % 15 * 100, v / 15 * 100, 32632)])
    UNION ALL SELECT concat_ws(' ', 'catchments', poi_id, edge_id, from_fraction::numeric(20, 6), to_fraction::numeric(20, 6), ST_AsText(geom, 5))
    FROM knn_catchments(network, 'riders', max_cost => 150)
    UNION ALL SELECT concat_ws(' ', 'snap', h.id, edge_id, fraction::numeric(20, 6))
    FROM homes h, roadknn_snap(network, ST_Force3DZ(ST_SnapToGrid(h.geom, 25), 5))
    UNION ALL SELECT concat_ws(' ', 'matrix', origin_id, costs::numeric(20, 6)[], lengths::numeric(20, 6)[])
    FROM network_matrix(network, 'riders', 'shops', with_lengths => true)
    UNION ALL SELECT concat_ws(' ', 'isochrones', origin_id, ST_Length(streets)::numeric(20, 4), ST_Area(geom)::numeric(20, 1))
    FROM network_isochrones(network, 'riders', '{70}')
    UNION ALL SELECT concat_ws(' ', 'sites', site_id, cost::numeric(20, 4)) FROM network_best_sites(network, 'riders', 'shops', 2)
$$;

CREATE FUNCTION answers_avoiding(network text) RETURNS SETOF text LANGUAGE sql
RETURN answers(roadknn_avoiding(network, ARRAY(SELECT id::bigint FROM roads WHERE id < 10000 AND chance(id, 30) < 0.05),
                                ST_Buffer(spot(-7), 120)));

CREATE FUNCTION by_each_algorithm(network text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT concat_ws(' ', algorithm, origin_id, poi_id, cost::numeric(20, 6))
    FROM unnest('{ine, hierarchy, swh, lbc, issmta, bidirectional, ier_astar, swh_landmarks, gtree, road, ier_gtree,
                  ier_labels, ier_hierarchy, ier_tnr, disbrw, voronoi}'::text[]) algorithm,
         knn_join(network, 'shops', 'riders', 3, algorithm => algorithm)
    ORDER BY algorithm, origin_id, rank
$$;

CREATE FUNCTION findings(network text) RETURNS SETOF text LANGUAGE sql
RETURN (SELECT string_agg(concat_ws(' ', problem, count, examples), E'\n') FROM roadknn_check(network, 'drivers'));

-- Empty if a function gives the same rows, in the same order, on a fresh copy. The copy is
-- registered only if it needs options.
CREATE FUNCTION difference_from_fresh(function text, network text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    options text := (SELECT options FROM networks WHERE name = network);
BEGIN
    DROP TABLE IF EXISTS fresh, have, want;
    EXECUTE format('CREATE TABLE have AS SELECT * FROM %I(%L) WITH ORDINALITY', function, network);
    CREATE TABLE fresh AS TABLE roads;
    IF options <> '' THEN EXECUTE format('SELECT roadknn_register_network(''fresh''%s)', options); END IF;
    EXECUTE format('CREATE TABLE want AS SELECT * FROM %I(''fresh'') WITH ORDINALITY', function);
    IF NOT EXISTS (TABLE want) THEN RETURN 'no rows'; END IF;
    RETURN array_to_string(ARRAY(SELECT format(E'%s\nand not\n%s', have, want) FROM have FULL JOIN want USING (ordinality)
                                 WHERE have IS DISTINCT FROM want ORDER BY ordinality LIMIT 3), E'\n');
END
$$;

CREATE FUNCTION same_as_fresh(function text, network text, occasion text) RETURNS text LANGUAGE sql
RETURN is(difference_from_fresh(function, network), '', format('%s of %s %s', function, network, occasion));

CREATE FUNCTION builds(of_network text, of_part text) RETURNS bigint LANGUAGE sql
RETURN (SELECT coalesce(sum(builds), 0) FROM roadknn_cache WHERE network = of_network AND part = of_part AND shared);

SELECT unnest(ARRAY[format('CALL edit(%s)', seed),
                    format($$SELECT same_as_fresh('answers', name, 'after edit %s') FROM networks$$, seed)])
FROM generate_series(1, 3) seed \gexec
SELECT same_as_fresh('answers_avoiding', name, 'after the edits') FROM networks;
SELECT same_as_fresh('by_each_algorithm', 'plain', 'after the edits');
SELECT is(ARRAY[builds(name, 'topology'), builds(name, 'edits')], '{1, 3}', name || ' was patched each time') FROM networks;

BEGIN;
CALL edit(4);
SELECT difference_from_fresh('answers', 'plain') AS wrong \gset
ROLLBACK;
SELECT is(:'wrong'::text, '', 'a transaction sees its own edits');
SELECT same_as_fresh('answers', 'plain', 'after a rollback');

SELECT roadknn_warm('plain', 'shops') \g /dev/null
SELECT is(builds('plain', 'topology'), 2::bigint, 'roadknn_warm folds the edits in');
SELECT same_as_fresh('findings', name, 'after the edits') FROM networks;
SELECT is(builds(name, 'topology'), 2::bigint, 'roadknn_check folds in those of ' || name || ', if there are any') FROM networks;

CALL edit(5);
SELECT same_as_fresh('answers', 'plain', 'edited after that');
SELECT is(builds('plain', 'topology'), 2::bigint, 'and the new topology is patched in its turn');

SELECT * FROM finish();
