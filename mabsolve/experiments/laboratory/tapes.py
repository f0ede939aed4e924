"""What one arm did when it was recorded on one instance with one seed."""

from typing import Any, NamedTuple

from mabsolve.experiments.storage.records import Goal, JobRecord
from mabsolve.policies import Features, Structure
from mabsolve.records.result import Result, Run, Status


class Take(NamedTuple):
    """One of the arm's own runs, with what the arm itself contributed in it."""

    run: Run
    spent: int
    """The arm's work up to the end of this run."""
    found: Any
    """The cost of the better solution that it found, or None."""
    proved: int | None
    """The latest bound that one of the arm's own runs proved."""
    root_progress: float
    ready_at: int
    """If the arm slept before this run and no solution woke it: the work of the whole solve when it woke."""
    needs_solution: bool
    """Whether the arm slept until the first solution."""


class Tape(NamedTuple):
    takes: list[Take]
    ending: Status | None
    """The answer, if the arm's own run closed the problem, or none was needed."""
    cost: Any
    """The best one at the end."""
    sleeps_at_end: bool
    features: Features
    structure: Structure
    first_bound: int | None
    """All three as they were before the first run."""

    @property
    def work(self) -> int:
        return self.takes[-1].spent if self.takes else 0


class Tapes(NamedTuple):
    """All that was recorded on one instance with one seed. The lists have an entry for each arm."""

    jobs: list[JobRecord]
    """Those of the cold tapes."""
    cold: list[Tape]
    warm: list[Tape | None]
    """Of an optimisation: each arm again, started from the best solution of the cold tapes."""
    warm_cost: Any

    @property
    def goal(self) -> Goal | None:
        return self.jobs[0].goal


def tape_of(result: Result, arms: range) -> Tape:
    """Take the runs of these arms from a solve under `Favouring`."""
    assert result.policy_state is not None
    state = result.policy_state["policies"][0]["state"]
    changes = dict(state["root_progress"])
    takes: list[Take] = []
    spent = total = 0
    proved, progress, before = None, 0.0, None
    for run in result.runs:
        progress = changes.get(run.number + 1, progress)
        if run.arm in arms:
            spent += run.work
            proved = run.bound if before is None or run.bound != before.bound else proved
            has_slept = before is not None and before.arm not in arms
            woken = has_slept and _found_the_first(before)
            found = run.objective if run.objective != run.objective_before else None
            takes.append(Take(run, spent, found, proved, progress, total * (has_slept and not woken), woken))
        total, before = total + run.work, run
    is_last = before is None or before.arm in arms
    is_closed = result.complete or (result.status is Status.SATISFIABLE and result.objective is None)
    ending = result.status if is_closed and is_last else None
    features = Features(**state["features"])._replace(root_progress=0.0)
    return Tape(
        takes,
        ending,
        result.objective,
        not is_last,
        features,
        Structure(**state["structure"]),
        state["bound"],
    )


def _found_the_first(run: Run | None) -> bool:
    return run is not None and run.objective_before is None and run.objective is not None
