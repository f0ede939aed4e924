"""The running state of a variable ordering, and the events that search sends it."""

import copy
import copyreg
from random import Random
from typing import Any, Self

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import is_candidate
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Price, Store, Vars, contains, i64
from cython.cimports.mabsolve.propagation.network import Network

from mabsolve.heuristics.machinery.records import Pruning, describe

SHUFFLE_PRICE = cython.declare(Price, 500)  # drawing the place of one variable in the tie order


def _tie_order(store: Store, n_declared: int, seed: int) -> list[int]:
    """Seed 0 keeps the order of declaration. Any other shuffles it, but leaves the helpers last."""
    order, rng = list(range(store.n_variables)), Random(f"{seed}/ties")
    for first, end in ((0, n_declared), (n_declared, len(order))) if seed else ():
        # Random.shuffle, written out so that the time limit can interrupt it.
        for i in range(end - 1, first, -1):
            j = rng.randrange(first, i + 1)
            order[i], order[j] = order[j], order[i]
            store.spend(SHUFFLE_PRICE)
    return order


class Context:
    """A heuristic's view of the search, which all the heuristics of one solve share.

    Variables and constraints are numbers from 0. A node is one decision or refutation with its propagation.

    Attributes:
        n_declared: The first so many variables are the problem's own. The rest are helpers.
        decided: The variable of the latest assignment or refutation.
        objective: The variable to optimise (the first, if there are several in order), or -1.
        minimize: Whether the objective is minimised.
        has_incumbent: Whether an optimisation has found a solution yet.
        shared: A dict in which arms keep the state that they share. A reset of the arms clears it.
        network: The solver's propagators. This and the next two are internal, and may change.
        store: The solver's domains.
        least_violating: The assignment that `LeastViolating` follows.
    """

    def __init__(
        self, network: Network, n_declared: int, seed: int, objective: int = -1, minimize: bool = True
    ) -> None:
        self.network = network
        self.store = network.store
        self.n_declared = n_declared
        self.incumbent = self.store.arena.longs(self.store.n_variables)
        self.has_incumbent = self.hinted = False
        self.objective = objective
        self.minimize = minimize
        self.shared: dict[Any, Any] = {}
        self.seed = seed
        self.streams = 0
        self.tie_order = self.store.arena.ints_of(_tie_order(self.store, n_declared, seed))
        self.candidates: Vars = self.store.open
        self.n_candidates = self.store.n_open
        self.allowed: cython.p_char = cython.NULL
        self.decided = self.n_analysed = -1
        self.least_violating: list[int] = []
        self.relaxation: Any = None
        self.analysed = self.store.arena.ints(self.store.n_variables)
        self.examined = self.atom = 0
        self.atom_decay = 0.0

    def keep_incumbent(self) -> None:
        """Take the current assignment as the best solution. Only the solver calls this."""
        for x in range(self.store.n_variables):
            self.incumbent[x] = self.store.variables[x].min
        self.has_incumbent = True

    def release(self) -> None:
        """Drop the shared state once the solve has ended. Only the solver calls this."""
        self.shared = {}

    def take_hint(self, values: dict[int, int]) -> None:
        """Set the values that solution saving tries until the first solution. Only the solver calls this."""
        for x in range(self.store.n_variables):
            self.incumbent[x] = values.get(x, LIMIT)
        self.hinted = True

    def random(self) -> Random:
        """Return a new generator, seeded from the solve's seed, that nothing else draws from."""
        self.streams += 1
        return Random(f"{self.seed}/heuristic/{self.streams}")

    def tie_rank(self, x: cython.int) -> int:
        """Return the place of x in the order that breaks ties, which is x itself under seed 0."""
        self.store.checked(x)
        return self.tie_order[x]

    # The constraint graph.

    @property
    def n_variables(self) -> int:
        """The number of variables, helpers included."""
        return int(self.store.n_variables)

    @property
    def n_constraints(self) -> int:
        """The number of constraints as the solver propagates them, which may differ from the model's."""
        return int(self.network.n_constraints)

    def scope(self, constraint: cython.int) -> list[int]:
        """Return the distinct variables of a constraint, without its constants."""
        network, count = self.network, self.network.n_constraints
        if not 0 <= constraint < count:
            raise IndexError(f"there is no constraint {constraint}: they are numbered from 0 to {count - 1}")
        first, end = network.scope_start[constraint], network.scope_start[constraint + 1]
        return [network.link_variable[k] for k in range(first, end)]

    def constraints(self, x: cython.int) -> list[int]:
        """Return the constraints that have x in their scope."""
        return self.network.constraints_of(x)

    # The current node.

    def size(self, x: cython.int) -> int:
        """Return how many values x has left. It is unassigned while it has more than one."""
        return int(self.store.checked(x).size)

    def bounds(self, x: cython.int) -> tuple[int, int]:
        """Return the least and the greatest value that x has left."""
        variable = self.store.checked(x)
        return variable.min, variable.max

    def values(self, x: cython.int) -> list[int]:
        """Return the values that x has left, in ascending order."""
        return list(self.store.values(x))

    def contains(self, x: cython.int, value: i64) -> bool:
        """Return whether x still has this value."""
        return bool(contains(self.store.checked(x), value))

    def candidate_variables(self) -> list[int]:
        """Return the variables that `select` is offered now, in no particular order."""
        count = self.n_candidates if self.allowed else min(self.n_candidates, self.store.n_open)
        return [self.candidates[i].id for i in range(count)]

    def can_select(self, x: cython.int) -> bool:
        """Return whether `select` may return x now: it is unassigned, and search may branch on it."""
        self.store.checked(x)
        return bool(is_candidate(self, x))

    def incumbent_value(self, x: cython.int) -> int | None:
        """Return the value of x in the best solution of an optimisation, if there is one yet."""
        self.store.checked(x)
        return self.incumbent[x] if self.has_incumbent else None

    def relaxed_value(self, x: cython.int) -> float | None:
        """Return the value of x in the latest solution of the linear relaxation, or None if it has none."""
        self.store.checked(x)
        return None if self.relaxation is None else self.relaxation.value_of(x)

    def relaxed_shares(self, x: cython.int) -> dict[int, float]:
        """Return the weight that this solution gives each value of x. They are positive, and add up to 1."""
        self.store.checked(x)
        return {} if self.relaxation is None else self.relaxation.shares_of(x)

    @property
    def depth(self) -> int:
        """The number of positive decisions on the branch."""
        return int(max(self.store.depth - 1, 0))

    @property
    def wiped(self) -> int | None:
        """The variable that a failure would have left without a value. Its domain is as it was before."""
        return self.store.wiped if self.store.wiped >= 0 else None

    @property
    def last_pick(self) -> tuple[int, int] | None:
        """At a failure, the `trigger` and `turn` of the failed constraint, as in `prunings`; or None."""
        return (self.store.trigger, self.store.turn) if self.store.trigger >= 0 else None

    def conflict_variables(self) -> list[int]:
        """In `on_conflict`, return the variables that the conflict's analysis met.

        Without clause learning, return those of the constraint that failed.
        """
        if self.n_analysed >= 0:
            return [self.analysed[k] for k in range(self.n_analysed)]
        return self.scope(self.network.culprit) if self.network.culprit >= 0 else []

    def reductions(self) -> dict[int, int]:
        """Map each variable whose domain this node reduced to its size before the node."""
        trail = self.store.trail
        sizes = {}
        for i in range(self.store.node_start, trail.n_snapshots):
            sizes[trail.snapshots[i].variable.id] = trail.snapshots[i].size
        return sizes

    def prunings(self, *, branch: bool = False) -> list[Pruning]:
        """Return the reductions of domains at this node, or on the whole branch, oldest first.

        Each is a named tuple: the `variable`, how many values were `removed`, the `constraint` that removed
        them or -1, the `trigger` variable whose change woke it or -1, and a `turn` that is equal for all the
        effects of one such change. The selector must have set `needs_prunings` in its `setup`.
        """
        if not self.store.logging:
            raise ValueError("prunings are not recorded: set self.needs_prunings = True in setup()")
        records = []
        for i in range(0 if branch else self.store.node_prunings, self.store.n_prunings):
            entry = self.store.prunings + i
            records.append(
                Pruning(entry.variable, entry.removed, entry.constraint, entry.trigger, entry.turn)
            )
        return records


