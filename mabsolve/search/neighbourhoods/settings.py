"""The settings of large neighbourhood search."""

from dataclasses import KW_ONLY, field
from typing import Literal, get_args

from mabsolve.heuristics import Context
from mabsolve.heuristics.machinery.settings import require_choice
from mabsolve.immutable import immutable
from mabsolve.search.backtracking import Backtracking
from mabsolve.search.contract import RunningSearch
from mabsolve.search.learning import Learning
from mabsolve.search.nogoods import Nogoods
from mabsolve.search.objective import ObjectiveBound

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
]

SHAPES: tuple[ShapeName, ...] = get_args(ShapeName)


@immutable
class Neighbourhood:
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
        if not isinstance(self.repair, Backtracking | Learning):
            raise TypeError(
                f"Neighbourhood: repair must be Backtracking() or Learning(), not {self.repair!r}"
            )

    def start(
        self, context: Context, nogoods: Nogoods, bound: ObjectiveBound, enumerating: bool
    ) -> RunningSearch:
        from mabsolve.search.neighbourhoods.search import NeighbourhoodSearch

        return NeighbourhoodSearch(
            self, context, bound, self.repair.start(context, nogoods, bound, enumerating)
        )
