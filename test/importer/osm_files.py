"""roadknn-import osm: file formats, POIs, refusals, and importing again."""

import bz2
import gzip
import os
import pty
import subprocess
from pathlib import Path
from typing import Any

from harness import (ROOT, SCRATCH, Session, check, db, done_testing, manual_blocks, must_import,
                     refused, run_import, same, says, write)
from maps import STEP, Map

ODD_NAME = "Ő'); DROP TABLE car; --\t\\N\n\"x\""


def town(sign: int = 1) -> Map:
    """A street from node 1 by 2 to 3, a loop at 3, and a side street at 2."""
    streets = Map()
    for node, (x, y) in enumerate([(0, 0), (1, 0), (3, 0), (1, 1), (4, 0), (4, 1)], 1):
        streets.node(sign * node, x, y)
    streets.way(sign * 1, [sign * n for n in (1, 2, 2, 3)], f"highway=primary, name={ODD_NAME}")
    streets.way(sign * 2, [sign * n for n in (2, 4)], "highway=residential, tunnel=yes")
    streets.way(sign * 3, [sign * n for n in (3, 5, 6, 3)])
    return streets


def converted(source: Path, name: str) -> Path:
    subprocess.run(["osmium", "cat", source, "--overwrite", "--output", SCRATCH / name], check=True)
    return SCRATCH / name


def edges(file: Path) -> list[tuple[Any, ...]]:
    must_import("osm", file, "--schema=formats", "--replace")
    return db.rows("SELECT abs(osm_id), abs(source), abs(target), ST_NPoints(geom) "
                   "FROM formats.car ORDER BY 1, 2")


def test_formats() -> None:
    expected = [(1, 1, 2, 2), (1, 2, 3, 2), (2, 2, 4, 2), (3, 3, 6, 3), (3, 6, 3, 2)]
    untidy = town(-1)
    untidy.lines = untidy.lines[::-1] + untidy.lines
    deleted = ("<way id='7' action='delete'><nd ref='1'/><nd ref='4'/>"
               "<tag k='highway' v='primary'/></way></osm>")
    for description, file in [
            ("XML", write("a.osm", XML)), ("gzip", write("a.osm.gz", gzip.compress(XML))),
            ("bzip2", write("a.osm.bz2", bz2.compress(XML))),
            ("PBF with the wrong ending", write("b.osm", PBF.read_bytes())),
            ("a byte-order mark and no ending", write("map", b"\xef\xbb\xbf" + XML)),
            ("unsorted, twice over, negative ids", converted(untidy.save("untidy"), "u.osm")),
            ("deleted in an editor", write("e.osm", XML.replace(b"</osm>", deleted.encode()))),
            ("PBF", PBF)]:
        same(description, edges(file), expected)
    same("names stay data", db.value("SELECT name FROM formats.car WHERE id = 1"), ODD_NAME)
    same("lengths are PostGIS's", db.value(
        "SELECT max(abs(length_m - ST_Length(geom::geography))) < 1e-4 FROM formats.car"), True)
    same("nobody snaps to a tunnel", db.value(
        "SELECT osm_id FROM roadknn_snap('formats.car', ST_Point(10.00101, 0.0009, 4326)) s, "
        "formats.car WHERE id = edge_id"), 1)

    clipped = town()
    clipped.lines = clipped.lines[:6]
    clipped.way(1, [90, 1, 2, 91, 3, 5, 92, 6])
    same("a clipped way is not joined across its gaps", edges(clipped.save("clipped")),
         [(1, 1, 2, 2), (1, 3, 5, 2)])


