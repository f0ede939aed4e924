"""Runs jobs on this machine."""

import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeVar

from mabsolve.experiments.jobs.job import Job
from mabsolve.experiments.jobs.runner import RunnerPool
from mabsolve.experiments.storage.records import Answer

Tag = TypeVar("Tag")


def run_locally(jobs: Iterator[tuple[Tag, Job]], at_once: int) -> Generator[tuple[Tag, Answer], None, None]:
    """Yield answers as they come. Closing the generator kills the jobs that are running."""
    runners, closing = RunnerPool(), threading.Event()
    running: dict[Future[Answer], Tag] = {}
    threads = ThreadPoolExecutor(at_once)
    try:
        while True:
            for tag, job in islice(jobs, at_once - len(running)):
                running[threads.submit(runners.run, job, closing.is_set)] = tag
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        closing.set()
        threads.shutdown()
        runners.close()
