"""A campaign: instances × strategies × seeds, less what the store already holds."""

import os
import shutil
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import groupby
from typing import NamedTuple

from mabsolve import __version__
from mabsolve._support.validation import require_integer, require_number
from mabsolve.experiments.analysis.comparison import Comparison
from mabsolve.experiments.campaigns.cluster import connect, run_on_cluster
from mabsolve.experiments.campaigns.competitors import Competitor, collect_competitors
from mabsolve.experiments.campaigns.instances import UNREADABLE, Instance, Instances, collect_instances
from mabsolve.experiments.campaigns.local import run_locally
from mabsolve.experiments.campaigns.progress import show_progress
from mabsolve.experiments.jobs.job import GRACE_SECONDS, Job
from mabsolve.experiments.storage.records import FAILURES, Answer, JobKey, Limits, Outcome
from mabsolve.experiments.storage.store import Entry, Store
from mabsolve.model import InputError
from mabsolve.search.parallel import require_workers


class ContradictionWarning(UserWarning):
    """`compare` issues this when the checker, or the answer of another job, refutes a job's answer."""


class _Task(NamedTuple):
    instance: Instance
    competitor: Competitor
    seed: int
    limits: Limits
    conflict_limit: int | None

    @property
    def key(self) -> JobKey:
        contest = self.instance.name, self.instance.hash, self.competitor.name, self.competitor.hash
        return JobKey(*contest, self.seed, self.limits, self.conflict_limit)

    def job(self, content: bytes) -> Job:
        file_name = self.instance.file.name if self.instance.file else None
        work = file_name, content, self.competitor.strategy, self.seed
        return Job(
            *work, self.limits, GRACE_SECONDS, __version__, self.conflict_limit, self.competitor.workers
        )


def compare(
    instances: Instances,
    strategies: object,
    *,
    time_limit: float = 60.0,
    memory_limit: int | None = None,
    conflict_limit: int | None = None,
    seeds: int | Iterable[int] = 1,
    workers: int = 1,
    jobs: int | None = None,
    store: str | os.PathLike[str] | None = None,
    scheduler: object = None,
    retry_failed: bool = False,
    trust_unchecked: bool = False,
    progress: bool = True,
) -> Comparison:
    """Run every strategy on every instance with every seed, each job in a process of its own.

    Args:
        instances: Files, folders and `Problem`s, or a dict that names them.
        strategies: Names, `Bandit`s, heuristics, "FILE.py:OBJECT" and "NAME=COMMAND {file}" strings, or a
            dict that names them.
        time_limit: Wall-clock seconds for each job.
        memory_limit: Resident megabytes for each job.
        conflict_limit: Conflicts for each job. The time limit holds too.
        seeds: How many, from 0, or the seeds themselves.
        workers: Processes for each job of a strategy. With several, its name says how many.
        jobs: How many run at once. By default one here, or as many as the cluster takes.
        store: The SQLite file of the campaign. Jobs that it holds are not run again.
        scheduler: A Dask `Client`, a cluster, or a scheduler's address.
        retry_failed: Run again the jobs that crashed, ran out of memory or could not read their instance.
        trust_unchecked: Score another solver's claim even when there was no solution to check.
        progress: Show a progress bar.

    Warns with `ContradictionWarning` for each instance that has a wrong answer.
    """
    if not hasattr(os, "fork"):
        raise InputError("compare: campaigns need Linux or macOS; on Windows, use WSL")
    limits = _limits(time_limit, memory_limit)
    conflicts = None if conflict_limit is None else _integer("conflict_limit", conflict_limit)
    at_once = None if jobs is None else _integer("jobs", jobs)
    seed_list = _seeds(seeds)
    require_workers(workers)
    competitors = [one.with_workers(int(workers)) for one in collect_competitors(strategies)]
    problems = collect_instances(instances)
    _check_commands(competitors, problems, conflicts, here=scheduler is None)
    # Competitors take turns, so that an unfinished campaign is fair, and so is a machine that slows down.
    tasks = [
        _Task(i, c, seed, limits, conflicts) for seed in seed_list for i in problems for c in competitors
    ]

    database = Store(store, create=True)
    repeated = {Outcome.LOST, *(FAILURES if retry_failed else ())}
    done = {job.key for job in database.jobs() if job.outcome not in repeated}
    pending = [task for task in tasks if task.key not in done]
    _run(pending, len(tasks), database, scheduler, at_once, progress)

    order = {task.key: position for position, task in enumerate(tasks)}
    stored = database.jobs()
    ours = sorted((job for job in stored if job.key in order), key=lambda job: order[job.key])
    comparison = Comparison(ours, stored, database, trust_unchecked=trust_unchecked)
    for contradiction in comparison.contradictions:
        warnings.warn(str(contradiction), ContradictionWarning, stacklevel=2)
    return comparison


def _run(
    tasks: list[_Task], total: int, store: Store, scheduler: object, at_once: int | None, progress: bool
) -> None:
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler is not None and tasks else None
        advance = stack.enter_context(show_progress(total - len(tasks), total)) if progress else None

        def record(task: _Task, answer: Answer) -> None:
            store.add([Entry(task.key, str(task.instance.file or ""), task.competitor.settings, answer)])
            if advance:
                advance(answer.outcome)

        jobs = _jobs(tasks, record)
        answers = run_locally(jobs, at_once or 1) if client is None else run_on_cluster(jobs, client, at_once)
        for task, answer in stack.enter_context(closing(answers)):
            record(task, answer)


def _jobs(tasks: list[_Task], record: Callable[[_Task, Answer], None]) -> Iterator[tuple[_Task, Job]]:
    """Read each instance only when its turn comes, and record at once the tasks that cannot start."""
    for instance, group in groupby(tasks, lambda task: task.instance):
        content: bytes | Answer
        try:
            read = instance.content()
            content = Answer(Outcome.LOST, message="the file changed meanwhile") if read is None else read
        except OSError as error:
            # A file that could be hashed is not bad, only out of reach for now.
            outcome = Outcome.BAD_INPUT if instance.hash == UNREADABLE else Outcome.LOST
            content = Answer(outcome, message=f"{instance.file}: {error.strerror}")
        for task in group:
            if isinstance(content, Answer):
                record(task, content)
            else:
                yield task, task.job(content)


def _check_commands(
    competitors: list[Competitor], instances: list[Instance], conflict_limit: int | None, *, here: bool
) -> None:
    in_memory = next((instance for instance in instances if instance.file is None), None)
    for competitor in competitors:
        if competitor.command and conflict_limit:
            raise InputError(f"strategy {competitor.name!r}: another solver cannot take a conflict limit")
        if competitor.command and in_memory:
            cause = f"another solver needs a file, and {in_memory.name} is a problem in memory"
            raise InputError(f"strategy {competitor.name!r}: {cause}")
        if competitor.command and here and not shutil.which(competitor.command[0]):
            raise InputError(f"strategy {competitor.name!r}: no program {competitor.command[0]!r} was found")


def _limits(seconds: float, megabytes: int | None) -> Limits:
    require_number("time_limit", seconds, above=True)
    return Limits(float(seconds), None if megabytes is None else _integer("memory_limit", megabytes))


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        return list(range(_integer("seeds", seeds)))
    if distinct := list(dict.fromkeys(_integer("a seed", seed, low=0) for seed in seeds)):
        return distinct
    raise ValueError("seeds: there are none")


def _integer(name: str, value: int, low: int = 1) -> int:
    require_integer(name, value, low)
    return int(value)  # SQLite would store a NumPy integer as a blob.
