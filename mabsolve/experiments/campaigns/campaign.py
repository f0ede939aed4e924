"""A campaign: instances × strategies × seeds, less what the store already holds."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from mabsolve import __version__
from mabsolve._support.validation import require_integer, require_number, warn_caller, whole_work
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
from mabsolve.search.parallel import require_start_method, require_workers

DEFAULT_SECONDS, SECONDS_FOR_WORK = 60.0, 30.0
"""The default time limit, and what it gains for each 1e9 of a work limit, which is to come first."""


class ContradictionWarning(UserWarning):
    """`compare` issues this when the checker, or the answer of another job, refutes a job's answer."""


class Task(NamedTuple):
    instance: Instance
    competitor: Competitor
    seed: int
    hint: dict[str, int | str] | None = None
    """It is no part of the job's key, so the competitor and the rest of the key must determine it."""


class Campaign:
    """The limits, the seeds, the store and the machines that jobs share. `compare` explains the arguments."""

    def __init__(
        self,
        *,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        conflict_limit: int | None = None,
        work_limit: float | None = None,
        seeds: int | Iterable[int] = 1,
        jobs: int | None = None,
        store: str | os.PathLike[str] | None = None,
        scheduler: object = None,
        retry_failed: bool = False,
        progress: bool = True,
    ) -> None:
        require_start_method()
        self.work_limit = None if work_limit is None else whole_work("work_limit", work_limit, 1)
        if time_limit is None:
            time_limit = DEFAULT_SECONDS + SECONDS_FOR_WORK * (self.work_limit or 0) / 1e9
        self.limits = _limits(time_limit, memory_limit)
        self.conflict_limit = None if conflict_limit is None else _integer("conflict_limit", conflict_limit)
        self.at_once = None if jobs is None else _integer("jobs", jobs)
        self.seeds = _seeds(seeds)
        self.path, self.scheduler, self.retry_failed, self.progress = store, scheduler, retry_failed, progress

    @cached_property
    def store(self) -> Store:
        """Opened late, so that a bad request leaves no file."""
        return Store(self.path, create=True)

    def compare(
        self, instances: list[Instance], competitors: list[Competitor], *, trust_unchecked: bool = False
    ) -> Comparison:
        self._check_commands(competitors, instances)
        # Competitors take turns, so that an unfinished campaign is fair, and so is a machine that slows down.
        tasks = [Task(i, c, seed) for seed in self.seeds for i in instances for c in competitors]
        return self.run(tasks, trust_unchecked=trust_unchecked)

    def run(self, tasks: list[Task], *, trust_unchecked: bool = False) -> Comparison:
        """Run the tasks that the store lacks, and warn of wrong answers."""
        repeated = {Outcome.LOST, *(FAILURES if self.retry_failed else ())}
        done = {job.key for job in self.store.jobs() if job.outcome not in repeated}
        self._run_all([task for task in tasks if self._key(task) not in done], len(tasks))
        order = {self._key(task): position for position, task in enumerate(tasks)}
        stored = self.store.jobs()
        ours = sorted((job for job in stored if job.key in order), key=lambda job: order[job.key])
        comparison = Comparison(ours, stored, self.store, trust_unchecked=trust_unchecked)
        for contradiction in comparison.contradictions:
            warn_caller(str(contradiction), ContradictionWarning)
        return comparison

    def _key(self, task: Task) -> JobKey:
        contest = task.instance.name, task.instance.hash, task.competitor.name, task.competitor.hash
        return JobKey(*contest, task.seed, self.limits, self.conflict_limit, self.work_limit)

    def _job(self, task: Task, content: bytes) -> Job:
        return Job(
            file_name=task.instance.file.name if task.instance.file else None,
            content=content,
            strategy=task.competitor.strategy,
            seed=task.seed,
            limits=self.limits,
            grace=GRACE_SECONDS,
            version=__version__,
            conflict_limit=self.conflict_limit,
            workers=task.competitor.workers,
            work_limit=self.work_limit,
            hint=task.hint,
        )

    def _run_all(self, tasks: list[Task], total: int) -> None:
        with ExitStack() as stack:
            on_cluster = self.scheduler is not None and tasks
            client = stack.enter_context(connect(self.scheduler)) if on_cluster else None
            advance = stack.enter_context(show_progress(total - len(tasks), total)) if self.progress else None

            def record(task: Task, answer: Answer) -> None:
                path = str(task.instance.file or "")
                self.store.add([Entry(self._key(task), path, task.competitor.settings, answer)])
                if advance:
                    advance(answer.outcome)

            jobs = ((task, self._job(task, content)) for task, content in _contents(tasks, record))
            at_once = self.at_once
            answers = (
                run_locally(jobs, at_once or 1) if client is None else run_on_cluster(jobs, client, at_once)
            )
            for task, answer in stack.enter_context(closing(answers)):
                record(task, answer)

    def _check_commands(self, competitors: list[Competitor], instances: list[Instance]) -> None:
        in_memory = next((instance for instance in instances if instance.file is None), None)
        for competitor in competitors:
            if not competitor.command:
                continue
            if self.conflict_limit or self.work_limit:
                cause = f"another solver cannot take a {'conflict' if self.conflict_limit else 'work'} limit"
            elif in_memory:
                cause = f"another solver needs a file, and {in_memory.name} is a problem in memory"
            elif self.scheduler is None and not shutil.which(competitor.command[0]):
                cause = f"no program {competitor.command[0]!r} was found"
            else:
                continue
            raise InputError(f"strategy {competitor.name!r}: {cause}")


def compare(
    instances: Instances,
    strategies: object,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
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
        time_limit: Wall-clock seconds for each job. By default 60, and 30 more for each 1e9 of `work_limit`.
        memory_limit: Resident megabytes for each job.
        conflict_limit: Conflicts for each job. The time limit holds too.
        work_limit: Work for each job. The results are then scored in work, the same on any machine.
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
    campaign = Campaign(
        time_limit=time_limit,
        memory_limit=memory_limit,
        conflict_limit=conflict_limit,
        work_limit=work_limit,
        seeds=seeds,
        jobs=jobs,
        store=store,
        scheduler=scheduler,
        retry_failed=retry_failed,
        progress=progress,
    )
    require_workers(workers)
    competitors = [one.with_workers(int(workers)) for one in collect_competitors(strategies)]
    return campaign.compare(collect_instances(instances), competitors, trust_unchecked=trust_unchecked)


def _contents(tasks: list[Task], record: Callable[[Task, Answer], None]) -> Iterator[tuple[Task, bytes]]:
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
                yield task, content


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
