"""A job of one of our own strategies. Its time covers reading, and not the start of Python."""

import gc
import pickle
import pkgutil
import random
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import mabsolve
from mabsolve.experiments.jobs.job import Job
from mabsolve.experiments.jobs.supervisor import Supervisor
from mabsolve.experiments.storage.details import pack
from mabsolve.experiments.storage.records import Answer, Goal, Outcome
from mabsolve.model import InputError, Problem, UnsupportedError
from mabsolve.records.result import Status


def run_builtin(job: Job, file: Path, supervisor: Supervisor) -> Answer:
    # Written as soon as it is known, since the job may not live to return it.
    goal_file = supervisor.folder / "goal"
    goal_file.write_text("")
    attempt = partial(_attempt, job, file, goal_file)
    answer, ending = supervisor.call(attempt, job.limits, job.grace, prepare=_import_solver)
    if ending.out_of_memory:
        answer = Answer(Outcome.MEMORY_OUT)
    elif answer is None and ending.timed_out:
        answer = Answer(Outcome.TIMEOUT, message="killed, as it did not stop at the limit")
    elif answer is None:
        answer = Answer(Outcome.CRASH, message=ending.describe())
    goal = goal_file.read_text()
    return replace(
        answer,
        goal=Goal(goal) if goal else None,
        seconds=answer.seconds or ending.seconds,
        peak_megabytes=ending.peak_megabytes,
    )


@cache
def _import_solver() -> None:
    """Pay for the imports outside any job's time. A server that forks pays once."""
    import_module("cloudpickle")
    import_module("mabsolve.solving")
    # A plain solve loads these piecemeal, as it meets each kind of constraint.
    for package in map(import_module, ("mabsolve.formats", "mabsolve.lowering", "mabsolve.heuristics")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            with suppress(ImportError):  # It is for the jobs that need it to fail.
                import_module(module.name)
    # Collections then leave the server's objects alone, and their pages stay shared.
    gc.freeze()


def _attempt(job: Job, file: Path, goal_file: Path) -> Answer:
    try:
        return _solve(job, file, goal_file, time.monotonic())
    except UnsupportedError as error:
        return Answer(Outcome.UNSUPPORTED, message=str(error))
    except InputError as error:
        return Answer(Outcome.BAD_INPUT, message=str(error))
    except MemoryError:
        return Answer(Outcome.MEMORY_OUT, message="the system refused memory")
    except Exception as error:
        summary = traceback.format_exception_only(error)[-1]
        return Answer(Outcome.CRASH, message=f"{summary}{traceback.format_exc(limit=-8)}".strip())


def _solve(job: Job, file: Path, goal_file: Path, start: float) -> Answer:
    assert isinstance(job.strategy, bytes)
    random.seed(job.seed)  # For users' classes that draw from the global generator.
    problem: Problem = mabsolve.read(file) if job.file_name else pickle.loads(file.read_bytes())
    goal = Goal.SATISFY
    if problem.objective is not None:
        goal = Goal.MINIMIZE if problem.objective.minimize else Goal.MAXIMIZE
    goal_file.write_text(goal)
    strategy = pickle.loads(job.strategy)
    remaining = start + job.limits.seconds - time.monotonic()
    if remaining <= 0:
        return Answer(Outcome.TIMEOUT, message="reading took all the time")
    result = mabsolve.solve(
        problem,
        strategy,
        time_limit=remaining,
        conflict_limit=job.conflict_limit,
        work_limit=job.work_limit,
        hint=job.hint,
        seed=job.seed,
        workers=job.workers,
    )
    seconds = time.monotonic() - start
    outcome, message = Outcome.TIMEOUT, ""
    if seconds <= job.limits.seconds:
        # The last run may pass the limit before it is stopped, and an answer after a limit does not count.
        if is_final(result.status, goal) and result.work <= (job.work_limit or result.work):
            outcome = Outcome.SOLVED
        elif job.work_limit and result.work >= job.work_limit:
            outcome, message = Outcome.GAVE_UP, "it reached the work limit"
        elif job.conflict_limit and result.conflicts >= job.conflict_limit:
            outcome, message = Outcome.GAVE_UP, "it reached the conflict limit"
    return Answer(
        outcome,
        status=result.status,
        objective=result.objective,
        checked=None if result.solution is None else True,
        seconds=seconds,
        runs=len(result.runs),
        conflicts=result.conflicts,
        decisions=result.decisions,
        message=message,
        details=pack(result),
    )


def is_final(status: Status, goal: Goal) -> bool:
    """Whether the status leaves nothing to search for."""
    return goal is Goal.SATISFY if status is Status.SATISFIABLE else status is not Status.UNKNOWN
