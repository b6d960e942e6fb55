-- Edge tables in the shapes that the importers give them.
\ir support/streets.sql
SELECT * FROM no_plan();

CREATE VIEW measured AS
SELECT id, c.source, c.target, way, geom, greatest(cost, reverse_cost) AS metres,
       sign(cost) AS forward, sign(reverse_cost) AS backward
FROM clean c JOIN blocks USING (id);

SELECT same_costs('clean', 'the clean table');

-- osm2pgrouting

CREATE TABLE ways2 AS
SELECT id AS gid, id / 3 AS osm_id, ST_Length(geom) AS length, metres AS length_m, source, target,
       forward * ST_Length(geom) AS cost, backward * ST_Length(geom) AS reverse_cost,
       forward * metres / 8 AS cost_s, backward * metres / 8 AS reverse_cost_s,
       way AS one_way, 'UNKNOWN' AS oneway, geom AS the_geom
FROM measured;
CREATE TABLE ways3 AS TABLE ways2;
ALTER TABLE ways3 RENAME gid TO id;
ALTER TABLE ways3 RENAME the_geom TO geom;

SELECT same_costs(roadknn_register_network(t::regclass, t || '_' || cost, cost => cost),
                  format('%s with cost => %L', t, cost), per_metre => per_metre)
FROM unnest('{ways2,ways3}'::text[]) t, (VALUES ('length_m', 1), ('cost_s', 0.125), ('', 1)) c (cost, per_metre);

UPDATE ways2 SET cost_s = NULL, reverse_cost_s = NULL WHERE gid = 1;
SELECT results_eq(
    $$SELECT round(cost::numeric, 6) FROM knn_network('ways2_cost_s', 'SELECT 1 AS id, 2 AS vertex_id', 1)$$,
    $$SELECT round(agg_cost::numeric, 6) FROM pgr_dijkstraCost(
          'SELECT gid AS id, source, target, cost_s AS cost, reverse_cost_s AS reverse_cost FROM ways2 WHERE gid > 1', 1, 2)$$,
    'NULL times close an edge');

-- osm2po

CREATE TABLE hh_2po_4pgr AS
SELECT id::int, CASE way WHEN -1 THEN target ELSE source END AS source,
       CASE way WHEN -1 THEN source ELSE target END AS target, metres / 1000 AS km, 50 AS kmh,
       metres / 50000 AS cost, CASE way WHEN 0 THEN metres / 50000 ELSE 1000000 END AS reverse_cost,
       CASE way WHEN -1 THEN ST_Reverse(geom) ELSE geom END AS geom_way
FROM measured;
SELECT same_costs('hh_2po_4pgr', 'osm2po in hours', per_metre => 1 / 50000.0);
SELECT same_costs(roadknn_register_network('hh_2po_4pgr', 'km', cost => 'km'), 'osm2po by km', per_metre => 0.001);
SELECT is_empty(
    $$SELECT * FROM knn_network('SELECT 1 AS source, 2 AS target, 1 AS km, 50 AS kmh, 0.02 AS cost, 1000000 AS reverse_cost',
                                'SELECT 1 AS id, 1 AS vertex_id', 2)$$,
    'a million hours is no way at all');

-- OSMnx

CREATE TABLE osmnx AS
SELECT source + 5e9::bigint AS u, target + 5e9::bigint AS v, 0 AS key, '[1, 2]' AS osmid,
       way <> 0 AS oneway, metres AS length, geom AS geometry
FROM measured WHERE way >= 0
UNION ALL
SELECT target + 5e9::bigint, source + 5e9::bigint, 0, '[1, 2]', way <> 0, metres, ST_Reverse(geom)
FROM measured WHERE way <= 0;
SELECT same_costs('osmnx', 'OSMnx, a row for each direction');
SELECT same_costs('SELECT *, length / 8 AS travel_time FROM osmnx', 'OSMnx with travel times', per_metre => 0.125);
SELECT same_costs('SELECT u, v, key, oneway, geometry FROM osmnx', 'OSMnx without a cost');
SELECT same_costs($$SELECT least(u, v) AS u, greatest(u, v) AS v, u AS "from", v AS "to", key, oneway, length, geometry
                    FROM osmnx WHERE oneway OR u < v$$, 'OSMnx, a row for each street');
SELECT is((SELECT edge_id FROM roadknn_snap('osmnx', (SELECT geom FROM homes LIMIT 1))), NULL, 'its edges are anonymous');

CREATE TABLE one_street (u, v, key, length, geometry) AS VALUES
    (1, 2, 0, 100, 'LINESTRING(0 0, 100 0)'::geometry), (2, 1, 0, 100, 'LINESTRING(100 0, 0 0)');
SELECT results_eq(
    $$SELECT round(cost)::int FROM unnest('{outbound,inbound}'::text[]) d, generate_series(1, 2) v,
      knn_network('one_street', 'SELECT 1 AS id, ST_Point(10, 1) AS geom', v, direction => d) ORDER BY v$$,
    ARRAY[10, 10, 90, 90], 'a POI 10 m from the end of a street is 10 m from that end');

