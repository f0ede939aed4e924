"""From groups of constraints that cannot all hold, to fewer that cannot.

Each trial leaves some out. The set in hand is always one that a search has refuted.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from mabsolve._support.validation import LARGEST_CUTOFF
from mabsolve.diagnosis.asking import Answer, Asker
from mabsolve.diagnosis.groups import Group
from mabsolve.model import UnsupportedError
from mabsolve.records.result import Status
from mabsolve.search.monitor import Monitor
from mabsolve.search.options import Options

LEAST_PATIENCE = 2000
"""In conflicts, for one trial. A refutation that took more sets a higher one."""


class Shrinker:
    """`core` lists groups that have no solution in the asker's background. It starts as all of them."""

    def __init__(
        self,
        asker: Asker,
        groups: Sequence[Group],
        options: Options,
        stop: Callable[[], object] | None,
        *,
        owns_asker: bool = False,
    ) -> None:
        """If it `owns_asker`, that may forget the groups that have been dropped."""
        self.asker, self.groups, self.owns_asker = asker, groups, owns_asker
        self.limits, self.monitor = options, Monitor(options.time_limit, stop)
        self.core = list(range(len(groups)))
        self.needed: set[int] = set()
        """Without any one of these, the rest of `core` has a solution."""
        self.refused: dict[int, int] = {}
        """By group: the size of `core` at which the rest, without its bounds, was too large to solve."""
        self.patience = LEAST_PATIENCE
        self.stopped = self.is_from_conflict = False
        self.values: list[int] | None = None
        """Of the latest trial that had a solution."""

    @property
    def is_minimal(self) -> bool:
        return len(self.needed) == len(self.core)

    @property
    def options_left(self) -> Options:
        return replace(self.limits, time_limit=self.monitor.seconds_left())

    def allow_for(self, conflicts: int) -> None:
        """A refutation took this many."""
        self.patience = max(self.patience, 2 * conflicts)

    def refute(self) -> Status:
        """Solve with all the groups."""
        return self._try(self.core, LARGEST_CUTOFF)

    def refine(self, work: int) -> None:
        """An ordinary solve has refuted `core` with this work. Narrow it to a final conflict, if any."""
        groups = [self.groups[group] for group in self.core]
        if answer := self.asker.final_conflict(groups, work, self.options_left, self.monitor.stop):
            self._spend(answer)
            if answer.core is not None:
                self.core, self.is_from_conflict = [self.core[k] for k in answer.core], True

    def drop_all(self) -> None:
        """Try the background alone."""
        with suppress(UnsupportedError):
            self._try([], self.patience)

    def shrink(self, most_trials: int = LARGEST_CUTOFF, *, patient: bool = True) -> None:
        """Try to drop a block of groups, twice as long after a success and half as long after a failure.

        A single group whose trial runs out of patience stays or, if `patient`, waits for a later round,
        which has four times as much. One without which the rest is too large to solve stays too.
        """
        waiting: list[int] = []
        size = 1 if self.is_from_conflict else len(self.core)
        for trial in range(most_trials):
            if self.is_minimal or self.stopped or (trial and not waiting and not patient):
                return
            if not waiting:
                open_groups = (group for group in self.core if group not in self.needed)
                waiting = [group for group in open_groups if self.refused.get(group) != len(self.core)]
                if not waiting:
                    return
                self.patience *= 4 if trial else 1
            size = min(size, len(waiting))
            block = waiting[-size:]
            dropped = set(block)
            try:
                status = self._try([group for group in self.core if group not in dropped], self.patience)
            except UnsupportedError:
                status = Status.UNKNOWN
                if len(block) == 1:
                    self.refused[block[0]] = len(self.core)
            if status == Status.UNSATISFIABLE:
                left = set(self.core)
                waiting, size = [group for group in waiting if group in left], 2 * size
                continue
            broken = (
                [group for group in block if self._is_broken(group)] if status != Status.UNKNOWN else block
            )
            if not broken:
                raise RuntimeError("a fault in mabsolve refuted constraints that have a solution")
            if len(broken) == 1:
                waiting.remove(broken[0])
                self.needed.update(broken if status != Status.UNKNOWN else ())
            else:
                # One of the broken groups is needed, so they go to the end of the line.
                suspects = set(broken)
                waiting = [*broken, *(group for group in waiting if group not in suspects)]
                size = max(size // 2, 1)

    def _is_broken(self, group: int) -> bool:
        assert self.values is not None
        try:
            return not all(constraint.holds(self.values) for constraint in self.groups[group].constraints)
        except OverflowError:  # The groups that bound these values are broken, so the caller goes on halving.
            return True

    def _spend(self, answer: Answer) -> None:
        self.limits = self.limits.less(answer.result.runs)
        left = self.limits.most_conflicts, self.limits.most_work, self.monitor.seconds_left()
        self.stopped |= answer.is_stopped or min(left) <= 0 or bool(self.monitor.stop and self.monitor.stop())

    def _try(self, groups: list[int], patience: int) -> Status:
        """If they have no solution, `core` becomes some of them."""
        if self.owns_asker:
            self.asker.keep_only([self.groups[group] for group in self.core])
        options = replace(self.options_left, conflict_limit=min(patience, self.limits.most_conflicts))
        answer = self.asker.ask([self.groups[group] for group in groups], options, stop=self.monitor.stop)
        self._spend(answer)
        self.values = answer.values
        if answer.core is not None:
            self.core, self.is_from_conflict = [groups[k] for k in answer.core], answer.is_from_conflict
            self.allow_for(answer.result.conflicts)
            if not self.asker.learns and not self.stopped:
                self.refine(answer.result.work)
        return answer.result.status
