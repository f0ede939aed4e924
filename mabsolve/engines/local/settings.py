"""The settings of local search."""

from mabsolve._support.immutable import immutable
from mabsolve.engines.backtracking import Backtracking
from mabsolve.engines.contract import Engine, RunningEngine
from mabsolve.engines.workspace import Workspace


@immutable
class LocalSearch(Engine):
    """Search that changes a full assignment, a few variables at a time, to lower its violations and its cost.

    A move jumps to a value that mends a violated constraint, and may go on to mend what that broke. The
    weights of violated constraints grow, as in feasibility jump (Luteberget and Sartor, 2023), and the cost
    is annealed (Kirkpatrick, Gelatt and Vecchi, 1983). Now and then the arm's heuristic makes a short
    backtracking search, which `LeastViolating()` leads to the best assignment. A conflict is one update of
    the weights. Its arms are not played in an enumeration without an objective, nor on a problem that it
    cannot take, such as one with very large tables.
    """

    def start(self, workspace: Workspace) -> RunningEngine:
        """Return this engine's running state for one solve. The solver calls this."""
        from mabsolve.engines.local.search import LocalRuns

        return LocalRuns(workspace, Backtracking(dive_candidates=2000).start(workspace))