-- Overture

CREATE TABLE overture AS
SELECT md5((id / 4)::text) AS id, id AS edge_id, md5(source::text) AS source, md5(target::text) AS target,
       source AS source_vertex_id, target AS target_vertex_id, cost, reverse_cost, geom AS geometry
FROM clean;
SELECT same_costs('overture', 'Overture', 'SELECT * FROM spots WHERE pid <= 20');

-- Bare lines

SELECT same_costs(format('SELECT id, geom, (%s)[way + 2] AS oneway FROM streets', spelling), 'oneway as ' || spelling)
FROM (VALUES ($$ARRAY['-1', 'no', 'yes']$$), ($$ARRAY['reverse', NULL, 'YES']$$), ($$ARRAY['-1', 'false', 'True']$$),
             ('ARRAY[-1, 0, 1]'), ('ARRAY[-1.0, NULL, 1.0]'), ($$ARRAY['TF', '', 'FT']$$),
             ($$ARRAY['T', 'B', 'F']::char(4)[]$$)) v (spelling);
SELECT same_costs('SELECT way <> 0 AS oneway, CASE way WHEN -1 THEN ST_Reverse(geom) ELSE geom END AS way FROM streets',
                  'a boolean oneway, and no id');
SELECT same_costs('SELECT id, way AS oneway, ST_Multi(geom) AS wkb_geometry FROM streets', 'MultiLineStrings of one part');
SELECT same_costs('SELECT way AS oneway, ST_Collect(geom) FROM streets GROUP BY way', 'MultiLineStrings of several parts');
SELECT same_costs('SELECT id, way AS oneway, ST_Length(geom::geography) / 8 AS cost, geom FROM streets',
                  'a cost is shared among the pieces of a line', per_metre => 0.125);

CREATE TABLE lines AS SELECT id, way AS oneway, geom FROM streets;
CREATE TABLE on_lines AS
SELECT pid, street AS edge_id,
       (coalesce((SELECT sum(ST_Length(flat)) FROM blocks e WHERE e.street = b.street AND e.id < b.id), 0)
        + fraction * ST_Length(b.flat)) / (SELECT sum(ST_Length(flat)) FROM blocks e WHERE e.street = b.street) AS fraction
FROM spots JOIN blocks b ON b.id = edge_id;
SELECT same_costs('lines', 'a POI''s edge and fraction refer to the whole line', 'SELECT * FROM on_lines WHERE pid <= 20');
SELECT is((SELECT count(*) FROM spots JOIN on_lines l USING (pid), roadknn_snap('lines', spots.geom) s
           WHERE s.edge_id = l.edge_id AND abs(s.fraction - l.fraction) < 1e-5), 40::bigint, 'and so do those of a snap');

-- Names and types

CREATE DOMAIN amount AS numeric;
CREATE DOMAIN key AS bigint;
CREATE DOMAIN shape AS geometry;
CREATE SCHEMA "My Maps";
CREATE TABLE "My Maps"."Road ""Links""" AS
SELECT id AS "ID", source AS "Source", target AS "TARGET", cost AS "COST", reverse_cost AS "Reverse_Cost", geom AS "Shape"
FROM clean;
SELECT same_costs('"My Maps"."Road ""Links"""', 'upper-case and quoted names');
CREATE TABLE odd AS
SELECT id AS "Nr.", source AS "from node", target AS "to node", cost AS "select", reverse_cost AS "Zurück", geom FROM clean;
SELECT same_costs(roadknn_register_network('odd', id => 'Nr.', source => 'from node', target => '"to node"',
                                           cost => 'select', reverse_cost => 'Zurück'), 'columns named at registration');
SELECT same_costs(format('SELECT id::%1$s, source::%1$s, target::%1$s, cost::%2$s, reverse_cost::%2$s, geom::shape FROM clean',
                         ids, costs), format('ids as %s, costs as %s', ids, costs))
FROM (VALUES ('smallint', 'real'), ('numeric(10, 2)', 'numeric'), ('float8', 'amount'), ('key', 'float8'),
             ('amount', 'numeric(9, 4)')) v (ids, costs);