class Selector:
    """Chooses the variable to branch on. Subclass it, and override `score` and the `on_` events you need.

    Only the arm that is being played receives events. They come after propagation and before any backtrack.

    Attributes:
        context: The view of the search, from `setup` on.
        needs_prunings: Set it in `setup` to have the solver record what `context.prunings()` returns.
    """

    def __cinit__(self) -> None:
        self.needs_prunings = False

    def start(self, context: Context) -> Self:
        """Return a copy that is ready for one solve, so that this object never changes."""
        return copy.deepcopy(self).bind(context)

    def bind(self, context: Context) -> Self:
        """Attach this very object to a solve, call `setup`, and return it. `start` does so with a copy."""
        self.context = context
        self.network = context.network
        self.store = context.store
        self.arena = Arena()
        self.setup()
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        state = getattr(self, "__dict__", None), {"needs_prunings": self.needs_prunings}
        return copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        return describe(self)

    def setup(self) -> None:
        """Override this to make the state of one solve. It is called once `self.context` is set."""

    def select(self) -> cython.int:
        """Return the variable to branch on: by default, the candidate of highest `score`.

        Among equals, the lowest `context.tie_rank` wins. An override must return a variable for which
        `context.can_select` holds.
        """
        if self.context is None:
            raise ValueError(f"{type(self).__name__} has not been started")
        best: cython.int = -1
        best_score, ties = 0.0, self.context.tie_order
        for i in range(self.context.n_candidates):
            x = self.context.candidates[i].id
            score = self.score(x)
            if best < 0 or score > best_score or (score == best_score and ties[x] < ties[best]):
                best, best_score = x, score
        return best

    def score(self, x: cython.int) -> cython.double:
        """Return how good it is to branch on the variable x: the highest wins. Override this or `select`."""
        raise NotImplementedError(f"{type(self).__name__} defines neither score(x) nor select()")

    def on_run_start(self) -> None:
        """Called before each run of this arm, at the root of the search tree."""

    def on_run_end(self) -> None:
        """Called after each run of this arm, back at the root of the search tree."""

    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> None:
        """Called after x = value was propagated. `consistent` is False if that failed.

        On a very large domain, the decision is the half of it that holds the value.
        """

    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> None:
        """Called after x != value was propagated. `consistent` is False if that failed."""

    def on_conflict(self, constraint: cython.int) -> None:
        """Called after a failed assignment or refutation, with the constraint that failed.

        That is -1 for a nogood or the bound on the objective.
        """