def test_pois() -> None:
    streets = town()
    streets.node(10, 1, 0.1, f"amenity=pharmacy, name={ODD_NAME}")
    streets.node(11, 1, 0.2, "amenity=bench")
    for node, (x, y) in enumerate([(0, 2), (4, 2), (4, 6), (0, 6), (1, 3), (2, 3), (2, 4), (1, 4)]):
        streets.node(20 + node, x, y)
    streets.way(10, [20, 21, 22], "")
    streets.way(11, [20, 23, 22], "")
    streets.way(12, [24, 25, 26, 27, 24], "shop=kiosk")
    streets.way(13, [20, 21, 99, 20], "shop=mall")
    streets.relation(10, "w12@inner w10@outer w11@outer", "type=multipolygon, amenity=hospital")
    streets.relation(11, "w98@outer", "type=multipolygon, amenity=hospital")
    summary = must_import("osm", streets.save("pois"), "--profile=car", "--profile=foot",
                          "--pois", "amenity=pharmacy,hospital", "--pois", "shop")
    same("nodes, areas with holes, and what is left of a clipped one", db.rows(
        "SELECT id, osm_type, osm_id, GeometryType(geom), round(ST_Area(geom) * 1e6) "
        "FROM pois ORDER BY id"),
        [(101, "node", 10, "POINT", 0), (103, "relation", 10, "POLYGON", 15),
         (122, "way", 12, "POLYGON", 1), (132, "way", 13, "LINESTRING", 0)])
    says("one without nodes is counted", summary, "pois: 4 POIs", "skipped 1 POI")
    same("tags stay data", db.rows("SELECT name, tags FROM pois WHERE id = 101"),
         [(ODD_NAME, {"amenity": "pharmacy", "name": ODD_NAME})])
    (poi, seconds), = db.rows(
        "SELECT poi_id, cost FROM knn_network('foot', 'pois', ST_Point(10, -0.001, 4326))")
    check("a walker pays for the way to the road, at both ends",
          poi == 101 and abs(seconds - (110.574 * 1.1 + STEP) * 0.72) < 0.1, (poi, seconds))
    for page in ("../README.md", "openstreetmap.md"):
        for example in manual_blocks(page, "psql"):
            db.rows(example)
    same("the manual's shortest routes", round(db.value("SELECT network_cost('car_m', 1, 3)"), 2),
         round(3 * STEP, 2))


def test_refusals() -> None:
    def state() -> object:
        return db.rows("""
            SELECT (SELECT count(*) FROM pg_class), (SELECT count(*) FROM pg_namespace),
                   ARRAY(SELECT c::text FROM car c), ARRAY(SELECT name FROM roadknn_sources)""")

    footpath = Map()
    footpath.way(1, [footpath.node(1, 0, 0), footpath.node(2, 1, 0)], "highway=footway")
    db.rows("CREATE SCHEMA fleet; CREATE TABLE fleet.car AS SELECT 1 AS id")
    db.rows("CREATE TABLE notes (edge bigint REFERENCES formats.car ON DELETE CASCADE)")
    db.rows("DROP ROLE IF EXISTS visitor; CREATE ROLE visitor LOGIN")
    change = b"<osmChange version='0.6'><create/></osmChange>"
    before = state()
    cases: list[tuple[str, list[str | Path], str]] = [
        ("a missing file", ["none.pbf"], "cannot read none.pbf"),
        ("a folder", [SCRATCH], "cannot read"),
        ("an empty file", [write("empty.osm", "")], "is empty"),
        ("another kind of file", [write("text.pbf", "hello")], "not an OpenStreetMap file"),
        ("a change file", [write("c.osc", change)], "changes or history"),
        ("truncated PBF", [write("t.pbf", PBF.read_bytes()[:-9]), "--replace"], "truncated"),
        ("truncated XML", [write("t.osm", XML[:-9]), "--replace"], "truncated"),
        ("truncated gzip", [write("t.gz", gzip.compress(XML)[:-30]), "--replace"], "truncated"),
        ("no roads for the second profile",
         [footpath.save("path"), "--profile=foot", "--profile=car", "--schema=new"], "no roads"),
        ("an existing table", [PBF], "public.car already exists"),
        ("somebody's own table", [PBF, "--schema=fleet", "--replace"], "no column osm_id"),
        ("a registered name", [PBF, "--profile", write("car_m.toml", "extends = 'car'")],
         "car_m is registered for the table car"),
        ("a cascading key", [PBF, "--schema=formats", "--replace"], "rows of notes"),
        ("no right to create", [PBF, "--profile=bicycle", "-U", "visitor"], "permission denied"),
        ("no right to replace", [PBF, "--replace", "-d", "user=visitor"], "must be owner"),
        ("no such database", [PBF, "-d", "absent"], '"absent" does not exist'),
        ("an unknown profile", [PBF, "--profile=boat"], "no profile"),
        ("a profile twice", [PBF, "--profile=car", "--profile=car"], "made twice"),
        ("a misspelt setting", [PBF, "--profile", write("a.toml", "[vehicle]\nhight = 4")],
         'line 2: there is no setting "vehicle.hight"'),
        ("a wrong type", [PBF, "--profile", write("b.toml", "speeds.highway.primary = 'fast'")],
         "speeds.highway.primary must be a number"),
        ("bad TOML", [PBF, "--profile", write("c.toml", "\n[access")], "c.toml, line 2"),
        ("a profile that extends itself", [PBF, "--profile", write("d.toml", "extends = 'd.toml'")],
         "circle"),
        ("a setting that the server refuses", [PBF, "--profile", write(
            "e.toml", "extends = 'car'\nnetwork.driving_side = 'middle'")], "driving_side"),
        ("bad --pois", [PBF, "--pois", "amenity,shop"], "--pois takes"),
        ("an option of points", [PBF, "--srid", "4326"], "option of points"),
        ("an unknown option", [PBF, "--fast"], "no option --fast")]
    for description, arguments, message in cases:
        refused(description, run_import("osm", *arguments), message)
    same("the database is as it was", state(), before)


