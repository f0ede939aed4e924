"""The job server: a process without threads of the user's, which starts and watches each job.

It has a session of its own, so it outlives a killed campaign just long enough to kill the job.
"""

import os
import shutil
import signal
import socket
from contextlib import suppress
from dataclasses import replace

from mabsolve._support.channels import Channel
from mabsolve.experiments.jobs.builtin import run_builtin
from mabsolve.experiments.jobs.external import run_external
from mabsolve.experiments.jobs.supervisor import Supervisor


def serve(end: socket.socket) -> None:
    """The first message is its folder, and each later one a job with its file."""
    server, channel = os.getpid(), Channel(end)

    def hang_up(number: int, frame: object) -> None:
        # Not an exception, which could strike in the middle of killing a job and leave it running.
        if os.getpid() == server:  # A child that was just forked has this handler too.
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    signal.signal(signal.SIGTERM, hang_up)
    with suppress(EOFError, ConnectionError):
        supervisor = Supervisor(channel.receive(), channel)
        try:
            while True:
                job, file = channel.receive()
                run = run_builtin if isinstance(job.strategy, bytes) else run_external
                channel.send(replace(run(job, file, supervisor), host=socket.gethostname()))
        finally:
            shutil.rmtree(supervisor.folder, ignore_errors=True)
