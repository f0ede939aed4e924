"""One run of lazy clause generation."""

from collections.abc import Iterator
from typing import Any

import cython
from cython.cimports.mabsolve.engines.backtracking.tree import DECISION_PRICE, Outcome, TreeSearch
from cython.cimports.mabsolve.engines.learning.analysis import Analysis
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LIMIT,
    Longs,
    Var,
    entails,
    i64,
    impose,
    opposite_value,
    save,
)
from cython.cimports.mabsolve.propagation.learning.atoms import relation_of, value_of
from cython.cimports.mabsolve.propagation.learning.clauses import Clauses

from mabsolve.engines.assumptions import Assumptions
from mabsolve.engines.contract import Budget, RunningArm
from mabsolve.engines.learning import reduction
from mabsolve.engines.restarts import checked_cutoffs
from mabsolve.engines.workspace import Workspace

FIRST_REDUCTION = 2000
"""In conflicts. Each later one waits REDUCTION_GROWTH longer than the last."""
REDUCTION_GROWTH = 100
NEVER = 1 << 60


class LearningSearch(TreeSearch):
    """Decides as a TreeSearch does, but answers a conflict with a clause and a backjump.

    A branch that is too long for the log ends the learning, and the rest of that run is a TreeSearch's.
    Assumptions are its first decisions, as in MiniSat (Eén and Sörensson, 2003). They need a problem without
    an objective.
    """

    def __init__(self, workspace: Workspace, settings: Any) -> None:
        TreeSearch.__init__(self, workspace, dive_candidates=settings.dive_candidates or 0)
        self.workspace = workspace
        self.lifetime = self.restart_at = self.probe_width = 0
        self.restarts = iter(()) if settings.restarts is None else checked_cutoffs(settings.restarts)
        self.probing = settings.probe and self.bound.arity == 1
        self.assumptions = workspace.state(Assumptions)
        self.n_assumed = self.assumed_room = self.n_holding = 0

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        self.clear_counts()
        if not self.prepare():
            self.exhausted = True
            return
        self.begin(arm, budget)
        self.read_assumptions()
        self.store.learning = True
        self.choose_goal()
        outcome = self.learn()
        if self.clauses.log.overflowed and not self.n_assumed:
            self.leave_branch()
            self.store.push()
            self.length = 0
            outcome = self.explore()
        if outcome == Outcome.SOLUTION:
            yield
        elif self.probing and self.aiming:
            self.probe_width >>= 1
        self.exhausted = outcome == Outcome.EXHAUSTED or (
            outcome == Outcome.SOLUTION and not self.bound.arity
        )
        self.leave_branch()
        if self.exhausted:
            self.unwind()
        else:
            self.exhausted = not (self.finish() and self.network.propagate_root())

    def prepare(self) -> bool:
        """At the root, bring the clauses up to date. Return False if nothing is left to search."""
        if not (self.network.start_learning() and self.network.propagate_root()):
            return False
        if self.analysis is None:
            self.clauses: Clauses = self.network.clauses
            self.analysis: Analysis = self.workspace.state(Analysis)
        return True

    def open_subproblem(self) -> bool:
        if not self.prepare():
            return False
        self.analysis.reduce_at = NEVER
        self.store.push()
        self.store.learning = True
        return True

    def search_subproblem(self, budget: Budget) -> int:
        self.open_branch(budget)
        self.analysis.ground = self.clauses.log.count - 1
        self.choose_goal()
        return self.learn()

    def close_subproblem(self) -> None:
        self.leave_branch()
        if self.clauses.n_learnt:
            reduction.forget_all(self.clauses)

    def log_refuted(self) -> float:
        """A backjump refutes no subtree that can be measured."""
        return -self.log_space

    def leave_branch(self) -> None:
        while self.store.depth:
            self.store.pop()
        self.store.learning = False

    def choose_goal(self) -> cython.int:
        target = self.bound.target()
        if self.probing:
            x = self.bound.scope[0]
            self.probe_width = min(self.probe_width, (x.max - x.min) >> 1)
            target = x.min + self.probe_width if self.bound.minimize else x.max - self.probe_width
        self.aiming = target is not None
        self.goal = target or 0
        return 0

    def strengthen(self) -> cython.int:
        """A subclass may prune more at each fixpoint. False is a failure."""
        return True

    def restart(self, fact: cython.int) -> cython.int:
        """Return to the root, with a literal that holds there or with 0. Return False if nothing is left."""
        if self.root > 1:
            return self.restart_subproblem(fact)
        self.leave_branch()
        if fact and not self.clauses.imply(fact, 0):
            return self.network.abandon()
        if not (self.network.propagate_root() and self.strengthen()):
            return False
        if (
            self.analysis.conflicts >= self.analysis.reduce_at
            or self.clauses.learnt_size > reduction.MOST_LEARNT
        ):
            reduction.reduce(self.clauses, self.analysis.conflicts)
            self.analysis.reductions += 1
            self.analysis.reduce_at = (
                self.analysis.conflicts + FIRST_REDUCTION + REDUCTION_GROWTH * self.analysis.reductions
            )
        self.store.push()
        self.store.learning = True
        return True

    def restart_subproblem(self, fact: cython.int) -> cython.int:
        while self.store.depth >= self.root:
            self.store.pop()
        if fact and not self.clauses.imply(fact, 0):
            return self.network.abandon()
        if not self.network.propagate():
            return False
        self.analysis.ground = self.clauses.log.count - 1
        self.store.push()
        return True

    def assume(self, x: Var, relation: cython.int, value: i64) -> cython.int:
        self.nodes += 1
        self.store.work += DECISION_PRICE
        self.context.decided = x.id
        self.store.push()
        impose(self.store, x, relation, value)
        return self.network.propagate()

    def read_assumptions(self) -> cython.int:
        atoms = self.assumptions.atoms
        self.n_assumed = len(atoms)
        if self.n_assumed > self.assumed_room:
            self.assumed_room = 2 * self.n_assumed
            self.assumed = self.arena.longs(3 * self.assumed_room)
        for k in range(self.n_assumed):
            self.assumed[3 * k], self.assumed[3 * k + 1], self.assumed[3 * k + 2] = atoms[k]
        return 0

    def next_assumption(self) -> Longs:
        """Return the first that does not hold yet, or NULL."""
        while self.n_holding < self.n_assumed:
            atom = self.assumed + 3 * self.n_holding
            if not entails(self.store.variables + atom[0], atom[1], atom[2]):
                return atom
            save(self.store, cython.address(self.n_holding))
            self.n_holding += 1
        return cython.cast(Longs, cython.NULL)

    def refute_assumptions(self, atom: Longs) -> cython.int:
        """This one is false, and every decision so far was an earlier one."""
        x, relation = self.store.variables + atom[0], cython.cast(cython.int, atom[1])
        depths = self.analysis.decisions_behind(x, relation ^ 1, opposite_value(relation, atom[2]))
        core = [self.n_holding]
        # Each level began by deciding the first assumption that did not hold in the level below it.
        while depths:
            wanted = self.store.depth == depths[-1]
            self.store.pop()
            if wanted:
                core.append(self.n_holding)
                depths.pop()
        self.assumptions.core = core[::-1]
        return 0

    def pursue_goal(self) -> cython.int:
        """At the root, decide the goal if it is open, and return whether that is consistent."""
        x = self.bound.scope[0]
        relation: cython.int = AT_MOST if self.bound.minimize else AT_LEAST
        if entails(x, relation ^ 1, opposite_value(relation, self.goal)):
            if not self.probing:
                self.aiming = False
                return True
            self.probe_width = 2 * self.probe_width + 1
            self.choose_goal()
        return entails(x, relation, self.goal) or self.assume(x, relation, self.goal)

    def branch_on(self, x: Var) -> cython.int:
        """Decide the atom that the heuristic named, if it did. Return whether that is consistent."""
        atom, items = self.context.atom, self.clauses.atoms.items
        if atom:
            literal = 2 * atom + items[atom].phase
            best = self.context.incumbent[x.id]
            if self.bound.arity == 1 and x == self.bound.scope[0]:
                best = x.min if self.bound.minimize else x.max
            if self.solution_saving and best != LIMIT:
                holds: cython.bint = (
                    best == items[atom].value if items[atom].relation == EQUAL else best >= items[atom].value
                )
                literal = 2 * atom + (not holds)
            return self.decide_atom(x, relation_of(items, literal), value_of(items, literal))
        value = self.network.advised(x, self.choose_value(x))
        if not self.halves(x):
            return self.decide_atom(x, self.relation_for(x, value), value)
        self.count_decision(x)
        middle = x.min + (x.max - x.min) // 2
        consistent = self.assume(x, AT_MOST if value <= middle else AT_LEAST, middle + (value > middle))
        return self.tell_decision(x, value, consistent)

    def relation_for(self, x: Var, value: i64) -> cython.int:
        """Return the relation of the decision that tries this value."""
        return AT_MOST if value == x.min else AT_LEAST if value == x.max else EQUAL

    def decide_atom(self, x: Var, relation: cython.int, value: i64) -> cython.int:
        self.count_decision(x)
        return self.tell_decision(x, value, self.assume(x, relation, value))

    def tell_decision(self, x: Var, value: i64, consistent: cython.int) -> cython.int:
        self.selector.on_assignment(x.id, value, consistent)
        if consistent:
            self.values.on_node()
        return consistent

    def backjump(self) -> cython.int:
        """Learn from conflicts until the network is consistent again."""
        analysis, clauses = self.analysis, self.clauses
        while not clauses.log.overflowed:
            depth = analysis.analyse()
            self.lifetime += 1
            self.network.culprit = analysis.blamed
            self.count_conflict()
            self.context.n_analysed = -1
            if depth < 0:
                return Outcome.EXHAUSTED
            literal, items = analysis.nogood[0], clauses.atoms.items
            x, value = items[literal >> 1].variable, value_of(items, literal ^ 1)
            self.nodes += 1
            self.context.decided = x
            consistent: cython.bint = True
            if depth == 0:
                if not self.restart(literal):
                    return Outcome.EXHAUSTED
            else:
                while self.store.depth > depth:
                    self.store.pop()
                clause = clauses.add(
                    analysis.nogood, analysis.size, analysis.glue, analysis.conflicts & 0x7FFFFFFF
                )
                clauses.watch(clause)
                clauses.imply(literal, clause)
                if self.spent():
                    break
                consistent = self.network.propagate()
            self.selector.on_refutation(x, value, consistent)
            if consistent:
                return Outcome.GO_ON
        self.store.clear_queue()
        return Outcome.CUTOFF

    def learn(self) -> cython.int:
        while not self.clauses.log.overflowed:
            if self.lifetime >= self.restart_at or self.analysis.conflicts >= self.analysis.reduce_at:
                if self.lifetime >= self.restart_at:
                    self.restart_at = self.lifetime + min(next(self.restarts, NEVER), NEVER)
                if not self.restart(0):
                    return Outcome.EXHAUSTED
            consistent: cython.bint = True
            if self.aiming and self.store.depth == self.root and not self.spent():
                consistent = self.pursue_goal()
            atom = self.next_assumption()
            if atom:
                assumed, relation = self.store.variables + atom[0], cython.cast(cython.int, atom[1])
                if entails(assumed, relation ^ 1, opposite_value(relation, atom[2])):
                    self.refute_assumptions(atom)
                    break
                if self.spent():
                    break
                consistent = self.assume(assumed, relation, atom[2])
            elif consistent and self.store.depth > self.root:
                consistent = self.strengthen()
            if consistent and not atom:
                x = self.choose_variable()
                if x < 0:
                    return Outcome.SOLUTION
                if self.spent():
                    break
                consistent = self.branch_on(self.store.variables + x)
            if not consistent:
                outcome = self.backjump()
                if outcome != Outcome.GO_ON:
                    return outcome
        return Outcome.CUTOFF
