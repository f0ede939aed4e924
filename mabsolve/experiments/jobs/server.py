"""The job server: a process that imports the solver once and forks for each job.

It has a session of its own, so it outlives a killed campaign just long enough to kill the job.
"""

import shutil
import signal
import socket
import sys
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path

from mabsolve.experiments.jobs.builtin import run_builtin
from mabsolve.experiments.jobs.external import run_external
from mabsolve.experiments.jobs.supervisor import Supervisor


def serve(descriptor: int, folder: Path) -> None:
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit("the job server received SIGTERM"))
    connection = Connection(descriptor)
    supervisor = Supervisor(folder, descriptor)
    try:
        with suppress(EOFError, ConnectionError):
            while True:
                job, file = connection.recv()
                run = run_builtin if isinstance(job.strategy, bytes) else run_external
                connection.send(replace(run(job, file, supervisor), host=socket.gethostname()))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
