"""A FlatZinc file as it is written, with its names resolved."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple, TypeAlias

from mabsolve.formats.flatzinc.origins import Origin
from mabsolve.model import Domain, Term, Terms

Bound: TypeAlias = int | float
"""A float only when it is infinite."""
INFINITY = 2**63
"""What `infinity` is read as. No integer of a file is as large."""


class Cell:
    """An integer variable of the file. Without a `domain`, it has only the bounds that are inferred."""

    __slots__ = ("definition", "domain", "high", "introduced", "low", "name", "term", "uses")
    term: Term
    """What stands for it in the problem."""

    def __init__(self, name: str, introduced: bool) -> None:
        self.name, self.introduced = name, introduced
        self.domain: Domain | None = None
        self.low: Bound = -inf
        self.high: Bound = inf
        self.definition: Call | None = None
        self.uses = 0

    def restrict(self, domain: Domain) -> bool:
        """Return False, and change nothing, if no value would be left."""
        if common := domain if self.domain is None else self.domain & domain:
            self.domain, self.low, self.high = common, common.min, common.max
        return bool(common)


class Flag(Cell):
    """A Boolean variable."""

    __slots__ = ()


class Array:
    """Its class says what it holds, so that a call's types are checked without looking at the items."""

    __slots__ = ("cells", "hull", "items", "terms")

    def __init__(self, items: tuple[Any, ...], cells: tuple[Cell, ...] = ()) -> None:
        self.items, self.cells = items, cells
        self.terms: Terms | None = None
        self.hull: tuple[Bound, Bound] | None = None
        """Of an array without variables, once it has been computed."""


class Numbers(Array):
    __slots__ = ()


class Integers(Array):
    """Integer variables, and perhaps numbers."""

    __slots__ = ()


class Booleans(Array):
    __slots__ = ()


class Sets(Array):
    __slots__ = ()


Value: TypeAlias = int | Cell | Domain | Array


class Builtin(NamedTuple):
    """A predicate. Its functions take terms, tuples of terms and domains.

    `signature` has a letter for each argument: n for a number, v for an integer variable or a number, b for a
    Boolean and s for a set. A capital is an array of those.
    `result` is the position of the argument that the others determine, if there is one.
    `expression` takes the other arguments, and returns that one. Without a result, it returns a condition.
    `post` takes all the arguments, and returns constraints and conditions. It may be left to `expression`.
    `matrix` is the position of an array that it takes as a `Matrix`.
    """

    signature: str
    result: int | None = None
    expression: Callable[..., Term] | None = None
    post: Callable[..., list[Any]] | None = None
    matrix: int | None = None


class Call:
    """A constraint item."""

    __slots__ = ("args", "builtin", "defines", "line", "name", "origin", "wants_domain")

    def __init__(self, name: str, builtin: Builtin, args: tuple[Any, ...], line: int) -> None:
        self.name, self.builtin, self.args, self.line = name, builtin, args, line
        self.defines: Cell | None = None
        self.origin: Origin | None = None
        self.wants_domain = False
        """Whether it asks for domain consistency."""

    def cells(self) -> list[Cell]:
        found: list[Cell] = []
        for arg in self.args:
            if isinstance(arg, Cell):
                found.append(arg)
            elif isinstance(arg, Array):
                found += arg.cells
        return found


class Output(NamedTuple):
    """A variable or an array to print. `axes` is None for a variable."""

    name: str
    axes: tuple[range, ...] | None
    boolean: bool
    items: tuple[Any, ...]


class Search(NamedTuple):
    """An `int_search` or a `bool_search`, with the names of its two choices."""

    items: tuple[Any, ...]
    variable_choice: str
    value_choice: str


@dataclass
class FlatModel:
    source: str
    cells: list[Cell] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    searches: list[Search] = field(default_factory=list)
    warm_start: dict[Cell, int] = field(default_factory=dict)
    goal: str = ""
    objective: Cell | int = 0
    solve_line: int = 0
    has_infinity: bool = False

    def add(self, call: Call) -> None:
        for cell in call.cells():
            cell.uses += 1
        self.calls.append(call)
