"""One run of clause learning with a linear relaxation."""

from collections.abc import Iterator
from typing import Any

import cython
from cython.cimports.libc.math import floor
from cython.cimports.mabsolve.engines.learning.search import LearningSearch
from cython.cimports.mabsolve.propagation.kernel import AT_LEAST, AT_MOST, EQUAL, LIMIT, UNEQUAL, Var, i64
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation

from mabsolve.engines.contract import Budget, RunningArm
from mabsolve.engines.relaxation.root import RelaxedRoot
from mabsolve.engines.workspace import Workspace

NODE_PIVOTS = cython.declare(i64, 500)
ROOT_PIVOTS = cython.declare(i64, 5000)  # after a restart
NODE_WORK = cython.declare(i64, 20_000_000)  # of one solve
SUBTOUR_ROUNDS = cython.declare(cython.int, 3)  # at one node


@cython.final
@cython.cclass
class RelaxedSearch(LearningSearch):
    """A LearningSearch that also propagates the relaxation at each node, once that is ready."""

    cuts: Any
    shared: Any  # the RelaxedRoot, from the first run on
    relaxation: Relaxation  # None until it is ready, or if there is none
    has_circuits: cython.bint

    def __init__(self, workspace: Workspace, settings: Any) -> None:
        LearningSearch.__init__(self, workspace, settings)
        self.cuts = settings.cuts

    @property
    def applies(self) -> bool:
        return not self.workspace.has_state(RelaxedRoot) or bool(self.workspace.state(RelaxedRoot).applies)

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        self.clear_counts()
        self.shared = shared = self.workspace.state(RelaxedRoot)
        shared.begin_run()
        self.exhausted = not (self.prepare() and shared.prepare(budget.work, self.cuts))
        if shared.is_ready and not self.exhausted:
            self.relaxation, self.has_circuits = shared.relaxation, bool(shared.subtours)
            searched_from = self.store.work
            self.exhausted = not self.strengthen()
            if not self.exhausted:
                left = max(budget.work - (searched_from - shared.began), budget.work // 2)
                yield from LearningSearch.play(self, arm, budget._replace(work=left))
            shared.allowance.note_search(self.store.work - searched_from, self.conflicts)
        shared.end_run()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def strengthen(self) -> cython.int:
        relaxation = self.relaxation
        if relaxation is None:
            return True
        relaxation.split_column = -1
        if self.store.depth and self.store.work > self.max_work:
            return True  # A run goes on to its first conflict, which plain learning reaches far sooner.
        for rounds in range(SUBTOUR_ROUNDS + 1):
            solves = relaxation.solves
            if not relaxation.propagate(NODE_PIVOTS if self.store.depth else ROOT_PIVOTS, NODE_WORK):
                return False
            if not (
                self.has_circuits
                and rounds < SUBTOUR_ROUNDS
                and relaxation.is_solved
                and relaxation.solves != solves
                and self.shared.add_subtours()
            ):
                break
            relaxation.is_solved = False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def branch_on(self, x: Var) -> cython.int:
        """Split the column that the heuristic named, if it did."""
        relaxation = self.relaxation
        if (
            relaxation is None
            or relaxation.split_column < 0
            or relaxation.columns[relaxation.split_column].variable != x
        ):
            return LearningSearch.branch_on(self, x)
        column, upwards = relaxation.columns + relaxation.split_column, relaxation.split_upwards
        if column.value != LIMIT:
            return self.decide_atom(x, EQUAL if upwards else UNEQUAL, column.value)
        below: i64 = min(
            max(cython.cast(i64, floor(relaxation.point[relaxation.split_column])), x.min), x.max - 1
        )
        return self.decide_atom(x, AT_LEAST if upwards else AT_MOST, below + 1 if upwards else below)

    @cython.cfunc
    @cython.exceptval(check=False)
    def relation_for(self, x: Var, value: i64) -> cython.int:
        """The relaxation feels a bound of a variable, but not a hole."""
        relaxation = self.relaxation
        if relaxation is None or relaxation.own_column[x.id] < 0 or not x.min < value < x.max:
            return LearningSearch.relation_for(self, x, value)
        return AT_LEAST if value > relaxation.point[relaxation.own_column[x.id]] - 1e-4 else AT_MOST
