"""The campaign's end of the job servers."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mabsolve import __version__
from mabsolve._support.channels import Channel
from mabsolve._support.processes import spawn
from mabsolve.experiments.jobs.groups import kill_abandoned
from mabsolve.experiments.jobs.job import Job
from mabsolve.experiments.jobs.server import serve
from mabsolve.experiments.storage.records import Answer, Outcome

_CANCEL_PERIOD = 0.1


class RunnerPool:
    """Runs a job for each thread that asks, and keeps the servers for the next jobs."""

    def __init__(self) -> None:
        self._idle: list[_Runner] = []

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Answer:
        if job.version != __version__:
            return _lost(f"this machine has mabsolve {__version__}, and the campaign {job.version}")
        try:
            runner = self._idle.pop()
        except IndexError:
            runner = _Runner()
        answer = None
        try:
            answer = runner.run(job, cancelled)
        except (EOFError, OSError) as error:
            return _lost(f"the job server ended: {runner.complaint() or repr(error)}")
        finally:
            if answer is None:
                runner.close()
            else:
                self._idle.append(runner)
        return answer or _lost("cancelled")

    def close(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle.pop().close()


class _Runner:
    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="mabsolve-job-"))
        ours, theirs = socket.socketpair()
        self._channel, self._log = Channel(ours), tempfile.TemporaryFile()
        # A new interpreter, since a notebook or a Dask worker has threads and cannot safely fork.
        with theirs:
            streams = {"stdout": subprocess.DEVNULL, "stderr": self._log}
            self._server = spawn(serve, theirs, start_new_session=True, **streams)
        with suppress(OSError):
            self._channel.send(self._folder)

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Answer | None:
        place = self._folder / "instance"
        place.mkdir()
        file = place / (job.file_name or "problem")
        # Through a file, so that the instance's size never adds to the server's, which every job inherits.
        file.write_bytes(job.content)
        self._channel.send((replace(job, content=b""), file))
        while (message := self._channel.receive(_CANCEL_PERIOD)) is None:
            if cancelled():
                return None
        answer: Answer = message
        shutil.rmtree(place, ignore_errors=True)
        return replace(answer, message=answer.message.replace(f"{place}{os.sep}", ""))

    def complaint(self) -> str:
        self._log.seek(0)
        return self._log.read()[-2000:].decode(errors="replace").strip()

    def close(self) -> None:
        self._channel.end.close()
        self._server.kill(gently=True)
        self._server.wait()
        kill_abandoned(self._folder)
        self._log.close()
        shutil.rmtree(self._folder, ignore_errors=True)


def _lost(message: str) -> Answer:
    return Answer(Outcome.LOST, message=message, host=socket.gethostname())
