"""The job server: a process that imports the solver once and forks for each job.

It has a session of its own, so it outlives a killed campaign just long enough to kill the job.
"""

import os
import shutil
import signal
import socket
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path

from mabsolve.experiments.jobs.builtin import run_builtin
from mabsolve.experiments.jobs.external import run_external
from mabsolve.experiments.jobs.supervisor import Supervisor


def serve(descriptor: int, folder: Path) -> None:
    server = os.getpid()

    def hang_up(number: int, frame: object) -> None:
        # Not an exception, which could strike in the middle of killing a job and leave it running.
        if os.getpid() == server:  # A child that was just forked has this handler too.
            with suppress(OSError), socket.socket(fileno=os.dup(descriptor)) as line:
                line.shutdown(socket.SHUT_RDWR)

    signal.signal(signal.SIGTERM, hang_up)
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
