"""The campaign's end of the job servers."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from pathlib import Path

from mabsolve import __version__
from mabsolve.experiments.jobs.job import Job
from mabsolve.experiments.storage.records import Answer, Outcome

_CANCEL_PERIOD = 0.1
_START = """# mabsolve job server
import pathlib, sys
sys.path[:] = sys.argv[3:]
from mabsolve.experiments.jobs.server import serve
serve(int(sys.argv[1]), pathlib.Path(sys.argv[2]))
"""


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
        self._connection, theirs = Pipe()
        self._log = tempfile.TemporaryFile()
        # A new interpreter, since a notebook or a Dask worker has threads and cannot safely fork.
        with theirs:
            self._server = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(theirs.fileno()), self._folder, *sys.path],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                start_new_session=True,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            )

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Answer | None:
        place = self._folder / "instance"
        place.mkdir()
        file = place / (job.file_name or "problem")
        # Through a file, so that the instance's size never adds to the server's, which every job inherits.
        file.write_bytes(job.content)
        self._connection.send((replace(job, content=b""), file))
        while not self._connection.poll(_CANCEL_PERIOD):
            if cancelled():
                return None
        answer: Answer = self._connection.recv()
        shutil.rmtree(place, ignore_errors=True)
        return replace(answer, message=answer.message.replace(f"{place}{os.sep}", ""))

    def complaint(self) -> str:
        self._log.seek(0)
        return self._log.read()[-2000:].decode(errors="replace").strip()

    def close(self) -> None:
        from mabsolve.experiments.jobs.supervisor import GROUP_FILE, signal_group  # Imports only on POSIX.

        self._connection.close()
        self._server.terminate()
        self._server.wait()
        # The file is there only if the server was killed before it could kill its job.
        with suppress(FileNotFoundError, ValueError):
            signal_group(int((self._folder / GROUP_FILE).read_text()), signal.SIGKILL)
        self._log.close()
        shutil.rmtree(self._folder, ignore_errors=True)


def _lost(message: str) -> Answer:
    return Answer(Outcome.LOST, message=message, host=socket.gethostname())
