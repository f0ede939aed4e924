"""One network, searched again and again under different assumptions."""

from collections.abc import Callable, Iterator, Sequence

from mabsolve.bandit import Bandit
from mabsolve.engines.assumptions import Assumptions
from mabsolve.engines.observers import Atom
from mabsolve.model import Problem
from mabsolve.records.result import Run
from mabsolve.search.ledger import Ledger
from mabsolve.search.options import Options
from mabsolve.search.solver import Solver


class AssumingSolver(Solver):
    """For a problem without an objective. Only the arms of clause learning play, and their clauses stay.

    After a time limit, `stop` or an exception, the network is in no known state, and it must not be asked
    again.
    """

    def __init__(self, problem: Problem, strategy: Bandit, seed: int) -> None:
        super().__init__(problem, strategy, Options(seed=seed))
        self.assuming = [engine.assumes for engine in strategy.engines]
        self.assumptions: Assumptions | None = None
        self.is_refuted = False
        """Whether it has no solution under any assumptions."""

    def pose(
        self,
        atoms: Sequence[Atom],
        options: Options,
        *,
        stop: Callable[[], object] | None = None,
        on_run: Callable[[Run], object] | None = None,
        started: float | None = None,
    ) -> None:
        """Begin a new question, with a ledger and limits of its own."""
        self.monitor.reset(options.time_limit, stop, started)
        self.ledger, self.on_run = Ledger(self.problem, options), on_run
        if self.assumptions is None and not self.is_refuted:
            if self._start():
                self.assumptions = self.runner.workspace.state(Assumptions)
            self.is_refuted = self.ledger.complete
        self.ledger.complete = self.is_refuted
        if self.assumptions is not None:
            self.assumptions.atoms, self.assumptions.core = atoms, None
            self.runner.follow(options.hint)

    def advance(self, work: int) -> Iterator[list[int]]:
        """Make runs until the question is answered, or they have taken this much work. Yield a solution."""
        end = self.work + work
        while not self.ledger.is_over() and self.ledger.has_budget and self.work < end:
            yield from self._make_run(self.assuming)
        self.is_refuted = self.core == []

    @property
    def core(self) -> list[int] | None:
        """Once the atoms are refuted, the positions of some that cannot all hold."""
        if not self.ledger.complete or self.ledger.values is not None:
            return None
        return self.assumptions.core or [] if self.assumptions is not None else []

    @property
    def _may_break_symmetry(self) -> bool:
        return False

    def _is_exhausted(self) -> bool:
        return super()._is_exhausted() or (self.assumptions is not None and self.assumptions.core is not None)
