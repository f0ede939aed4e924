"""The model of a solve that a replay rests on: how recorded arms would have fared side by side.

The arms share the best cost and the proven bound. They share no clause, nogood or pruning.
"""

import operator
from itertools import count
from typing import Any

from mabsolve.experiments.laboratory.tapes import Take, Tape, Tapes
from mabsolve.experiments.storage.records import Goal
from mabsolve.records.result import Status

STALE_RUNS = 8
"""Past the end of its tape, an arm repeats so many of its last runs, without their gains."""


class Progress:
    """What the arms have achieved together."""

    def __init__(self, goal: Goal | None) -> None:
        self.beats = operator.gt if goal is Goal.MAXIMIZE else operator.lt
        self.cost: Any = None
        self.bound: int | None = None
        self.ending: Status | None = None
        self.work = 0
        self.root_progress = 0.0

    def is_better(self, cost: Any) -> bool:
        return cost is not None and (self.cost is None or self.beats(cost, self.cost))

    def take_cost(self, cost: Any) -> None:
        if self.is_better(cost):
            self.cost = cost

    def take_bound(self, bound: int | None) -> None:
        if bound is not None and (self.bound is None or self.beats(self.bound, bound)):
            self.bound = bound

    def take_ending(self, tape: Tape) -> None:
        self.take_cost(tape.cost)
        self.ending = tape.ending

    def settle(self) -> None:
        """Close the problem if the bound has met the cost."""
        if isinstance(self.cost, int) and self.bound is not None:
            if self.ending is not None or not self.beats(self.bound, self.cost):
                self.bound, self.ending = self.cost, Status.OPTIMUM
        elif self.ending is not None:
            self.bound = None


class _Head:
    """A place on one tape. Solutions can be reached sooner with help, but proofs take all their work."""

    def __init__(self, tape: Tape) -> None:
        self.tape, self.takes = tape, tape.takes
        self.position = 0
        """Of the next run. It skips ahead when other arms have found as much."""
        self.spent = self.paid = 0
        """The work that the arm was given, and how many of its takes that pays for."""

    @property
    def is_at_end(self) -> bool:
        return self.position >= len(self.takes)

    def skip_beaten(self, progress: Progress) -> None:
        """Go past the solutions that are no longer better. The arm goes on from the last of those."""
        for position in range(self.position, len(self.takes)):
            if (found := self.takes[position].found) is not None:
                if progress.is_better(found):
                    return
                self.position = position + 1

    def prove(self, work: int, progress: Progress) -> None:
        self.spent += work
        while self.paid < len(self.takes) and self.takes[self.paid].spent <= self.spent:
            self.paid += 1
        if self.paid:
            progress.take_bound(self.takes[self.paid - 1].proved)
            progress.root_progress = max(progress.root_progress, self.takes[self.paid - 1].root_progress)
        if self.tape.ending is not None and self.paid == len(self.takes):
            progress.take_ending(self.tape)


class RecordedArm:
    """It plays its cold tape. Once other arms have helped it to the cost of the warm one, it plays that."""

    def __init__(self, tapes: Tapes, arm: int) -> None:
        self.cold, self.warm_cost = _Head(tapes.cold[arm]), tapes.warm_cost
        self.warm = None if (warm := tapes.warm[arm]) is None else _Head(warm)
        self.head = self.cold
        self.stale = count()
        self.was_helped = False

    def hear(self, progress: Progress, *, is_own: bool) -> None:
        """A better solution was found. An arm that has had no help does just what it did alone."""
        self.was_helped |= not is_own
        if not self.was_helped:
            return
        if self.warm is not None and not progress.is_better(self.warm_cost):
            if (
                not self.warm.takes and self.warm.tape.ending is not None
            ):  # Propagating that cost was the proof.
                progress.take_ending(self.warm.tape)
            else:
                self.head = self.warm
        self.head.skip_beaten(progress)

    def is_awake(self, progress: Progress) -> bool:
        head = self.head
        if head.is_at_end:
            return bool(head.takes) and not head.tape.sleeps_at_end
        # It sleeps by the work that it has had, which skipping ahead does not add to.
        take = head.takes[min(head.paid, head.position)]
        return progress.work >= take.ready_at and (progress.cost is not None or not take.needs_solution)

    def play(self, progress: Progress) -> Take:
        head = self.head
        if head.is_at_end:
            last = head.takes[-STALE_RUNS:]
            take = last[next(self.stale) % len(last)]
        else:
            take = head.takes[head.position]
            head.position += 1
            progress.take_cost(take.found)
        progress.work += take.run.work
        head.prove(take.run.work, progress)
        if head is not self.cold:
            self.cold.prove(take.run.work, progress)
        return take
