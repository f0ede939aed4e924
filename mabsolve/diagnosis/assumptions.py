"""Conditions that hold for one solve, and those of them that are to blame when it has no solution."""

import sys
from collections.abc import Callable, Iterable
from typing import SupportsIndex

from mabsolve.bandit import Bandit
from mabsolve.diagnosis.shrinking import Shrinker
from mabsolve.model import InputError, Problem
from mabsolve.model.arguments import members
from mabsolve.model.sameness import written_alike
from mabsolve.search.options import Options

MOST_TRIALS = 64
"""The further solves that may go into making a core smaller."""


class Core(tuple[object, ...]):
    """Assumptions, among which `in`, `index` and `count` find one that is written alike."""

    def __contains__(self, assumption: object) -> bool:
        return any(written_alike(member, assumption) for member in self)

    def count(self, assumption: object) -> int:
        return sum(written_alike(member, assumption) for member in self)

    def index(self, assumption: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize) -> int:
        for position in range(len(self))[start:stop]:
            if written_alike(self[position], assumption):
                return position
        raise ValueError(f"{assumption!r} is not in the core")


class Assumed:
    def __init__(self, background: Problem, assumptions: Iterable[object]) -> None:
        self.background, self.problem = background.copy(), background.copy()
        self.assumptions = list(members("assumptions", assumptions, ordered=False))
        self.groups = []
        for position, assumption in enumerate(self.assumptions):
            first = len(self.problem.constraints)
            try:
                self.problem.add(assumption)
            except (InputError, TypeError) as error:
                raise type(error)(f"assumptions[{position}]: {error}") from None
            self.groups.append(self.problem.constraints[first:])

    def core(
        self, strategy: Bandit, conflicts: int, options: Options, stop: Callable[[], object] | None
    ) -> list[int]:
        """Return the positions of assumptions that cannot all hold. Refuting them all took `conflicts`."""
        shrinker = Shrinker(self.background, self.groups, strategy, options, stop)
        shrinker.allow_for(conflicts)
        shrinker.shrink(MOST_TRIALS, patient=False)
        return shrinker.core