def test_replacing() -> None:
    def metres(session: Session) -> int:
        return round(float(session.value("SELECT network_cost('car_m', 1, 3)")) / STEP)

    longer = town()
    longer.node(1, -2, 0)
    db.rows("CREATE VIEW total AS SELECT count(*) FROM car; GRANT SELECT ON car TO visitor")
    db.rows("SELECT roadknn_register_network('car', turns => 'car_turns', island_size => 7)")
    reader = Session()
    reader.rows("BEGIN ISOLATION LEVEL REPEATABLE READ")
    metres(reader)
    must_import("osm", longer.save("longer"), "--replace")
    same("a reader from before sees the old network, and others the new one",
         (metres(reader), metres(db)), (3, 5))
    reader.rows("COMMIT")
    island_size = ("SELECT island_size FROM roadknn_sources "
                   "WHERE name = 'car' AND relation = 'car'::regclass")
    granted = "SELECT has_table_privilege('visitor', 'car', 'SELECT')"
    same("views, grants and the user's registration stay",
         (db.value("TABLE total"), db.value(granted), db.value(island_size)), (5, True, 7))
    must_import("osm", PBF, "--replace", "--profile",
                write("car.toml", "extends = 'car'\nnetwork.island_size = 3"))
    same("an edited profile is applied", db.value(island_size), 3)


def test_new_database() -> None:
    db.rows("DROP DATABASE IF EXISTS fresh")
    db.rows("CREATE DATABASE fresh OWNER visitor")
    refused("the extension takes a superuser",
            run_import("osm", PBF, "-d", "fresh", "-U", "visitor"), "CREATE EXTENSION roadknn")
    terminal, screen = pty.openpty()
    subprocess.run([ROOT / "build/roadknn-import", "osm", PBF, "-d", "fresh", "--schema", "My Map"],
                   stdout=subprocess.DEVNULL, stderr=screen, check=True)
    says("a terminal shows progress, also for the program in the build tree",
         os.read(terminal, 4096).decode(), "Reading ways", "Registering")
    same("once that has made the extension, an owner can import, and is not warned",
         run_import("osm", PBF, "-d", "fresh", "-U", "visitor").errors, "")
    db.rows("DROP DATABASE fresh WITH (FORCE)")
    db.rows("DROP OWNED BY visitor; DROP ROLE visitor")


PBF = converted(town().save("town"), "town.osm.pbf")
XML = converted(PBF, "town.osm").read_bytes()
test_formats()
test_pois()
test_refusals()
test_replacing()
test_new_database()
says("--help", must_import("--help"), "roadknn-import osm FILE", "roadknn-import points FILE")
done_testing()
