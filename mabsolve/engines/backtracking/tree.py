"""One run of backtracking search: from the root to a solution, a proof or the cutoff."""

from collections.abc import Iterator

import cython
from cython.cimports.libc.math import INFINITY, exp, log
from cython.cimports.libc.string import memcpy
from cython.cimports.mabsolve.engines.backtracking.tree import DECISION_PRICE, Outcome
from cython.cimports.mabsolve.engines.nogoods import (
    Literal,
    Literals,
    Nogoods,
    refute,
)
from cython.cimports.mabsolve.engines.objective import ObjectiveBound
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, is_candidate
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    Arena,
    Price,
    Var,
    assign,
    contains,
    i64,
    set_max,
    set_min,
)

from mabsolve.engines.contract import Budget, Counts, RunningArm
from mabsolve.engines.nogoods import SPLIT_ABOVE
from mabsolve.engines.workspace import Workspace

NOTHING_LEFT, SOLVED = int(Outcome.EXHAUSTED), int(Outcome.SOLUTION)
LONG_DIVE = cython.declare(i64, 200)  # `dive_candidates` applies after so many decisions without a conflict
split_above = cython.declare(i64, SPLIT_ABOVE)

CANDIDATE_PRICE = cython.declare(Price, 3)  # each variable that the heuristic examines
CONFLICT_PRICE = cython.declare(Price, 150)  # counting a conflict and telling the heuristic of it


