"""The solutions of a FlatZinc file as MiniZinc wants them, which may take more than one solve."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from mabsolve.bandit import Bandit
from mabsolve.command.limits import Interrupted, Limits
from mabsolve.formats.flatzinc.folding import fold
from mabsolve.formats.flatzinc.invention import USUAL_REACH
from mabsolve.formats.flatzinc.items import parse_flatzinc
from mabsolve.formats.flatzinc.output import solution_text
from mabsolve.formats.flatzinc.problem import FlatProblem
from mabsolve.formats.flatzinc.relaxation import relax
from mabsolve.minizinc.strategy import strategy_for
from mabsolve.model import Extension, UnsupportedError
from mabsolve.model.terms import variables_in
from mabsolve.search.base import Solve
from mabsolve.search.parallel import MOST_WORKERS
from mabsolve.search.solver import Solver
from mabsolve.search.starting import solver_for

MOST_REPEATS = 100
"""After this many solutions in a row that print as an earlier one, those are forbidden in a new solve."""
NEAR_REACHES = (2**4, 2**8, 2**12, 2**16)
"""Tried first if variables without bounds are multiplied, since wide bounds then narrow a value at a time."""
FAR_REACH = 2**56
"""Tried last, once the usual invented bounds are exhausted and nothing is proven."""
TRIAL_WORK = 300_000_000
"""The most that a search within those other bounds may spend."""


class Exploration:
    def __init__(self, text: str, source: str, limits: Limits, workers: int = 1) -> None:
        self.problem = fold(parse_flatzinc(text, source), USUAL_REACH)
        self._text = text if self.problem.has_invented_bounds else ""
        self._limits = limits
        self._workers = min(max(workers, 1), MOST_WORKERS)
        self._settings: tuple[Bandit | None, bool, int] = (None, False, 0)
        self._several = False
        self._solver: Solve | None = None
        self._effort = {"nodes": 0, "failures": 0, "restarts": 0}
        self._cost: int | None = None
        self._seen: set[tuple[int, ...]] = set()
        self._found = False
        self.complete = False
        self.needs_bounds = False
        """Whether the search was exhausted, but only within invented bounds."""

    def solutions(self, chosen: Bandit | None, free: bool, seed: int, several: bool) -> Iterator[str]:
        """Yield the text of each better solution or, with `several`, of each that prints differently."""
        self._settings, self._several = (chosen, free, seed), several
        if not self.problem.has_invented_bounds:
            yield from self._solve()
            return
        with suppress(Interrupted):
            yield from self._solve_unbounded()

    def statistics(self) -> dict[str, int]:
        figures = {"variables": len(self.problem.variables), **self._total_effort()}
        if self._cost is not None:
            figures["objective"] = self._cost
        bound = self._cost if self.complete or self._solver is None else self._solver.ledger.bound
        return figures if bound is None else figures | {"objectiveBound": bound}

    def _total_effort(self) -> dict[str, int]:
        runs = self._solver.ledger.runs if self._solver else []
        latest = sum(run.nodes for run in runs), sum(run.conflicts for run in runs), max(len(runs) - 1, 0)
        return {
            name: before + more for (name, before), more in zip(self._effort.items(), latest, strict=True)
        }

    def _solve_unbounded(self) -> Iterator[str]:
        """Search within wider and wider invented bounds, until a proof does not need them."""
        if self.problem.multiplies_unbounded:
            for reach in NEAR_REACHES:
                yield from self._solve_within(reach, TRIAL_WORK)
                if self.complete:
                    return
            if self._is_refuted(TRIAL_WORK):
                return
            yield from self._solve_within(USUAL_REACH, None)
        else:
            yield from self._solve()
        if self.complete or not self._is_exhausted():
            return
        if self._cost is not None:
            # That a solution must be better often bounds what was unbounded.
            better = self._read(USUAL_REACH)
            if not better.has_invented_bounds:
                yield from self._solve_within(USUAL_REACH, None, better)
                return
        if (self._cost is not None or not self._found) and not self._is_refuted(None):
            cost = self._cost
            yield from self._solve_within(FAR_REACH, TRIAL_WORK)
            if self._cost != cost and not self.complete:
                self._is_refuted(TRIAL_WORK)
        self.needs_bounds = not self.complete

    def _read(self, reach: int, relaxed: bool = False) -> FlatProblem:
        """Return the problem of the solutions that are better than the best one."""
        with self._limits.abrupt():
            model = parse_flatzinc(self._text, self.problem.source, better_than=self._cost)
            return fold(relax(model) if relaxed else model, reach)

    def _solve_within(self, reach: int, work: int | None, read: FlatProblem | None = None) -> Iterator[str]:
        self.problem = self._read(reach) if read is None else read
        try:
            yield from self._solve(work if self.problem.has_invented_bounds else None)
        except UnsupportedError:
            # Far bounds or a better cost may need larger values than the model itself does.
            if reach <= USUAL_REACH and not self._found:
                raise

    def _is_refuted(self, work: int | None) -> bool:
        """Try to prove that there is no solution, or no better one, within any bounds."""
        if self._found and self._cost is None:  # An enumeration, which has a solution.
            return False
        relaxed = self._read(USUAL_REACH, relaxed=True)
        if not relaxed.has_invented_bounds:
            with suppress(UnsupportedError):
                solver = self._start(relaxed, work, False)
                self.complete = not list(solver.search()) and solver.ledger.complete
        return self.complete

    def _is_exhausted(self) -> bool:
        return self._solver is not None and self._solver.ledger.complete

    def _start(self, problem: FlatProblem, work: int | None, enumerating: bool) -> Solve:
        chosen, free, seed = self._settings
        self._effort = self._total_effort()
        self._solver = solver_for(
            problem,
            strategy_for(problem, chosen, free),
            self._workers if work is None else 1,
            time_limit=self._limits.seconds_left(),
            seed=seed,
            hint=problem.warm_start,
            stop=partial(self._must_stop, work),
            enumerating=enumerating,
        )
        return self._solver

    def _must_stop(self, work: int | None) -> bool:
        if self._limits.requested or work is None:
            return self._limits.requested
        return isinstance(self._solver, Solver) and self._solver.work_so_far > work

    def _solve(self, work: int | None = None) -> Iterator[str]:
        distinct = self._several and self.problem.objective is None
        for values in self._distinct(work) if distinct else self._search(work, False):
            self._found = True
            yield solution_text(self.problem, values)

    def _search(self, work: int | None, enumerating: bool) -> Iterator[list[int]]:
        solver = self._start(self.problem, work, enumerating)
        for values in solver.search():
            self._cost = solver.ledger.objective if isinstance(solver.ledger.objective, int) else None
            yield values
        self.complete = solver.ledger.complete and not self.problem.has_invented_bounds

    def _distinct(self, work: int | None) -> Iterator[list[int]]:
        problem, seen = self.problem, self._seen
        printed = tuple(dict.fromkeys(variables_in(output.items for output in problem.outputs)))
        hidden = set(problem.variables) - {*printed, *(each for each, _ in problem.definitions)}
        # A search within wider bounds finds the earlier solutions again.
        may_repeat = bool(hidden or seen) or work is not None
        n_stated, repeats = len(problem.constraints), 0
        while True:
            for values in self._search(work, True):
                key = tuple([values[variable.index] for variable in printed]) if may_repeat else ()
                repeats = repeats + 1 if key in seen else 0
                if repeats > MOST_REPEATS:
                    break
                if not repeats:
                    if may_repeat:
                        seen.add(key)
                    yield values
            else:
                return
            if not printed:
                self.complete = True
                return
            problem.constraints[n_stated:] = [Extension(printed, np.array(sorted(seen), np.int64), False)]
