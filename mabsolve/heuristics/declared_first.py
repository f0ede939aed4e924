"""The problem's own variables before the helpers."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector, is_candidate
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import Var, Vars

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve.heuristics.machinery.wrapper import Wrapper


@immutable_with_own_repr
class DeclaredFirst(Wrapper):
    """Let `heuristic` choose among the problem's own variables before any helper that the solver added."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return DeclaredFirstSelector(self.heuristic.start(context)).bind(context)


@cython.final
@cython.cclass
class DeclaredFirstSelector(WrapperSelector):
    """Offers the inner selector only the problem's own variables, for as long as one is unassigned."""

    chosen: Vars

    def setup(self) -> None:
        self.chosen = cython.cast(Vars, self.arena.block(self.store.n_variables * cython.sizeof(Var)))

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        context = self.context
        candidates, n_candidates = context.candidates, context.n_candidates
        count: cython.int = 0
        if context.n_declared < n_candidates:
            for x in range(context.n_declared):
                self.chosen[count] = self.store.variables + x
                count += is_candidate(context, x)
        elif context.n_declared < self.store.n_variables:
            for i in range(n_candidates):
                self.chosen[count] = candidates[i]
                count += candidates[i].id < context.n_declared
        if count:
            context.candidates, context.n_candidates = self.chosen, count
        try:
            return self.inner.select()
        finally:
            context.candidates, context.n_candidates = candidates, n_candidates