SELECT same_costs('SELECT source + 9223372036854775000::numeric AS from_node, target + 9223372036854775000::numeric AS to_node,
                          cost, reverse_cost, geom FROM clean', 'numeric ids that a double would round together');

-- Geometry

CREATE FUNCTION both_layouts(expression text, description text, tolerance float8 DEFAULT 1e-5)
RETURNS SETOF text LANGUAGE sql AS $$
    SELECT same_costs(format('SELECT id, source, target, way AS oneway, %s AS geom FROM measured', expression),
                      description, tolerance => tolerance)
    UNION ALL
    SELECT same_costs(format('SELECT id, way AS oneway, %s AS geom FROM streets', expression),
                      description || ', as bare lines', tolerance => tolerance)
$$;
SELECT both_layouts('ST_Force4D(geom, id * 100, 7)', 'Z and M');
SELECT both_layouts('ST_Force3DM(geom, 7)', 'M alone');
SELECT both_layouts('geom::geography', 'geography');
SELECT both_layouts('ST_ForceCurve(geom)', 'curve types');
SELECT both_layouts('ST_Transform(geom, 3857)', 'Web Mercator');
SELECT both_layouts('ST_Transform(geom, 3879)', 'metres');

SELECT same_costs('SELECT id, source, target, cost, reverse_cost, CASE WHEN id % 3 = 0 THEN ST_Reverse(geom) ELSE geom END AS geom FROM clean',
                  'some lines drawn against source and target');
SELECT same_costs('SELECT id, source, target, way AS oneway, ST_Reverse(geom) AS geom FROM measured', 'all of them');
SELECT same_costs($$SELECT id, source, target, cost, reverse_cost,
                           ST_Collect(ST_MakeLine(ST_PointN(geom, 3), ST_PointN(geom, 2)),
                                      ST_MakeLine(ST_PointN(geom, 1), ST_PointN(geom, 2))) AS geom FROM clean$$,
                  'parts of a line in any order');
SELECT is((SELECT round(fraction::numeric, 2) FROM roadknn_snap(
               $$SELECT * FROM (VALUES (1, 1, 2, 'LINESTRING(0 0, 100 0)'::geometry), (2, 1, 2, 'LINESTRING(0 0.002, 50 30, 100 0.001)'),
                                       (3, 1, 2, 'LINESTRING(0 0.002, 50 60, 100 0.001)')) v (id, source, target, geom)$$,
               ST_Point(10, -1))), 0.10, 'ragged parallel lines stay as they were drawn');

CREATE TABLE gaps AS
SELECT id, source, target, cost, reverse_cost,
       CASE WHEN id IN (SELECT edge_id FROM spots) THEN geom WHEN id % 3 = 0 THEN 'LINESTRING EMPTY'
            WHEN id % 3 = 1 THEN geom END AS geom
FROM clean
UNION ALL SELECT 999, source, source, 0, 0, ST_MakeLine(ST_StartPoint(geom), ST_StartPoint(geom)) FROM clean WHERE id = 50;
SELECT same_costs('gaps', 'NULL, empty and zero-length lines');
SELECT same_costs($$TABLE lines UNION ALL VALUES (97, 0, NULL::geometry), (98, 0, 'MULTILINESTRING EMPTY')
                    UNION ALL SELECT 99, 0, ST_MakeLine(ST_PointN(geom, 2), ST_PointN(geom, 2)) FROM clean WHERE id = 50$$,
                  'the same among bare lines');

-- What cannot be read

CREATE FUNCTION refused(network text, message text) RETURNS text LANGUAGE sql AS $$
    SELECT throws_like(format($q$SELECT knn_join(%L, 'shops', 'homes')$q$, network), message, message)
$$;
SELECT refused('SELECT id, source > 0 AS source, target, cost, geom FROM clean', '%"source"%has type boolean%');
SELECT refused('SELECT id, source, target, cost::text, geom FROM clean', '%"cost"%has type text%');
SELECT refused('SELECT id, nullif(source, 7) AS source, target, cost FROM clean', 'edge %has NULL in column "source"');
SELECT refused('SELECT id, source + 0.5 AS source, target, cost FROM clean', 'edge 1 %not a whole number%');
SELECT refused('SELECT id, geom AS a, geom AS b FROM clean', '%several geometry columns%');
SELECT refused('SELECT id, ST_Envelope(geom) FROM clean', 'edge 1 %not a line');
SELECT refused('SELECT id, CASE id WHEN 9 THEN ST_Transform(geom, 3857) ELSE geom END FROM clean', 'edge 9 %SRID 3857%');
SELECT refused('SELECT id, ST_SetSRID(ST_Transform(geom, 3857), 4326) FROM clean', '%cannot exist in SRID 4326');

-- Elsewhere on Earth

CREATE FUNCTION town_at(lon float8, lat float8, place text, srid integer, tolerance float8 DEFAULT 1e-5)
RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    CALL build_town(lon, lat);
    RETURN NEXT same_costs(format('SELECT way AS oneway, ST_Transform(geom, %s) FROM streets', srid), place, tolerance => tolerance);
    RETURN NEXT same_costs(format('SELECT id, source, target, cost, reverse_cost, ST_Reverse(ST_Transform(geom, %s)) FROM clean', srid),
                           place || ', with source and target', tolerance => tolerance);
END
$$;
SELECT town_at(-73.9, 40.7, 'New York in feet', 2263, 1e-4);
SELECT town_at(15.6, 78.2, 'Svalbard', 4326);
SELECT town_at(180, -16.8, 'across the antimeridian', 4326);
SELECT same_costs('SELECT way AS oneway, ST_ShiftLongitude(geom) FROM streets', 'with longitudes from 0 to 360');
SELECT town_at(180, 66, 'across the antimeridian in Web Mercator', 3857);

SELECT * FROM finish();
