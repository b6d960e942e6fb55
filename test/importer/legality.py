"""Judges a car's route by an OpenStreetMap file alone.

It shares nothing with the importer or its profiles. It lays the route's line over the file's ways,
segment by segment, and then asks what a driver would have met on the way.
"""

import re
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import hypot
from pathlib import Path
from typing import Iterator, NamedTuple

Tags = dict[str, str]
Point = tuple[float, float]

MODES = ("motorcar", "motor_vehicle", "vehicle", "access")
CAR_ROAD = re.compile("(motorway|trunk|primary|secondary|tertiary)(_link)?"
                      "|unclassified|residential|living_street|service")
ALLOWED = {"yes", "permissive", "designated", "official"}
LOCAL = {"destination", "delivery", "customers", "private", "permit", "residents"}
FORBIDDEN = {"no", "agricultural", "forestry", "emergency", "psv", "bus", "taxi"}
PASSABLE = {"no", "cattle_grid", "toll_booth", "border_control", "entrance", "arch", "sally_port",
            "height_restrictor", "gate", "lift_gate", "swing_gate", "sliding_gate"}


def access(tags: Tags, direction: str = "") -> str:
    """One of allowed, local, forbidden and unsaid."""
    stated = next((tags[key] for mode in MODES for key in (f"{mode}:{direction}", mode)
                   if key in tags), "")
    values = {value.strip() for value in stated.split(";")}
    return ("allowed" if values & ALLOWED else "local" if values & LOCAL
            else "forbidden" if values & FORBIDDEN else "unsaid")


def too_low(tags: Tags) -> bool:
    metres = re.fullmatch(r"(\d+\.?\d*) ?m?", tags.get("maxheight", ""))
    return metres is not None and 0 < float(metres[1]) < 2


def offence_on_way(tags: Tags, forward: bool) -> str | None:
    right = access(tags, "forward" if forward else "backward")
    for_cars = CAR_ROAD.fullmatch(tags.get("highway", "")) or "route" in tags or right == "allowed"
    if (not for_cars or right == "forbidden" or too_low(tags) or tags.get("area") == "yes"
            or tags.get("service") == "emergency_access"
            or tags.get("highway") in ("construction", "proposed", "steps")):
        return "access"
    implied = (tags.get("highway") == "motorway"
               or tags.get("junction") in ("roundabout", "circular"))
    oneway = next((tags[key] for key in [f"oneway:{mode}" for mode in MODES] + ["oneway"]
                   if key in tags), "yes" if implied else "no")
    if oneway == "reversible" or oneway in (("-1",) if forward else ("yes", "true", "1")):
        return "one-way"
    return None


def stops_cars(tags: Tags) -> bool:
    passable = (tags.get("barrier", "no") in PASSABLE or tags.get("bollard") == "rising"
                or tags.get("kerb") in ("lowered", "flush"))
    right = access(tags)
    return right == "forbidden" or too_low(tags) or (right == "unsaid" and not passable)


class Step(NamedTuple):
    """One segment of a way, in one direction."""
    way: int
    tail: int
    head: int
    offence: str | None
    local: bool


@dataclass
class Restriction:
    id: int
    kind: str
    via_node: int | None
    via_ways: set[int]
    to: set[int]


