"""The settings of search with a linear relaxation."""

from dataclasses import KW_ONLY

from mabsolve._support.immutable import immutable
from mabsolve.engines.backtracking.tree import TreeSearch
from mabsolve.engines.learning import Learning
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics.machinery.settings import require_switches
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.store import Store


@immutable
class LinearRelaxation(Learning):
    """Clause learning that also solves a linear relaxation at each node, as CP-SAT does.

    The relaxation bounds the objective, fixes variables by their reduced costs, and refutes nodes, each with
    an exact reason. Its first runs build it, probe the Booleans, and with `cuts` strengthen it at the root.
    Its arms sleep where it is empty, too large or no help. The other settings are those of `Learning`.
    """

    repairs = assumes = False
    reads_blueprint = True

    _: KW_ONLY
    cuts: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require_switches(self, "cuts")

    @classmethod
    def constraints(cls, store: Store) -> list[Propagator]:
        """The relaxation's deductions need a constraint to be their cause."""
        from mabsolve.relaxation.deduction import Deduction

        return [Deduction(store)]

    def start(self, workspace: Workspace) -> TreeSearch:
        """Return the running state for one solve."""
        from mabsolve.engines.relaxation.search import RelaxedSearch

        if workspace.enumerating and workspace.context.objective < 0:
            return super().start(workspace)
        return RelaxedSearch(workspace, self)
