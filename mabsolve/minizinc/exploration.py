"""The solutions of a FlatZinc file as MiniZinc wants them, which may take more than one solve."""

import os
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from mabsolve.bandit import Bandit
from mabsolve.cli.limits import Interrupted, Limits
from mabsolve.formats.flatzinc.folding import fold
from mabsolve.formats.flatzinc.items import parse_flatzinc
from mabsolve.formats.flatzinc.output import solution_text
from mabsolve.minizinc.strategy import strategy_for
from mabsolve.model import Extension
from mabsolve.model.terms import variables_in
from mabsolve.search.parallel import MOST_WORKERS, solver_for
from mabsolve.search.solver import Solver

MOST_REPEATS = 100
"""After this many solutions in a row that print as an earlier one, those are forbidden in a new solve."""


class Exploration:
    def __init__(self, text: str, source: str, limits: Limits, workers: int = 1) -> None:
        self.problem = fold(parse_flatzinc(text, source))
        self._text = text if self.problem.has_invented_bounds else ""
        self._limits = limits
        self._workers = min(max(workers, 1), MOST_WORKERS) if hasattr(os, "fork") else 1
        self._settings: tuple[Bandit | None, bool, int] = (None, False, 0)
        self._solver: Solver | None = None
        self._effort = {"nodes": 0, "failures": 0, "restarts": 0}
        self._cost: int | None = None
        self.complete = False
        self.needs_bounds = False
        """Whether the search was exhausted, but only within invented bounds."""

    def solutions(self, chosen: Bandit | None, free: bool, seed: int, several: bool) -> Iterator[str]:
        """Yield the text of each better solution or, with `several`, of each that prints differently."""
        self._settings = chosen, free, seed
        if self.problem.objective is not None:
            yield from self._improvements()
        elif several:
            yield from self._distinct()
        else:
            yield from (solution_text(self.problem, values) for values in self._search(False))

    def statistics(self) -> dict[str, int]:
        figures = {"variables": len(self.problem.variables), **self._total_effort()}
        if self._cost is not None:
            figures["objective"] = self._cost
        bound = self._cost if self.complete or self._solver is None else self._solver.bound
        return figures if bound is None else figures | {"objectiveBound": bound}

    def _total_effort(self) -> dict[str, int]:
        runs = self._solver.runs if self._solver else []
        latest = sum(run.nodes for run in runs), sum(run.conflicts for run in runs), max(len(runs) - 1, 0)
        return {
            name: before + more for (name, before), more in zip(self._effort.items(), latest, strict=True)
        }

    def _search(self, enumerating: bool) -> Iterator[list[int]]:
        chosen, free, seed = self._settings
        limits, self._effort = self._limits, self._total_effort()
        self._solver = solver = solver_for(
            self.problem,
            strategy_for(self.problem, chosen, free),
            self._workers,
            time_limit=limits.seconds_left(),
            seed=seed,
            stop=lambda: limits.requested,
            enumerating=enumerating,
        )
        for values in solver.search():
            self._cost = solver.objective if isinstance(solver.objective, int) else None
            yield values
        self.needs_bounds = solver.complete and self.problem.has_invented_bounds
        self.complete = solver.complete and not self.needs_bounds

    def _improvements(self) -> Iterator[str]:
        yield from (solution_text(self.problem, values) for values in self._search(False))
        if self.needs_bounds and self._cost is not None:
            # That a solution must be better often bounds what was unbounded, and then there can be a proof.
            with suppress(Interrupted):
                with self._limits.abrupt():
                    better = fold(parse_flatzinc(self._text, self.problem.source, better_than=self._cost))
                if not better.has_invented_bounds:
                    self.problem = better
                    yield from self._improvements()

    def _distinct(self) -> Iterator[str]:
        problem = self.problem
        printed = tuple(dict.fromkeys(variables_in(output.items for output in problem.outputs)))
        may_repeat = bool(set(problem.variables) - {*printed, *(each for each, _ in problem.definitions)})
        seen: set[tuple[int, ...]] = set()
        n_stated, repeats = len(problem.constraints), 0
        while True:
            for values in self._search(True):
                key = tuple([values[variable.index] for variable in printed]) if may_repeat else ()
                repeats = repeats + 1 if key in seen else 0
                if repeats > MOST_REPEATS:
                    break
                if not repeats:
                    if may_repeat:
                        seen.add(key)
                    yield solution_text(problem, values)
            else:
                return
            if not printed:
                self.complete = True
                return
            problem.constraints[n_stated:] = [Extension(printed, np.array(sorted(seen), np.int64), False)]
