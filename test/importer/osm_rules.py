"""roadknn-import osm: what tags and restrictions mean to each profile, on made-up maps."""

import re

from harness import db, done_testing, manual_blocks, must_import, same, says, write
from maps import STEP, Map

# A way's tags, and the km/h forward/backward for car, bicycle and foot. One number stands for both
# directions, "-" is closed, and "L" is local-only.
WAYS = [
    ("highway=residential", "25 15 5"),
    ("highway=motorway", "90/- - -"),
    ("highway=motorway, oneway=no, access=yes", "90 - -"),
    ("highway=trunk", "85 - 5"),
    ("highway=trunk, cycleway=lane", "85 15 5"),
    ("highway=primary, motorroad=yes", "65 - -"),
    ("highway=footway", "- 4 5"),
    ("highway=footway, access=yes", "- 4 5"),
    ("highway=footway, bicycle=designated", "- 15 5"),
    ("highway=pedestrian, motor_vehicle=yes", "10 4 5"),
    ("highway=pedestrian, area=yes", "- - -"),
    ("highway=steps, bicycle=yes", "- 2 5"),
    ("highway=cycleway", "- 15 -"),
    ("highway=track", "- 12 5"),
    ("highway=track, access=permissive", "10 12 5"),
    ("highway=construction, access=yes", "- - -"),
    ("highway=service, service=emergency_access", "- 15 5"),
    ("man_made=pier", "- 4 5"),
    ("building=yes, access=yes", "- - -"),
    ("highway=residential, access=no, foot=yes", "- - 5"),
    ("highway=residential, vehicle=no, motorcar=yes", "25 - 5"),
    ("highway=residential, motor_vehicle=agricultural;forestry", "- 15 5"),
    ("highway=residential, motor_vehicle=agricultural; delivery", "25L 15 5"),
    ("highway=residential, access=private", "25L 15L 5L"),
    ("highway=residential, access=something", "25 15 5"),
    ("highway=residential, motor_vehicle:forward=no", "-/25 15 5"),
    ("highway=residential, motor_vehicle:backward=destination", "25/25L 15 5"),
    ("highway=primary, bicycle=use_sidepath, foot=use_sidepath", "65 - -"),
    ("highway=residential, bicycle=dismount", "25 4 5"),
    ("highway=residential, oneway=yes", "25/- 15/4 5"),
    ("highway=residential, oneway=-1, foot=no", "-/25 -/15 -"),
    ("highway=residential, oneway=yes, oneway:bicycle=no", "25/- 15 5"),
    ("highway=residential, oneway=true, cycleway=opposite_lane", "25/- 15 5"),
    ("highway=residential, oneway=yes, oneway:motorcar=no", "25 15/4 5"),
    ("highway=residential, oneway=reversible", "- 4 5"),
    ("highway=residential, oneway=alternating", "25 15 5"),
    ("highway=residential, junction=circular", "25/- 15/- 5"),
    ("highway=path, oneway:foot=yes", "- 13 5/-"),
    ("highway=residential, maxspeed=50", "40 15 5"),
    ("highway=residential, maxspeed=30 mph", "38.6 15 5"),
    ("highway=residential, maxspeed=50;30", "24 15 5"),
    ("highway=residential, maxspeed=signals", "25 15 5"),
    ("highway=residential, maxspeed=0", "25 15 5"),
    ("highway=primary, maxspeed=DE:rural", "80 15 5"),
    ("highway=primary, maxspeed=IT:rural", "72 15 5"),
    ("highway=primary, maxspeed=DE:zone30", "24 15 5"),
    ("highway=primary, maxspeed=none, maxspeed:backward=60", "112/48 15 5"),
    ("highway=primary, surface=cobblestone", "30 7 5"),
    ("highway=residential, maxheight=1,9 m", "- 15 5"),
    ("highway=residential, maxheight=6'6\"", "- 15 5"),
    ("highway=residential, maxheight=6'7\"", "25 15 5"),
    ("highway=residential, maxheight=default, maxweight=1500 kg", "- 15 5"),
    ("highway=residential, maxweight=1.5, maxweight:motorcar=none", "25 15 5"),
    ("route=ferry", "5 5 5"),
    ("route=ferry, duration=00:01", "6.7 6.7 6.7"),
    ("route=ferry, duration=PT30S, motor_vehicle=no", "- 13.4 13.4"),
]

# The same for the manual's lorry and ambulance.
WAYS_OF_OTHERS = [
    ("highway=motorway", "80/- 90/-"),
    ("highway=residential, maxheight=3.8", "- 25"),
    ("highway=residential, maxweight=7.5 t", "- 25"),
    ("highway=residential, hgv=no", "- 25"),
    ("highway=residential, motorcar=no", "25 -"),
    ("highway=living_street", "- 10"),
    ("highway=residential, access=psv, maxspeed=50", "- 50"),
    ("highway=service, access=private", "15L 15"),
    ("highway=service, access=no, emergency=yes", "- 15"),
    ("highway=pedestrian", "- 10"),
]

