"""The settings of search with clause learning."""

from dataclasses import KW_ONLY, field
from typing import Any

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_integer, require_part
from mabsolve.engines.backtracking.tree import TreeSearch
from mabsolve.engines.contract import Engine
from mabsolve.engines.restarts import Luby, count_of
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics.machinery.settings import require_switches


@immutable
class Learning(Engine):
    """Search that learns a clause from each conflict and jumps back to where that clause prunes.

    This is lazy clause generation (Ohrimenko, Stuckey and Codish, 2009). All learning arms of a solve share
    the clauses, which outlive runs and resets. An enumeration without an objective uses plain backtracking.

    Attributes:
        restarts: The restarts within a run, counted in conflicts across runs, or None for none.
        probe: Begin by deciding that the objective lies within some width of its proven bound. The width
            doubles when that is refuted, and halves after a run that ends undecided.
        dive_candidates: As in `Backtracking`.
    """

    lowered_for_learning = repairs = assumes = True

    _: KW_ONLY
    restarts: Any = field(default_factory=Luby)
    probe: bool = False
    dive_candidates: int | None = None

    def __post_init__(self) -> None:
        if self.restarts is not None:
            require_part("Learning: restarts", self.restarts, "cutoffs", "Luby()")
            if count_of(self.restarts) != "backtracks":
                raise ValueError(f"Learning: restarts must count backtracks, not {count_of(self.restarts)}")
        require_switches(self, "probe")
        if self.dive_candidates is not None:
            require_integer("Learning: dive_candidates", self.dive_candidates)

    def start(self, workspace: Workspace) -> TreeSearch:
        """Return this engine's running state for one solve. The solver calls this."""
        from mabsolve.engines.learning.search import LearningSearch

        if workspace.enumerating and workspace.context.objective < 0:
            return TreeSearch(workspace, dive_candidates=self.dive_candidates or 0)
        return LearningSearch(workspace, self)
