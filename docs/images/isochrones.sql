-- Draws isochrones.svg, in the demo's town:
--
--   scripts/with-server psql -q -c 'CREATE EXTENSION roadknn CASCADE' -f docs/images/isochrones.sql

\ir ../../demo/town.sql

CREATE TEMP TABLE origin AS SELECT pg_temp.place(19.5, 5) AS geom;
CREATE TEMP TABLE bands AS
SELECT i.*, (ARRAY['#f4a259', '#f8cf8f', '#fcebc8'])[row_number() OVER (ORDER BY max_cost)] AS colour
FROM origin, network_isochrones('streets', origin.geom, ARRAY[500, 1000, 1500], width => 35) i;

-- In metres from the town's south-west corner.
CREATE FUNCTION pg_temp.path(geom geometry, style text) RETURNS text LANGUAGE sql
RETURN format('<path %s d="%s"/>', style, ST_AsSVG(ST_Translate(ST_Transform(geom, 32632), -500000, -5200000), 1, 0));

\pset format unaligned
\pset tuples_only
\out docs/images/isochrones.svg
SELECT '<svg xmlns="http://www.w3.org/2000/svg" width="840" height="590" viewBox="380 -1620 2440 1714" font-family="DejaVu Sans, Verdana, sans-serif" font-size="38">';
SELECT '<title>Within 500, 1,000 and 1,500 m by road</title><rect x="380" y="-1620" width="2440" height="1714" fill="white"/>';
SELECT pg_temp.path(geom, 'fill="#bfdcec"') FROM water;
SELECT pg_temp.path(geom, format('fill="%s" fill-rule="evenodd"', colour)) FROM bands ORDER BY max_cost DESC;
SELECT pg_temp.path(ST_Collect(geom ORDER BY id), 'fill="none" stroke="#c9c4b8" stroke-width="4"') FROM streets;
SELECT pg_temp.path(streets, 'fill="none" stroke="#8a4b12" stroke-width="5"') FROM bands WHERE max_cost = 1500;
SELECT pg_temp.path(ST_Buffer(geom::geography, 20)::geometry, 'fill="#0b63b6" stroke="white" stroke-width="6"') FROM origin;
SELECT '<rect x="380" y="-1620" width="330" height="230" fill="white"/>';
SELECT format('<rect x="410" y="%s" width="60" height="46" fill="%s"/><text x="490" y="%s">%s m</text>',
              -1660 + max_cost / 8, colour, -1623 + max_cost / 8, to_char(max_cost, 'FM9,999'))
FROM bands ORDER BY max_cost;
SELECT '</svg>';