# A node's tags, and the seconds that it adds for car, bicycle and foot; "-" if it blocks.
NODES = [
    ("barrier=bollard", "- 0 0"),
    ("barrier=bollard, bollard=rising", "0 0 0"),
    ("barrier=bollard, motorcar=yes", "0 0 0"),
    ("barrier=unheard_of", "- 0 0"),
    ("barrier=fence", "- - -"),
    ("barrier=fence, foot=yes", "- - 0"),
    ("barrier=toll_booth", "0 0 0"),
    ("barrier=kerb, kerb=lowered", "0 0 0"),
    ("barrier=height_restrictor, maxheight=1.8", "- 0 0"),
    ("barrier=gate", "60 0 0"),
    ("barrier=gate, locked=yes", "- - -"),
    ("barrier=gate, access=no", "- - -"),
    ("motor_vehicle=no", "- 0 0"),
    ("highway=crossing, bicycle=no", "0 0 0"),
    ("highway=traffic_signals", "2 2 2"),
    ("highway=traffic_signals, traffic_signals:direction=backward", "0 0 0"),
]

PROFILES = ["car", "bicycle", "foot"]


def speeds(table: str, way: int) -> str:
    sides = ["-", "-"]
    for source, cost, reverse_cost, local in db.rows(
            f"SELECT source, cost, reverse_cost, local_only FROM {table} WHERE osm_id = %s", way):
        for side, seconds in enumerate([cost, reverse_cost]):
            if seconds >= 0:
                sides[(side + source) % 2] = f"{round(STEP * 3.6 / seconds, 1):g}" + "L" * local
    return sides[0] if sides[0] == sides[1] else "/".join(sides)


def test_ways(cases: list[tuple[str, str]], profiles: dict[str, str]) -> None:
    streets = Map()
    for way, (tags, _) in enumerate(cases, 1):
        ends = [streets.node(2 * way + end, 2 * way + end, 0) for end in (0, 1)]
        streets.way(way, ends, tags)
    must_import("osm", streets.save("ways"), *(f"--profile={file}" for file in profiles.values()))
    for way, (tags, expected) in enumerate(cases, 1):
        same(tags, " ".join(speeds(table, way) for table in profiles), expected)


def cost(network: str, origin: int, target: int) -> float | None:
    found: float | None = db.value("SELECT network_cost(%s, %s, %s)", network, origin, target)
    return found


def test_nodes() -> None:
    streets = Map()
    for way, (tags, _) in enumerate(NODES, 1):
        streets.way(way, [streets.node(10 * way + i, 10 * way + i, 0, tags if i == 2 else "")
                          for i in range(5)])
    must_import("osm", streets.save("nodes"), "--schema=nodes",
                *(f"--profile={name}" for name in PROFILES))
    for way, (tags, expected) in enumerate(NODES, 1):
        costs = [cost(f"nodes.{name}", 10 * way, 10 * way + 4) for name in PROFILES]
        same(tags, " ".join("-" if seconds is None else f"{round(seconds - 4 * STEP * 3.6 / kmh)}"
                            for seconds, kmh in zip(costs, [25, 15, 5])), expected)


# Ways from the west (1), and to the north (2) and south (3), meet at node 0. Ways 4 and 5 lead on
# east; where they meet, 6 goes north, and at the end of 5, 7 goes north and 8 south. Each case
# gives the paths that are forbidden to a car, as ways, and whether it binds a bicycle too.
RESTRICTIONS = [
    ("restriction=no_left_turn", "w1@from n0@via w2@to", "12", True),
    ("restriction=no_u_turn", "w1@from n0@via w1@to", "11", True),
    ("restriction=only_straight_on", "w4@to w1@from n0@via", "11 12 13", True),
    ("restriction=no_entry", "w1@from w2@from n0@via w3@to", "13 23", True),
    ("restriction=no_exit", "w1@from n0@via w2@to w3@to", "12 13", True),
    ("restriction=no_left_turn", "w7@to w5@via w1@from w4@via", "1457", True),
    ("restriction=only_left_turn", "w1@from w4@via w6@to", "11 12 13 144 145", True),
    ("restriction:motorcar=no_left_turn", "w1@from n0@via w2@to", "12", False),
    ("restriction=no_left_turn, except=psv;bicycle", "w1@from n0@via w2@to", "12", False),
    ("restriction=no_left_turn, except=motorcar", "w1@from n0@via w2@to", "", True),
    ("restriction:hgv=no_left_turn", "w1@from n0@via w2@to", "", False),
    ("restriction=no_right_turn_on_red", "w1@from n0@via w3@to", "", False),
    ("restriction:conditional=no_left_turn @ (Mo-Fr)", "w1@from n0@via w2@to", "", False),
    ("restriction=only_left_turn", "w1@from n0@via w7@to", "", False),
    ("restriction=only_left_turn", "w1@from n0@via w9@to", "", False),
    ("restriction=no_left_turn", "w1@from w2@to", "", False),
]


