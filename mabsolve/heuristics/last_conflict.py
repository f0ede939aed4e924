"""Last-conflict reasoning."""

from dataclasses import KW_ONLY

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector, is_candidate
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import Arena, Ints, i64

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_integer
from mabsolve.heuristics.machinery.settings import require_switches
from mabsolve.heuristics.machinery.wrapper import Wrapper


@immutable_with_own_repr
class LastConflict(Wrapper):
    """Last-conflict reasoning, LC(k): branch on the variable that last failed, until it can be assigned.

    The memory outlives a restart. From Lecoutre, Sais, Tabary and Vidal (2009).

    Attributes:
        heuristic: The ordering that chooses while no remembered variable is unassigned.
        k: The most variables remembered: the one that failed, and those whose decisions were undone for it.
        shared: Arms that set this, and have the same k, have one memory, as if one LC wrapped the bandit.
    """

    k: int = 1
    _: KW_ONLY
    shared: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("LastConflict: k", self.k)
        require_switches(self, "shared")

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        suspects = Suspects(min(self.k, context.n_variables + 1))
        if self.shared:
            suspects = context.shared.setdefault((LastConflict, self.k), suspects)
        return LastConflictSelector(self.heuristic.start(context), suspects).bind(context)


@cython.final
@cython.cclass
class Suspects:
    """The variables that last-conflict reasoning branches on first: the paper's testing set."""

    arena: Arena
    members: Ints
    count: cython.int
    room: cython.int
    candidate: cython.int  # the latest refuted variable that is no member, or -1

    def __init__(self, room: int) -> None:
        self.arena = Arena()
        self.members = self.arena.ints(room)
        self.room = room
        self.candidate = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def note(self, x: cython.int) -> cython.void:
        """A decision on x is being undone."""
        if self.count == 0:
            self.members[0], self.count = x, 1
        elif self.count < self.room:
            for i in range(self.count):
                if self.members[i] == x:
                    return
            self.candidate = x


@cython.final
@cython.cclass
class LastConflictSelector(WrapperSelector):
    suspects: Suspects

    def __init__(self, inner: Selector, suspects: Suspects) -> None:
        WrapperSelector.__init__(self, inner)
        self.suspects = suspects

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        suspects = self.suspects
        for i in range(suspects.count):
            if is_candidate(self.context, suspects.members[i]):
                return suspects.members[i]
        x, suspects.candidate = suspects.candidate, -1
        if x >= 0 and is_candidate(self.context, x):
            suspects.members[suspects.count] = x
            suspects.count += 1
            return x
        suspects.count = 0
        return self.inner.select()

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        if not consistent:
            self.suspects.note(self.store.checked(x).id)
        self.inner.on_assignment(x, value, consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        if self.suspects.count:
            self.suspects.note(self.store.checked(x).id)
        self.inner.on_refutation(x, value, consistent)
