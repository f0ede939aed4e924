"""mypy cannot read a .pxd file, so typings/ has a stub for each. These tests keep the two alike."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE, STUBS = ROOT / "mabsolve", ROOT / "typings" / "cython" / "cimports" / "mabsolve"
HEADERS = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.pxd"))

FUNCTION = re.compile(r'(\w+) ?(?:"\w+" )?\((.*?)\)')


def blocks(header):
    """Yield each top-level line of a .pxd file with its indented lines, without comments."""
    code = re.sub(r'(?s)""".*?"""|#[^\n]*', "", header)
    code = re.sub(r"\([^()]*\)", lambda match: " ".join(match[0].split()), code)
    for block in re.split(r"\n(?=\S)", code):
        if lines := [line.strip() for line in block.splitlines() if line.strip()]:
            yield lines[0], lines[1:]


def declared(declarations):
    """Return the names in declarations such as `int low, high`, `Hole* sides[2]` or `MIN = 1`."""
    parts = [part for line in declarations for part in line.split(",") if part.strip(" )")]
    return [re.findall(r"\w+", re.sub(r'\[.*|=.*|".*', "", part))[-1] for part in parts]


def offered_by_header(header):
    """Map each name to its fields, members or parameters, or to None if it has none.

    What a header cimports counts only if it defines nothing itself, and so exists to pass names on.
    """
    own, cimported = {}, {}
    for head, body in blocks(header):
        if match := re.fullmatch(r"(?:from \S+ )?cimport (.*)", head):
            cimported |= dict.fromkeys(declared([match[1]]))
        elif match := re.fullmatch(r"cp?def (?:struct|enum) (\w+):", head):
            own[match[1]] = declared(body)
        elif match := re.match(r"cdef class (\w+)", head):
            own[match[1]] = None
        elif head != "@cython.final":
            for line in body if head in ("cdef enum:", "cdef extern from *:") else [head]:
                if match := FUNCTION.search(line):
                    own[match[1]] = declared([match[2]])
                else:
                    own |= dict.fromkeys(declared([line]))
    return own or cimported


def assigned(statement):
    return ast.unparse(statement.target if isinstance(statement, ast.AnnAssign) else statement.targets[0])


def offered_by_stub(stub):
    """As `offered_by_header`. A stub passes on only what it imports as `name as name`, or with a star."""
    names = {}
    for statement in ast.parse(stub).body:
        if isinstance(statement, ast.ImportFrom):
            names |= {alias.name: None for alias in statement.names if alias.asname or alias.name == "*"}
        elif isinstance(statement, ast.FunctionDef):
            names[statement.name] = [argument.arg for argument in statement.args.args]
        elif isinstance(statement, ast.ClassDef):
            names[statement.name] = list(map(assigned, statement.body))
        else:
            names[assigned(statement)] = None
    return names


def fields_unknown_to_mypy(header, module):
    """A stub takes a class from its module, where mypy sees a field only if that class assigns it."""
    classes = {node.name: node for node in ast.parse(module).body if isinstance(node, ast.ClassDef)}
    unknown = []
    for head, body in blocks(header):
        if match := re.match(r"cdef class (\w+)", head):
            nodes = ast.walk(classes[match[1]])
            stored = {ast.unparse(node) for node in nodes if isinstance(getattr(node, "ctx", 0), ast.Store)}
            fields = declared(line for line in body if "(" not in line)
            unknown += [f"{match[1]}.{field}" for field in fields if f"self.{field}" not in stored]
    return unknown


def read(folder, header, suffix):
    return (folder / header).with_suffix(suffix).read_text(encoding="utf-8")


def test_headers_and_stubs_come_in_pairs():
    stubs = [path for path in STUBS.rglob("*.pyi") if path.stem != "__init__"]
    assert sorted(path.relative_to(STUBS).with_suffix(".pxd").as_posix() for path in stubs) == HEADERS


@pytest.mark.parametrize("header", HEADERS)
def test_a_stub_offers_what_its_header_does(header):
    assert offered_by_stub(read(STUBS, header, ".pyi")) == offered_by_header(read(PACKAGE, header, ".pxd"))


@pytest.mark.parametrize("header", [name for name in HEADERS if "cdef class" in read(PACKAGE, name, ".pxd")])
def test_mypy_knows_every_field_of_a_class(header):
    assert fields_unknown_to_mypy(read(PACKAGE, header, ".pxd"), read(PACKAGE, header, ".py")) == []


HEADER = """
from bits cimport i64
cdef enum:
    MIN = 1  # (an event)
cdef struct Arc:
    i64 gap, ends[2]
ctypedef Arc* Arcs
cdef class Graph:
    cdef readonly int count
    cdef void clear(self) noexcept
cdef inline i64 span(Arcs arc,
                     int side) noexcept:
    return arc.ends[side]
"""
STUB = """
from graph import Graph as Graph
MIN: int
class Arc(struct):
    gap: int
    ends: Longs
Arcs: TypeAlias = Arc
def span(arc: Arcs, side: int) -> int: ...
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("MIN: int", ""),
        ("MIN: int", "MIN: int\nMAX: int"),
        ("    gap: int\n", ""),
        ("ends:", "sides:"),
        (", side: int", ""),
        (" as Graph", ""),
        ("Arcs: TypeAlias = Arc", ""),
    ],
)
def test_a_stale_stub_is_found(old, new):
    assert offered_by_stub(STUB) == offered_by_header(HEADER) != offered_by_stub(STUB.replace(old, new))


def test_a_field_that_mypy_cannot_see_is_found():
    module = "class Graph:\n    def clear(self):\n        self.count = 0"
    assert fields_unknown_to_mypy(HEADER, module) == []
    assert fields_unknown_to_mypy(HEADER, module.replace("count", "size")) == ["Graph.count"]
