"""What the importer's tests share: running the program, asking the database, and printing TAP."""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg2

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ["ROADKNN_DATA"])

_scratch = tempfile.TemporaryDirectory()
SCRATCH = Path(_scratch.name)
_assertions = 0


class Session:
    """A connection that commits each statement, unless it is told to BEGIN."""

    def __init__(self, dsn: str = "") -> None:
        self.connection = psycopg2.connect(dsn, client_encoding="UTF8")
        self.connection.autocommit = True

    def rows(self, statement: str, *parameters: object) -> list[tuple[Any, ...]]:
        with self.connection.cursor() as cursor:
            cursor.execute(statement, parameters or None)
            return list(cursor) if cursor.description else []

    def value(self, query: str, *parameters: object) -> Any:
        return self.rows(query, *parameters)[0][0]


db = Session()


@dataclass
class Outcome:
    status: int
    output: str
    errors: str


def run_import(*arguments: str | Path, stdin: bytes = b"") -> Outcome:
    done = subprocess.run(["roadknn-import", *arguments], input=stdin, capture_output=True)
    return Outcome(done.returncode, done.stdout.decode(), done.stderr.decode())


def must_import(*arguments: str | Path) -> str:
    outcome = run_import(*arguments)
    if outcome.status != 0:
        raise RuntimeError(outcome.errors)
    return outcome.output


def write(name: str, content: str | bytes) -> Path:
    path = SCRATCH / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def manual_blocks(page: str, language: str) -> list[str]:
    """The examples in that language on a page of the manual."""
    parts = (ROOT / "docs" / page).read_text().split("```")[1::2]
    return [part.split("\n", 1)[1] for part in parts if part.startswith(language + "\n")]


def check(description: str, passed: bool, evidence: object = "") -> None:
    global _assertions
    _assertions += 1
    print("ok" if passed else "not ok", _assertions, "-", description.replace("#", "\\#"))
    if not passed:
        print("# " + str(evidence)[:2000].replace("\n", "\n# "))


def same(description: str, actual: object, expected: object) -> None:
    check(description, actual == expected, f"got      {actual!r}\nexpected {expected!r}")


def says(description: str, text: str, *parts: str) -> None:
    check(description, all(part in text for part in parts), f"{parts} are not all in:\n{text}")


def refused(description: str, outcome: Outcome, *parts: str) -> None:
    check(description, outcome.status == 1 and all(part in outcome.errors for part in parts),
          f"expected {parts} from {outcome}")


def have_data(path: Path) -> bool:
    global _assertions
    if not path.exists():
        _assertions += 1
        print(f"ok {_assertions} - {path.name} # SKIP not in {path.parent}")
    return path.exists()


def done_testing() -> None:
    print(f"1..{_assertions}")
