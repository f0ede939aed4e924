"""Replays as the jobs of a campaign, so that a comparison scores them like any others."""

from collections.abc import Callable
from functools import partial
from itertools import count

from mabsolve.experiments.laboratory.casting import Cast
from mabsolve.experiments.laboratory.replay import Replay
from mabsolve.experiments.laboratory.tapes import Tape, Tapes
from mabsolve.experiments.storage.details import as_document
from mabsolve.experiments.storage.digest import attach, digest_of_document
from mabsolve.experiments.storage.records import JobRecord, Outcome
from mabsolve.experiments.storage.store import Results
from mabsolve.records.result import Result, Status


class ReplayedJobs:
    """It stands in for a store. A result is replayed again when it is asked for, as all would fill memory."""

    def __init__(self, recorded: Results) -> None:
        self.recorded = recorded
        self.solves: dict[int, Callable[[], Result]] = {}
        self.ids = count(-1, -1)
        """Those of stored jobs are positive."""

    def play(self, name: str, cast: Cast, tapes: Tapes) -> JobRecord:
        solve = partial(_solve, cast, tapes)
        result, pattern = solve(), tapes.jobs[0]
        job = pattern._replace(
            strategy=name,
            outcome=Outcome.GAVE_UP,
            status=result.status,
            objective=result.objective,
            checked=True if result.status in (Status.SATISFIABLE, Status.OPTIMUM) else None,
            seconds=result.seconds,
            peak_megabytes=None,
            runs=len(result.runs),
            conflicts=result.conflicts,
            decisions=result.decisions,
            message="replayed",
            settings="replayed",
            settings_hash=name,
            host="",
            id=next(self.ids),
        )
        attach(job, digest_of_document(job, as_document(result)))
        self.solves[job.id] = solve
        is_solved = result.complete and (job.work or 0) <= (job.work_limit or 0)
        return job._replace(outcome=Outcome.SOLVED) if is_solved else job

    def result(self, job: JobRecord) -> Result | None:
        return self.solves[job.id]() if job.id in self.solves else self.recorded.result(job)


def by_the_arm_alone(job: JobRecord, tape: Tape) -> JobRecord:
    """Take back a recorded job's answer if another arm gave it, while this one slept."""
    if job.outcome is Outcome.SOLVED and tape.ending is None:
        return job._replace(outcome=Outcome.GAVE_UP, message="another arm closed it while this one slept")
    return job


def _solve(cast: Cast, tapes: Tapes) -> Result:
    return Replay(cast, tapes, tapes.jobs[0].seed).solve(tapes.jobs[0].work_limit or 0)
