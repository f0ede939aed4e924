"""The running state of a variable ordering, and the events that search sends it."""

import copy
import copyreg
from random import Random
from typing import Any, Self

import cython
from cython.cimports.mabsolve.propagation.kernel import Arena, Vars, i64
from cython.cimports.mabsolve.propagation.network import Network


class Context:
    """What the heuristics of one solve have in common.

    The first `n_declared` variables are the problem's own, and the rest are helpers.
    `shared` is where arms keep state that they share.
    """

    def __init__(self, network: Network, n_declared: int, seed: int) -> None:
        self.network = network
        self.store = network.store
        self.n_declared = n_declared
        self.incumbent = self.store.arena.longs(self.store.n_variables)
        self.has_incumbent = False
        self.shared: dict[Any, Any] = {}
        self.seed = seed
        self.streams = 0
        self.candidates: Vars = self.store.open
        self.n_candidates = self.store.n_open
        self.allowed: cython.p_char = cython.NULL
        self.decided = -1

    def keep_incumbent(self) -> None:
        """Take the solution that the store holds as the best one."""
        for x in range(self.store.n_variables):
            self.incumbent[x] = self.store.variables[x].min
        self.has_incumbent = True

    def random(self) -> Random:
        """Return a stream of random numbers that nothing else draws from."""
        self.streams += 1
        return Random(f"{self.seed}/heuristic/{self.streams}")


class Selector:
    """Chooses the variable to branch on. Subclass it, and override `score` and the events you need.

    Only the active arm receives events. They come after propagation and before any backtrack.
    """

    def start(self, context: Context) -> Self:
        """Return a copy that is ready for one solve, so that this object never changes."""
        return copy.deepcopy(self).bind(context)

    def bind(self, context: Context) -> Self:
        self.context = context
        self.network = context.network
        self.store = context.store
        self.arena = Arena()
        self.setup()
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        state = {**getattr(self, "__dict__", {})}
        return copyreg.__newobj__, (type(self),), (state, {"needs_prunings": self.needs_prunings})  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        settings = ", ".join([f"{name}={value!r}" for name, value in getattr(self, "__dict__", {}).items()])
        return f"{type(self).__name__}({settings})"

    def setup(self) -> None:
        """Make the running state. Set `needs_prunings` here to have prunings recorded."""

    def select(self) -> cython.int:
        """Return the candidate of highest score; among equals, the one of lowest number."""
        best: cython.int = -1
        best_score = 0.0
        for i in range(self.context.n_candidates):
            x = self.context.candidates[i].id
            score = self.score(x)
            if best < 0 or score > best_score or (score == best_score and x < best):
                best, best_score = x, score
        return best

    def score(self, x: cython.int) -> cython.double:
        raise NotImplementedError(f"{type(self).__name__} defines neither score(x) nor select()")

    def on_run_start(self) -> None:
        """Called at the root."""

    def on_run_end(self) -> None:
        """Called at the root."""

    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> None:
        """x = value was propagated. On a domain too large to enumerate, the decision is a half of it."""

    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> None:
        """x != value was propagated."""

    def on_conflict(self, constraint: cython.int) -> None:
        """Follows an inconsistent assignment or refutation. -1 stands for a nogood or the objective bound."""
