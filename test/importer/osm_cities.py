"""roadknn-import osm on real cities: routes are legal, and take about as long as OSRM's."""

import csv
import struct
from collections import Counter
from pathlib import Path

from harness import DATA, check, db, done_testing, have_data, must_import, same
from legality import Point, RoadMap

# The column of OSRM's, how far off ours may be, and the share of trips for which that must hold.
TIMES = {"car": (0.2, 0.95), "bicycle": (0.2, 0.9), "foot": (0.1, 0.95)}


def routes(city: str, network: str, origins: int) -> list[list[Point]]:
    """Between seeded points, each some way beside a road: 25 routes from each origin."""
    db.rows(f"""
        CREATE TABLE IF NOT EXISTS {city}.spots AS
        SELECT row_number() OVER () AS id, ST_Translate(ST_Centroid(geom), side, side / 2) AS geom
        FROM (SELECT geom, side FROM {city}.car, unnest('{{-1e-4, 1e-4}}'::float8[]) side
              ORDER BY md5(ST_AsBinary(geom) || float8send(side)) LIMIT 1200) e""")
    found = db.rows(f"""
        SELECT ST_AsBinary(p.geom, 'NDR') FROM {city}.spots o, network_paths(%s, o.geom,
            ARRAY(SELECT geom FROM {city}.spots WHERE id > 50 AND mod(id, 46) = mod(o.id, 46))) p
        WHERE o.id <= %s""", f"{city}.{network}", origins)
    return [[(x, y) for x, y in struct.iter_unpack("<dd", wkb[9:])] for wkb, in found]


def test_legality(city: str, roads: RoadMap) -> None:
    lines = routes(city, "car", 46)
    check(f"{city}: there are 1,000 routes", len(lines) >= 1000, len(lines))
    same(f"{city}: none breaks a rule",
         Counter(offence for line in lines for offence in roads.offences(line)), Counter())


def test_the_checker(city: str, roads: RoadMap) -> None:
    db.rows(f"SELECT roadknn_register_network('{city}.foot', name => 'lawless', local_only => '')")
    same("the checker finds each kind of offence on a walker's routes",
         {kind for line in routes(city, "lawless", 20) for kind, _ in roads.offences(line)},
         {"off the road", "access", "one-way", "barrier", "through a private road",
          "turn restriction"})


def test_against_osrm(city: str, file: Path) -> None:
    with file.open() as lines:
        trips = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]

    def ratios(network: str, column: str) -> list[float]:
        costs = db.rows("""
            SELECT coalesce(network_cost(%s, ST_Point(a, b, 4326), ST_Point(c, d, 4326)), 'inf')
            FROM unnest(%s, %s, %s, %s) trip (a, b, c, d)""", f"{city}.{network}",
                        *([trip[key] for trip in trips]
                          for key in ("from_lon", "from_lat", "to_lon", "to_lat")))
        return [cost / trip[column] for (cost,), trip in zip(costs, trips)]

    def at_least(wanted: float, description: str, outcomes: list[bool]) -> None:
        share = sum(outcomes) / len(outcomes)
        check(f"{city}: {description} for {share:.1%} of trips", share >= wanted, wanted)

    for profile, (tolerance, wanted) in TIMES.items():
        at_least(wanted, f"{profile} times are within {tolerance:.0%} of OSRM's",
                 [abs(ratio - 1) <= tolerance for ratio in ratios(profile, f"{profile}_s")])
    db.rows(f"SELECT roadknn_register_network('{city}.car', name => 'car_m', cost => 'length_m', "
            f"turns => '{city}.car_turns')")
    at_least(0.97, "the shortest car route is at most 1% longer than OSRM's route",
             [ratio <= 1.01 for ratio in ratios("car_m", "car_m")])


def test_city(city: str, with_osrm: bool) -> None:
    file, trips = DATA / f"osm/{city}.osm.pbf", DATA.parent / f"cases/osrm/{city}.csv"
    if not have_data(file):
        return
    profiles = list(TIMES) if with_osrm else ["car"]
    must_import("osm", file, f"--schema={city}", *(f"--profile={name}" for name in profiles))
    roads = RoadMap(file)
    test_legality(city, roads)
    if city == "helsinki":
        test_the_checker(city, roads)
    if with_osrm and have_data(trips):
        test_against_osrm(city, trips)


for name in ("helsinki", "porto", "monaco", "andorra", "moscow"):
    test_city(name, with_osrm=name in ("helsinki", "porto"))
done_testing()
