"""The settings of local search."""

from mabsolve.heuristics import Context
from mabsolve.immutable import immutable
from mabsolve.search.backtracking import Backtracking
from mabsolve.search.contract import RunningSearch
from mabsolve.search.nogoods import Nogoods
from mabsolve.search.objective import ObjectiveBound


@immutable
class LocalSearch:
    """Change a full assignment, a few variables at a time, to lower its weighted violations and its cost.

    A move jumps to a value that mends a violated constraint, and may go on to mend what that broke. The
    weights of violated constraints grow, as in feasibility jump (Luteberget and Sartor, 2023), and the cost
    is annealed (Kirkpatrick, Gelatt and Vecchi, 1983). Now and then the arm's heuristic makes a short
    backtracking search, which `LeastViolating()` leads to the best assignment. A conflict is one update of
    the weights. Its arms sleep in an enumeration, and on a problem that docs/search.md says it cannot take.
    """

    def start(
        self, context: Context, nogoods: Nogoods, bound: ObjectiveBound, enumerating: bool
    ) -> RunningSearch:
        from mabsolve.search.local.search import LocalRuns

        whole = Backtracking(dive_candidates=2000).start(context, nogoods, bound, enumerating)
        return LocalRuns(context, bound, whole, suits=not enumerating or context.objective >= 0)
