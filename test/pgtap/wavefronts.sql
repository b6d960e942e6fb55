-- The searches that straight lines steer, on the curved Earth: their answers are pgRouting's, and
-- they settle fewer vertices than Dijkstra's algorithm does.
SET client_min_messages = error;
CREATE EXTENSION pgrouting;
SELECT * FROM no_plan();

CREATE FUNCTION steered_searches(place text, lon float8, lat float8, srid integer) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    local text := format('+proj=aeqd +lon_0=%s +lat_0=%s +datum=WGS84', lon, lat);
    method text;
    origin bigint;
BEGIN
    -- 30 by 30 crossings, 1 km apart. A street costs up to a tenth more than its length.
    DROP TABLE IF EXISTS crossings, roads, shops, truth, found;
    CREATE TABLE crossings AS
    SELECT 30 * y + x AS id, ST_Transform(ST_Point(1000 * (x - 15) + 200 * sin(7 * x + 3 * y),
                                                   1000 * (y - 15) + 200 * cos(5 * x + 11 * y)), local, 4326) AS geom
    FROM generate_series(0, 29) x, generate_series(0, 29) y;
    CREATE TABLE roads AS
    SELECT 100 * a.id + step AS id, a.id AS source, b.id AS target, metres * (1 + a.id % 3 / 20.0) AS cost,
           CASE WHEN (a.id + step) % 13 = 0 THEN -1 ELSE metres END AS reverse_cost,
           ST_Transform(ST_MakeLine(a.geom, b.geom), srid) AS geom
    FROM crossings a CROSS JOIN unnest('{1,30}'::integer[]) step
    JOIN crossings b ON b.id = a.id + step AND (step = 30 OR b.id % 30 > 0),
    ST_Distance(a.geom::geography, b.geom::geography) metres;
    CREATE TABLE shops AS SELECT n AS id, n * 397 % 900 AS vertex_id FROM generate_series(1, 8) n;
    PERFORM roadknn_register_network('roads'), roadknn_register_pois('shops');

    -- No origin is at a shop: pgRouting would leave that pair out.
    CREATE TABLE truth AS
    SELECT start_vid AS origin_id, row_number() OVER (PARTITION BY start_vid ORDER BY agg_cost) AS rank,
           shops.id AS poi_id, agg_cost AS cost
    FROM pgr_dijkstraCost('TABLE roads', ARRAY(SELECT n * 43 + 1 FROM generate_series(1, 20) n), ARRAY(SELECT vertex_id FROM shops))
    JOIN shops ON vertex_id = end_vid;
    DELETE FROM truth WHERE rank > 3;

    CREATE TABLE found (asked text, ran text, settled bigint, origin_id bigint, rank integer, poi_id bigint, cost float8);
    FOREACH method IN ARRAY '{ine,swh,lbc,issmta}'::text[] LOOP
        FOR origin IN SELECT DISTINCT origin_id FROM truth LOOP
            INSERT INTO found (asked, origin_id, rank, poi_id, cost)
            SELECT method, origin, * FROM knn_network('roads', 'shops', origin, k => 3, algorithm => method);
            UPDATE found SET (ran, settled) = (SELECT s.algorithm, s.settled FROM roadknn_last_search() s) WHERE ran IS NULL;
        END LOOP;
        RETURN QUERY
        SELECT is(count(*) FILTER (WHERE ran = method AND abs(f.cost - t.cost) < 1e-6), greatest(count(*), 60),
                  format('%s, %s: the answers are true', place, method))
        FROM (SELECT * FROM found WHERE asked = method) f FULL JOIN truth t USING (origin_id, rank, poi_id);
        CONTINUE WHEN method = 'ine';
        RETURN QUERY
        SELECT cmp_ok(sum(settled) FILTER (WHERE asked = method), '<', 0.7 * sum(settled) FILTER (WHERE asked = 'ine'),
                      format('%s, %s: it settles under 70%% of what ine does', place, method))
        FROM found;
    END LOOP;
END
$$;

SELECT steered_searches('Svalbard', 15.6, 78.2, 4326);
SELECT steered_searches('across the antimeridian', 180, -16.8, 4326);
SELECT steered_searches('Web Mercator', 24.9, 60.2, 3857);
SELECT steered_searches('grads', 2.3, 48.8, 4807);

SELECT * FROM finish();
