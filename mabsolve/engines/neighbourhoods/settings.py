"""The settings of large neighbourhood search."""

from dataclasses import KW_ONLY, field
from typing import Literal, get_args

from mabsolve._support.immutable import immutable
from mabsolve.engines.backtracking import Backtracking
from mabsolve.engines.contract import Engine, RunningEngine
from mabsolve.engines.learning import Learning
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics.machinery.settings import require_choice

ShapeName = Literal[
    "random",
    "contiguous",
    "connected",
    "constraints",
    "propagation",
    "cost",
    "values",
    "time",
    "route",
    "rins",
    "rens",
]

SHAPES: tuple[ShapeName, ...] = get_args(ShapeName)


@immutable
class Neighbourhood(Engine):
    """Large neighbourhood search (Shaw, 1998): keep most of a solution, and search the rest for a better one.

    `shape` says which variables are freed, and `repair` is the search that the arm's heuristic steers among
    them. A run tries many neighbourhoods, and reports its best solution. Their size is adapted so that about
    half are searched to the end. In a stall, it also moves to solutions that are no better.
    Its arms sleep until an optimisation has a solution. docs/search.md describes the shapes.
    """

    shape: ShapeName = "random"
    _: KW_ONLY
    repair: Backtracking | Learning = field(default_factory=Backtracking)

    def __post_init__(self) -> None:
        require_choice(self, "shape", SHAPES)
        if not (isinstance(self.repair, Engine) and self.repair.repairs):
            raise TypeError(
                f"Neighbourhood: repair must be Backtracking() or Learning(), not {self.repair!r}"
            )

    def start(self, workspace: Workspace) -> RunningEngine:
        """Return the running state for one solve."""
        from mabsolve.engines.neighbourhoods.search import NeighbourhoodSearch

        return NeighbourhoodSearch(self, workspace)
