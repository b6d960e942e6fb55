"""Small OpenStreetMap files for tests, in osmium's line format OPL."""

from pathlib import Path

from harness import write

# On the equator, in metres.
STEP = 111.319491


def opl_tags(tags: str) -> str:
    """`tags` are key=value pairs with ", " between them."""
    def escape(text: str) -> str:
        return "".join(c if c.isalnum() else f"%{ord(c):x}%" for c in text)

    pairs = [pair.split("=", 1) for pair in tags.split(", ") if pair]
    return "T" + ",".join(f"{escape(key)}={escape(value)}" for key, value in pairs)


class Map:
    """Positions are in thousandths of a degree from 10° E on the equator, so x counts STEPs."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def node(self, id: int, x: float, y: float, tags: str = "") -> int:
        self.lines.append(f"n{id} v1 {opl_tags(tags)} x{10 + x / 1000:.7f} y{y / 1000:.7f}")
        return id

    def way(self, id: int, nodes: list[int], tags: str = "highway=residential") -> None:
        self.lines.append(f"w{id} v1 {opl_tags(tags)} N{','.join(f'n{node}' for node in nodes)}")

    def relation(self, id: int, members: str, tags: str) -> None:
        """`members` is like "w1@from n2@via w3@to"."""
        self.lines.append(f"r{id} v1 {opl_tags(tags)} M{members.replace(' ', ',')}")

    def save(self, name: str) -> Path:
        return write(f"{name}.opl", "\n".join(self.lines) + "\n")
