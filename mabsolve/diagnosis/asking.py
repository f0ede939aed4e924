"""Solving one problem again and again, each time with some groups of constraints.

Clause learning tries first, on a network that is kept, with the groups as assumptions. Its final conflict
gives a core. What it leaves open goes to an ordinary solve with the groups as constraints, which has all the
engines. So does an optimisation, since what that learns rests on its best cost and could not be kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile
from time import monotonic
from typing import Any, NamedTuple

from mabsolve.bandit import Bandit, resolve
from mabsolve.bandit.policy_state import load_state, saved_state
from mabsolve.diagnosis.groups import Group, Selected
from mabsolve.model import Problem, UnsupportedError
from mabsolve.records.result import Result, Run, Solution, Status
from mabsolve.search.assuming import AssumingSolver
from mabsolve.search.log import SolveLog, Write
from mabsolve.search.options import Options
from mabsolve.search.starting import start

LEAST_WORK = 100_000_000
"""That the kept network gets for a question. It gets more if an earlier question has needed more."""


class Answer(NamedTuple):
    result: Result
    values: list[int] | None
    core: list[int] | None
    """Without a solution: the positions of groups that cannot all hold."""
    is_from_conflict: bool
    """Whether the core is that of a final conflict. Otherwise it is all the groups."""
    is_stopped: bool = False
    """Whether the time limit or `stop` ended it. A `stop` need not say so a second time."""


class Asker:
    def __init__(self, background: Problem, strategy: Bandit, seed: int) -> None:
        self.background, self.strategy, self.seed = background, strategy, seed
        self.learns = any(engine.assumes for engine in strategy.engines)
        """If not, the kept network has another strategy, and serves only for cores."""
        self.policy_state: dict[str, Any] | None = None
        self.selected = Selected(background, ())
        self.kept: AssumingSolver | None = None
        self.owners: list[int] = []
        """For each atom of its latest question, the position of the group."""
        self.is_too_large = False
        """Whether it could not be lowered, as when only the groups bound a product."""
        self.work = LEAST_WORK
        self.has_tried_background = False
        """Whether the background is known to have a solution, or has been searched for one."""

    def ask(
        self,
        groups: Sequence[Group],
        options: Options,
        workers: int = 1,
        on_solution: Callable[[Solution], object] | None = None,
        write: Write | None = None,
        **common: Any,
    ) -> Answer:
        """`common` may have `stop`, `on_run` and `started`."""
        common = {"started": monotonic()} | common
        runs: list[Run] = []
        if self.learns and (kept := self._search_kept(groups, options, self.work, common)):
            values, runs = kept.ledger.values, kept.ledger.runs
            if values is None or self.background.objective is None:
                if kept.ledger.is_over() or not kept.ledger.has_budget:
                    return self._answer_of_kept(kept, on_solution, write)
            else:
                options = replace(options, hint=self._start_from(values, options))
        problem = self.background.copy()
        problem.constraints += [constraint for group in groups for constraint in group.constraints]
        solver = start(problem, self._trained(), options.less(runs), workers, write=write, **common)
        solver.ledger.runs += runs
        result = solver.solve(on_solution)
        self._learn_from(result, result.runs[len(runs) :])
        core = list(range(len(groups))) if result.status == Status.UNSATISFIABLE else None
        return Answer(result, solver.ledger.values, core, False, solver.ledger.stopped)

    def keep_only(self, groups: Sequence[Group]) -> None:
        """No other group will be asked about. Lower afresh if that halves the network."""
        known = self.selected.selectors
        kept = [group for group in groups if group in known]
        size = len(self.background.constraints)
        if 2 * (size + sum(len(group.others) for group in kept)) < size + sum(
            len(group.others) for group in known
        ):
            self.selected, self.kept, self.is_too_large = Selected(self.background, kept), None, False

    def final_conflict(
        self, groups: Sequence[Group], work: int, left: Options, stop: Callable[[], object] | None
    ) -> Answer | None:
        """Look for a core with as much work as refuted the groups, if they can be assumed."""
        kept = self._search_kept(groups, left, max(work, LEAST_WORK), {"stop": stop}) if groups else None
        return None if kept is None else self._answer_of_kept(kept, None, None)

    def _trained(self) -> Bandit:
        """Return the strategy with what its policy has learnt so far, on the kept network or off it."""
        state = self.policy_state
        return self.strategy if state is None else replace(self.strategy, policy_state=state)

    def _start_from(self, values: list[int], options: Options) -> dict[int, int]:
        """The caller's own hint may be a better solution, so it stays if it has a value for each variable."""
        count = len(self.background.variables)
        return options.hint if len(options.hint) == count else dict(enumerate(values[:count]))

    def _search_kept(
        self, groups: Sequence[Group], options: Options, work: int, common: dict[str, Any]
    ) -> AssumingSolver | None:
        known = self.selected.selectors
        if new := [group for group in groups if group.others and group not in known]:
            self.selected = Selected(self.background, dict.fromkeys([*known, *new]))
            self.kept, self.is_too_large = None, False
        if self.is_too_large:
            return None
        # It is put back only if the search ends in a known state.
        kept, self.kept = self.kept, None
        kept = kept or AssumingSolver(
            self.selected, self._trained() if self.learns else resolve("lcg"), self.seed
        )
        atoms, self.owners = self.selected.atoms(groups)
        try:
            kept.pose(atoms, options, **common)
        except UnsupportedError:
            self.is_too_large = True
            return None
        for values in kept.advance(work):
            if not self.selected.all_hold(groups, values):
                raise RuntimeError("a fault in mabsolve produced a solution that breaks an assumption")
            self.has_tried_background |= self.background.objective is None
        self.kept = None if kept.ledger.stopped else kept
        if self.learns:
            self.policy_state = saved_state(kept.player)
        return kept

    def _core(self, kept: AssumingSolver) -> list[int] | None:
        if kept.core is None or self.background.has_invented_bounds:
            return None
        return sorted({self.owners[k] for k in kept.core if k < len(self.owners)})

    def _answer_of_kept(
        self, kept: AssumingSolver, on_solution: Callable[[Solution], object] | None, write: Write | None
    ) -> Answer:
        values = kept.ledger.values
        if values is not None and on_solution is not None:
            on_solution(kept.solution(values))
        result = kept.result()
        if write is not None:
            SolveLog(write, self.strategy, True).note_end(result)
        is_refuted = result.status == Status.UNSATISFIABLE
        return Answer(result, values, self._core(kept), is_refuted, kept.ledger.stopped)

    def _learn_from(self, result: Result, runs: Sequence[Run]) -> None:
        self.has_tried_background |= result.solution is not None
        if result.policy_state is not None:
            self.policy_state = result.policy_state
            if self.learns and self.kept is not None:
                load_state(self.kept.player, result.policy_state)
        if result.status != Status.UNKNOWN:
            unsolved = takewhile(lambda run: run.objective_before is None, runs)
            self.work = max(self.work, sum(run.work for run in unsolved))