def test_restrictions() -> None:
    streets = Map()
    places = [(0, 0), (-1, 0), (0, 1), (0, -1), (1, 0), (2, 0), (1, 1), (2, 1), (2, -1)]
    ways = [(1, 0), (0, 2), (3, 0), (0, 4), (5, 4), (4, 6), (5, 7), (5, 8)]
    for case, (tags, members, _, _) in enumerate(RESTRICTIONS, 1):
        for node, (x, y) in enumerate(places):
            streets.node(10 * case + node, 10 * case + x, y)
        for way, ends in enumerate(ways, 1):
            streets.way(10 * case + way, [10 * case + end for end in ends])
        streets.relation(case, re.sub(r"(?=\d)", str(case), members), "type=restriction, " + tags)
    summary = must_import("osm", streets.save("turns"), "--schema=turns",
                          *(f"--profile={name}" for name in PROFILES))

    def banned(table: str, case: int) -> str:
        return " ".join(sorted(path for path, in db.rows(f"""
            SELECT string_agg(mod(e.osm_id, 10)::text, '' ORDER BY step)
            FROM {table}_turns t, unnest(path) WITH ORDINALITY p (id, step), {table} e
            WHERE e.id = p.id AND t.osm_id = %s GROUP BY t.id""", case)))

    for case, (tags, members, paths, binds_bicycle) in enumerate(RESTRICTIONS, 1):
        found = (banned("turns.car", case), banned("turns.bicycle", case) != "")
        same(f"{tags}: {members}", found, (paths, binds_bicycle))
    says("what is skipped is counted", summary.split("bicycle:")[0], "9 turn restrictions",
         "1 turn restriction: conditional", "2 turn restrictions: broken",
         "1 turn restriction: a way is closed or not in the file")

    def route(network: str) -> list[int]:
        ways: list[int] = db.value(f"""
            SELECT array_agg(e.osm_id ORDER BY step)
            FROM network_paths('{network}', 11, ARRAY[12]),
                 unnest(edges) WITH ORDINALITY p (id, step), {network} e
            WHERE e.id = p.id""")
        return ways

    same("a car turns round at the dead end", route("turns.car"), [11, 13, 13, 12])
    same("a walker turns left", route("turns.foot"), [11, 12])


def test_private_roads() -> None:
    """A public road goes round three sides of a block, and a gate shuts the fourth. From one
    corner, a private drive leads to an untagged street."""
    streets = Map()
    places = [(0, 0), (0, 5), (3, 5), (3, 0), (-1, 0), (4, 0), (4, 5), (5, 5)]
    for node, (x, y) in enumerate(places, 1):
        streets.node(node, x, y)
    streets.node(9, 1, 0, "access=private")
    for way, nodes in enumerate([[5, 1], [1, 2], [2, 3], [3, 4], [4, 6], [1, 9, 4], [7, 8]], 1):
        streets.way(way, nodes)
    streets.way(8, [3, 7], "highway=service, access=private")
    summary = must_import("osm", streets.save("private"), "--schema=private")
    db.rows("SELECT roadknn_register_network('private.car', name => 'm', cost => 'length_m', "
            "turns => 'private.car_turns')")
    steps = [round((cost("private.m", 5, end) or 0) / STEP) for end in (6, 9, 8)]
    same("a route goes round a private gate, but may end at it, or behind a private drive",
         steps, [15, 2, 11])
    says("which is said", summary, "made local-only 1 edge")


def test_ignored_tags_and_own_rules() -> None:
    streets = Map()
    tags = ["oneway=Yes", "access=restricted", "access=odd, motorcar=yes", "oneway=no",
            "access:forward:conditional=no @ (07:00-09:00)"]
    for node in range(len(tags) + 1):
        streets.node(node, node, 0)
    for way, tag in enumerate(tags, 1):
        streets.way(way, [way - 1, way], "highway=residential, " + tag)
    for _ in range(2):
        summary = must_import("osm", streets.save("ignored"), "--schema=ignored", "--replace")
        edge = "INSERT INTO ignored.car (source, target, cost) VALUES (8, 9, 1) RETURNING id"
        same("a new edge is numbered", db.value(edge) > len(tags), True)
        db.rows("INSERT INTO ignored.car_turns (path) VALUES ('{1,2}')")
        same("a new turn rule binds", cost("ignored.car", 0, 2), None)
    says("ignored tags are counted", summary, "ignored a tag on 2 ways", "conditions on 1 way")


test_ways(WAYS, {name: name for name in PROFILES})
test_ways(WAYS_OF_OTHERS, {name: str(write(f"{name}.toml", text)) for name, text in zip(
    ["lorry", "ambulance"], manual_blocks("profiles.md", "toml"))})
test_nodes()
test_restrictions()
test_private_roads()
test_ignored_tags_and_own_rules()
done_testing()