class RoadMap:
    def __init__(self, file: Path) -> None:
        self.blocked: set[int] = set()
        self.private_nodes: set[int] = set()
        self.way_ends: dict[int, tuple[int, int]] = {}
        self.steps: dict[Point, dict[Point, list[Step]]] = defaultdict(dict)
        self.restrictions: dict[int, list[Restriction]] = defaultdict(list)  # by `from` way
        self.exits: set[tuple[int, int]] = set()  # the ways that may be taken from each node
        text = subprocess.run(["osmium", "add-locations-to-ways", "--ignore-missing-nodes", file,
                               "--output-format=opl,add_metadata=false"],
                              check=True, capture_output=True, text=True).stdout
        for line in text.splitlines():
            name, tag_list, rest = line.split(" ", 2)
            tag_list = tag_list[1:].replace("%20%", " ")
            tags = dict(pair.split("=") for pair in tag_list.split(",") if pair)
            {"n": self.add_node, "w": self.add_way, "r": self.add_relation}[name[0]](
                int(name[1:]), tags, rest[1:])
        self.public_core = self.find_public_core()

    def add_node(self, node: int, tags: Tags, _: str) -> None:
        if stops_cars(tags):
            self.blocked.add(node)
        if access(tags) == "local":
            self.private_nodes.add(node)

    def add_way(self, way: int, tags: Tags, node_list: str) -> None:
        if "highway" not in tags and tags.get("route") not in ("ferry", "shuttle_train"):
            return
        nodes = [(int(node), (float(x), float(y)) if x else None)
                 for node, x, y in re.findall(r"n(-?\d+)x([^y]*)y([^,]*)", node_list)]
        self.way_ends[way] = (nodes[0][0], nodes[-1][0])
        for forward in (True, False):
            offence = offence_on_way(tags, forward)
            local = access(tags, "forward" if forward else "backward") == "local"
            for (tail, start), (head, end) in pairwise(nodes if forward else nodes[::-1]):
                if start and end:
                    step = Step(way, tail, head, offence, local)
                    self.steps[start].setdefault(end, []).append(step)
                    if not offence:
                        self.exits.add((tail, way))

    def add_relation(self, relation: int, tags: Tags, member_list: str) -> None:
        keys = [f"restriction:{mode}" for mode in MODES] + ["restriction"]
        kind = next((tags[key] for key in keys if key in tags), "")
        if (not re.match("no_|only_", kind) or kind.endswith("_on_red")
                or set(MODES) & set(re.split(" *; *", tags.get("except", "")))):
            return
        members: dict[str, set[int]] = defaultdict(set)
        for letter, member, role in re.findall(r"(\w)(-?\d+)@([^,]*)", member_list):
            members[f"{letter} {role}"].add(int(member))
        via = min(members["n via"], default=None)
        # As OpenStreetMap defines them, the ways of a restriction end at its via node.
        if all(way in self.way_ends and (via is None or via in self.way_ends[way])
               for way in members["w from"] | members["w via"] | members["w to"]):
            for way in members["w from"]:
                self.restrictions[way].append(
                    Restriction(relation, kind, via, members["w via"], members["w to"]))

    def find_public_core(self) -> set[int]:
        """The most nodes that can all reach one another without any private road or gate."""
        onward: dict[int, list[int]] = defaultdict(list)
        backward: dict[int, list[int]] = defaultdict(list)
        shut = self.blocked | self.private_nodes
        for ends in self.steps.values():
            for steps in ends.values():
                for _, tail, head, offence, local in steps:
                    if not (offence or local or tail in shut or head in shut):
                        onward[tail].append(head)
                        backward[head].append(tail)

        def reached(start: int, links: dict[int, list[int]]) -> set[int]:
            seen, queue = {start}, [start]
            for node in queue:
                for other in links[node]:
                    if other not in seen:
                        seen.add(other)
                        queue.append(other)
            return seen

        core: set[int] = set()
        for start in list(onward)[::len(onward) // 10 + 1]:
            if start not in core:
                core = max(core, reached(start, onward) & reached(start, backward), key=len)
        return core

    def segments_under(self, a: Point, b: Point) -> list[Step]:
        """The steps that run from a through b, or through a to b."""
        def between(start: Point, point: Point, end: Point) -> bool:
            dx, dy = end[0] - start[0], end[1] - start[1]
            px, py = point[0] - start[0], point[1] - start[1]
            return (abs(dx * py - dy * px) < 1e-7 * hypot(dx, dy)
                    and 0 < dx * px + dy * py < dx * dx + dy * dy)

        return ([step for end, steps in self.steps.get(a, {}).items() if between(a, b, end)
                 for step in steps]
                + [step for start in self.steps.get(b, {}) if between(start, a, b)
                   for step in self.steps[start][b]])

    def offences(self, line: list[Point]) -> Iterator[tuple[str, object]]:
        """Each rule that the route breaks, with the way, node or relation."""
        route: list[Step] = []
        points = [point for point, _ in groupby(line)]
        for a, b in pairwise(points):
            found = self.steps.get(a, {}).get(b) or self.segments_under(a, b)
            if len(found) > 1:  # of ways that overlap, the one most in the driver's favour
                found = sorted(found, key=lambda step: (step.offence is not None, step.local))
            if found:
                route.append(found[0])
            elif len(points) > 2 and hypot(a[0] - b[0], a[1] - b[1]) > 1e-7:
                yield "off the road", a

        yield from ((step.offence, step.way) for step in route if step.offence)
        yield from (("barrier", step.head) for step in route[:-1] if step.head in self.blocked)
        public = [i for i, step in enumerate(route)
                  if not step.local and {step.tail, step.head} <= self.public_core]
        for step in route[public[0]:public[-1]] if public else []:
            if step.local or step.head in self.private_nodes:
                yield "through a private road", step.way
        for i, step in enumerate(route[:-1]):
            for restriction in self.restrictions.get(step.way, ()):
                if self.breaks(restriction, route[i:]):
                    yield "turn restriction", restriction.id

    def breaks(self, rule: Restriction, route: list[Step]) -> bool:
        """The route starts with a step on the rule's `from` way."""
        junction = route[0].head
        if rule.via_node != junction and not any(junction in self.way_ends[way]
                                                 for way in rule.via_ways):
            return False
        along = 1
        while along < len(route) and route[along].way in rule.via_ways:
            along += 1
        if along == len(route):
            return False
        followed = (route[along].way in rule.to
                    and {step.way for step in route[1:along]} == rule.via_ways)
        if rule.kind.startswith("no_"):
            return followed
        # An order to take a road that is closed cannot be obeyed.
        return not followed and any(
            (end, way) in self.exits for way in rule.to
            for end in ([junction] if rule.via_node else self.way_ends[way]))