class TreeSearch:
    """Depth-first search with binary branching. It implements the `RunningEngine` protocol."""

    def __init__(
        self,
        workspace: Workspace,
        d_way: bool = False,
        nogood_share: float = 0.0,
        dive_candidates: i64 = 0,
        recording: bool = True,
    ) -> None:
        self.recording = recording
        self.dive_candidates = dive_candidates
        self.nogood_share = nogood_share
        self.context: Context = workspace.context
        self.network = self.context.network
        self.store = self.context.store
        self.nogoods = cython.cast(Nogoods, workspace.nogoods)
        self.bound: ObjectiveBound = workspace.bound
        self.enumerating = workspace.enumerating
        self.d_way = d_way
        self.arena = Arena()
        self.room = 64
        self.branch = cython.cast(Literals, self.arena.block(self.room * cython.sizeof(Literal)))
        self.branched_in = self.arena.ints(self.store.n_variables)
        self.run_number = 0
        self.exhausted = False

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        self.begin(arm, budget)
        target = self.bound.target()
        outcome = Outcome.GO_ON if target is None else self.aim(target)
        while outcome == Outcome.GO_ON:
            outcome = self.explore()
            if outcome == Outcome.SOLUTION:
                yield
                if self.enumerating and not self.bound.arity:
                    outcome = self.backtrack()
        if outcome == Outcome.EXHAUSTED or (outcome == Outcome.SOLUTION and not self.bound.arity):
            self.unwind()
            self.exhausted = True
        else:
            self.exhausted = not self.finish()

    @property
    def applies(self) -> bool:
        return True

    def prepare_run(self) -> Context:
        return self.context

    def counts(self) -> Counts:
        return Counts(
            decisions=self.decisions,
            conflicts=self.conflicts,
            nodes=self.nodes,
            unassigned_sum=self.unassigned_sum,
            log_pruned=self.pruned_peak + log(self.pruned_sum) if self.conflicts else 0.0,
            log_space=self.log_space,
            log_branched=self.log_branched,
            log_refuted=self.log_refuted(),
            branched=self.branched,
            unbranched_sum=self.unbranched_sum,
        )

    def clear_counts(self) -> None:
        self.decisions = self.conflicts = self.nodes = self.decisions_at_conflict = self.branched = 0
        self.unassigned_sum = self.unbranched_sum = 0.0
        self.log_branched = self.pruned_sum = self.pruned_peak = 0.0

    def begin(self, arm: RunningArm, budget: Budget) -> None:
        self.take(arm)
        self.open_branch(budget)
        self.selector.on_run_start()

    def take(self, arm: RunningArm) -> None:
        """Branch with this arm's variable and value orderings from now on."""
        self.solution_saving = arm.solution_saving and (self.context.has_incumbent or self.context.hinted)
        self.selector, self.values = arm.selector, arm.values
        self.store.logging = self.selector.needs_prunings
        self.context.atom_decay = 0.0
        self.network.next_poll = 0  # check the limits soon: this arm may be far slower than the last

    def open_branch(self, budget: Budget) -> None:
        self.clear_counts()
        self.max_conflicts, self.max_decisions, self.max_nodes, self.max_work = budget
        self.max_work += self.store.work
        self.run_number += 1
        self.length = 0
        self.sticky = -1
        self.store.measure_root()
        self.log_space = self.store.log_open
        # The run works a level above the root, so that ending it at any node leaves the root intact.
        self.store.push()
        self.root = self.store.depth

    # A subproblem is a level above the root, which the caller narrows. Nothing learnt in it outlives it.

    def open_subproblem(self) -> bool:
        """Return False if the root itself has no solution."""
        self.store.push()
        return True

    def search_subproblem(self, budget: Budget) -> int:
        """Look for one solution below a propagated subproblem, and return an Outcome."""
        self.open_branch(budget)
        target = self.bound.target()
        outcome = Outcome.GO_ON if target is None else self.aim(target)
        return self.explore() if outcome == Outcome.GO_ON else outcome

    def close_subproblem(self) -> None:
        while self.store.depth:
            self.store.pop()

    def aim(self, target: i64) -> int:
        """Open the run with the decision that the objective is `target` or better."""
        x = self.bound.scope[0]
        if not (x.min <= target < x.max if self.bound.minimize else x.min < target <= x.max):
            return Outcome.GO_ON
        if self.descend(x, AT_MOST if self.bound.minimize else AT_LEAST, target):
            return Outcome.GO_ON
        self.count_conflict()
        return self.backtrack()

    def finish(self) -> bool:
        """Return to the root with the run's nogoods. Return False if nothing is left to search."""
        self.unwind()
        least: i64 = int(self.nogood_share * self.conflicts)
        length = self.length if self.recording else 0
        if not self.nogoods.record(self.store, self.branch, length, least):
            return bool(self.network.abandon())
        return bool(self.bound.enforce(self.network))

    def unwind(self) -> None:
        while self.store.depth:
            self.store.pop()
        self.selector.on_run_end()

    def log_refuted(self) -> float:
        """The log of the share of the tree that the run refuted, if all values have equal shares."""
        log_node, refuted = 0.0, -INFINITY
        for i in range(self.length):
            share = self.branch[i].share
            if not 0 < share < 1:
                continue
            if self.branch[i].refuted:
                part = log_node + log(share)
                refuted = max(refuted, part) + log(1 + exp(-abs(refuted - part)))
            log_node += log(1 - share if self.branch[i].refuted else share)
        return max(refuted, -self.log_space)

    def is_diving(self) -> cython.bint:
        return self.dive_candidates > 0 and self.decisions >= self.decisions_at_conflict + LONG_DIVE

    def choose_variable(self) -> cython.int:
        """Return the variable to branch on, or -1 at a solution."""
        self.context.atom = 0
        if self.sticky >= 0:
            return self.sticky
        if self.store.n_open:
            self.context.n_candidates = self.store.n_open
            if self.is_diving():
                self.context.n_candidates = min(self.store.n_open, self.dive_candidates)
            self.context.examined = self.context.n_candidates
            x = self.selector.select()
            self.store.work += CANDIDATE_PRICE * self.context.examined
            # Lift the dive's cap, so that the heuristic's event methods see every unassigned variable.
            self.context.n_candidates = self.store.levels[0].n_open
            if self.context.atom and self.network.clauses.atoms.items[self.context.atom].variable == x:
                return x
            self.context.atom = 0
            if not (0 <= x < self.store.n_variables and is_candidate(self.context, x)):
                raise ValueError(
                    f"{type(self.selector).__name__}.select() returned {x}, which is not a candidate"
                )
            return x
        if self.store.n_fixed < self.store.n_variables:
            for x in range(self.store.n_variables):
                if self.store.variables[x].size > 1:
                    return x
        return -1

    def choose_value(self, x: Var) -> i64:
        if self.bound.arity == 1 and x == self.bound.scope[0]:
            return x.min if self.bound.minimize else x.max
        if self.solution_saving and contains(x, self.context.incumbent[x.id]):
            return self.context.incumbent[x.id]
        value = self.values.choose(x.id)
        if not contains(x, value):
            raise ValueError(
                f"{type(self.values).__name__}.choose({x.id}) returned {value}, not in the domain"
            )
        return value

    def halves(self, x: Var) -> cython.bint:
        """Whether to branch on the two halves of the domain of x, and not on one value."""
        return (x.size > split_above and not self.is_diving()) or self.values.splits(x.id)

    def count_decision(self, x: Var) -> None:
        self.decisions += 1
        if self.branched_in[x.id] != self.run_number:
            self.branched_in[x.id] = self.run_number
            self.log_branched += x.log_size
            self.branched += 1

    def decide(self, x: Var) -> cython.int:
        """Branch on x, and return whether that is consistent."""
        value = self.network.advised(x, self.choose_value(x))
        self.count_decision(x)
        middle = x.min + (x.max - x.min) // 2
        if not self.halves(x):
            consistent = self.descend(x, EQUAL, value)
        elif value <= middle:
            consistent = self.descend(x, AT_MOST, middle)
        else:
            consistent = self.descend(x, AT_LEAST, middle + 1)
        self.selector.on_assignment(x.id, value, consistent)
        if consistent:
            self.values.on_node()
        else:
            self.count_conflict()
        return consistent

    def descend(self, x: Var, relation: cython.int, value: i64) -> cython.int:
        if self.length == self.room:
            larger = self.arena.block(2 * self.room * cython.sizeof(Literal))
            self.branch = cython.cast(
                Literals, memcpy(larger, self.branch, self.room * cython.sizeof(Literal))
            )
            self.room *= 2
        literal = self.branch + self.length
        literal.variable, literal.relation, literal.value, literal.refuted = x, relation, value, False
        literal.conflicts = self.conflicts
        self.length += 1
        self.nodes += 1
        self.store.work += DECISION_PRICE
        self.context.decided = x.id
        self.store.push()
        literal.share = 1.0 / x.size
        if relation == EQUAL:
            assign(self.store, x, value)
        elif relation == AT_MOST:
            set_max(self.store, x, value)
        else:
            set_min(self.store, x, value)
        literal.share *= x.size
        if self.sticky >= 0:
            self.sticky = -1
            if not self.bound.propagate(self.store):
                return self.network.abandon()
        return self.network.propagate()

    def count_conflict(self) -> cython.int:
        unassigned, log_size = self.store.n_open, self.store.log_open
        if self.store.wiped >= 0:
            emptied = self.store.variables + self.store.wiped
            if emptied.size > 1 and emptied.slot >= 0:
                unassigned -= 1
                log_size -= emptied.log_size
        self.conflicts += 1
        self.store.work += CONFLICT_PRICE
        self.decisions_at_conflict = self.decisions
        total: cython.double = max(self.store.n_branchable, 1)
        self.unassigned_sum += unassigned / total
        self.unbranched_sum += max(1 - (self.store.depth - 1) / total, 0.0)
        if log_size > self.pruned_peak:
            self.pruned_sum = self.pruned_sum * exp(self.pruned_peak - log_size) + 1.0
            self.pruned_peak = log_size
        else:
            self.pruned_sum += exp(log_size - self.pruned_peak)
        self.selector.on_conflict(self.network.culprit)
        return 0

    def spent(self) -> cython.bint:
        """Whether the budget is used up. A run goes on to its first conflict, so that it leaves a nogood."""
        return self.conflicts >= self.max_conflicts or (
            self.conflicts > 0
            and (
                self.decisions >= self.max_decisions
                or self.nodes >= self.max_nodes
                or self.store.work >= self.max_work
            )
        )

    def backtrack(self) -> cython.int:
        """Refute the latest decisions until the network is consistent again."""
        while self.store.depth > self.root:
            while self.branch[self.length - 1].refuted:
                self.length -= 1
            literal = self.branch + self.length - 1
            literal.refuted = True
            literal.conflicts = self.conflicts - literal.conflicts
            if self.spent():
                return Outcome.CUTOFF
            x = literal.variable
            self.store.pop()
            self.nodes += 1
            self.context.decided = x.id
            refute(self.store, literal)
            if self.d_way and literal.relation == EQUAL and x.size > 1:
                # Each remaining value will be assigned, which wakes every watch of x.
                self.sticky = x.id
                return Outcome.GO_ON
            consistent = (
                self.network.propagate() if self.bound.propagate(self.store) else self.network.abandon()
            )
            self.selector.on_refutation(x.id, literal.value, consistent)
            if consistent:
                return Outcome.GO_ON
            self.count_conflict()
        return Outcome.EXHAUSTED

    def explore(self) -> cython.int:
        while True:
            x = self.choose_variable()
            if x < 0:
                return Outcome.SOLUTION
            if self.spent():
                return Outcome.CUTOFF
            if not self.decide(self.store.variables + x):
                outcome = self.backtrack()
                if outcome != Outcome.GO_ON:
                    return outcome
