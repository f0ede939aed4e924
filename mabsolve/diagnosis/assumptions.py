"""Conditions that hold for one solve, and those of them that are to blame when it has no solution."""

import sys
from collections.abc import Callable, Iterable
from typing import SupportsIndex

from mabsolve.bandit import Bandit
from mabsolve.diagnosis.asking import Answer, Asker
from mabsolve.diagnosis.groups import Group
from mabsolve.diagnosis.shrinking import Shrinker
from mabsolve.model import InputError, Problem
from mabsolve.model.arguments import members
from mabsolve.model.sameness import written_alike
from mabsolve.records.result import Result
from mabsolve.search.options import Options

MOST_TRIALS = 64
"""The further solves that may go into making a core smaller, if no final conflict gave it."""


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
    """`problem` is a copy with the assumptions as constraints."""

    def __init__(self, background: Problem, assumptions: Iterable[object]) -> None:
        self.background, self.problem = background.copy(), background.copy()
        self.assumptions = list(members("assumptions", assumptions, ordered=False))
        self.groups: list[Group] = []
        for position, assumption in enumerate(self.assumptions):
            first = len(self.problem.constraints)
            try:
                self.problem.add(assumption)
            except (InputError, TypeError) as error:
                raise type(error)(f"assumptions[{position}]: {error}") from None
            self.groups.append(Group(self.problem.constraints[first:]))

    def core_after(
        self, refutation: Result, strategy: Bandit, left: Options, stop: Callable[[], object] | None
    ) -> Core:
        """Return the core, after an ordinary solve of `problem` has found no solution."""
        answer = Answer(refutation, None, list(range(len(self.groups))), False)
        return self.core(Asker(self.background, strategy, left.seed), answer, left, stop)

    def core(self, asker: Asker, answer: Answer, left: Options, stop: Callable[[], object] | None) -> Core:
        """Return the assumptions to blame, which are none if the problem has no solution by itself."""
        shrinker = Shrinker(asker, self.groups, left, stop)
        shrinker.core, shrinker.is_from_conflict = answer.core or [], answer.is_from_conflict
        shrinker.allow_for(answer.result.conflicts)
        if not shrinker.is_from_conflict:
            shrinker.refine(answer.result.work)
        if not shrinker.is_from_conflict:
            shrinker.shrink(MOST_TRIALS, patient=False)
        elif shrinker.core and not asker.has_tried_background:
            asker.has_tried_background = True
            shrinker.drop_all()
        return Core(self.assumptions[k] for k in shrinker.core)
