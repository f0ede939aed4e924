"""What a job prints, and how much memory it takes."""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread

import psutil

MEMORY_PERIOD = 0.02
_FAMILY_PERIOD = 0.25  # Finding descendants reads the whole process table.
_TAIL_BYTES = 2000
_MOST_CHUNKS = 16
_MEGABYTE = 2**20

OnOutput = Callable[[bytes, float], None]


class Pipes:
    """A child's standard output and error. Only their ends are kept, however much it prints.

    Threads read them, since Windows cannot wait for a pipe with a timeout.
    """

    def __init__(self) -> None:
        (self._output, self.child_output), (errors, self.child_errors) = os.pipe(), os.pipe()
        self.open = [self._output, errors]
        self._tails = {errors: b"", self._output: b""}
        self._chunks: Queue[tuple[int, bytes, float]] = Queue(_MOST_CHUNKS)
        self._readers = [Thread(target=self._read, args=(pipe,), daemon=True) for pipe in self.open]

    def listen(self, on_output: OnOutput = lambda chunk, time: None) -> None:
        """Once the child has its ends. `on_output` gets each chunk, with its `time.monotonic()`."""
        self._on_output = on_output
        os.close(self.child_output)
        os.close(self.child_errors)
        for reader in self._readers:
            reader.start()

    def take(self, seconds: float) -> None:
        """Wait this long at most for one chunk, or for the end of a pipe."""
        with suppress(Empty):
            pipe, chunk, arrived = self._chunks.get(timeout=seconds)
            self._tails[pipe] = (self._tails[pipe] + chunk)[-_TAIL_BYTES:]
            if not chunk:
                self.open.remove(pipe)
            elif pipe == self._output:
                self._on_output(chunk, arrived)

    def drain(self, seconds: float) -> None:
        """Once the writers are dead. Outside Linux one may have escaped, and is waited for this long."""
        deadline = time.monotonic() + seconds
        while self.open and time.monotonic() < deadline:
            self.take(MEMORY_PERIOD)
        for reader in () if self.open else self._readers:
            reader.join()

    def last_words(self) -> str:
        return next(filter(None, map(bytes.strip, self._tails.values())), b"").decode(errors="replace")

    def _read(self, pipe: int) -> None:
        with open(pipe, "rb", buffering=0) as stream:
            while chunk := stream.read(2**16):
                self._chunks.put((pipe, chunk, time.monotonic()))
        self._chunks.put((pipe, b"", time.monotonic()))


class MemoryGauge:
    """The peak of a job's resident memory, summed over its processes.

    A limit on address space would stop a JVM from starting: it reserves gigabytes that it never touches.
    """

    def __init__(self) -> None:
        self.peak = 0.0
        self._family: list[psutil.Process] = []
        # Until it execs, the child has the size of this process.
        self._next_reading = self._next_census = time.monotonic() + MEMORY_PERIOD

    def read(self, now: float) -> float:
        if now < self._next_reading:
            return self.peak
        self._next_reading = now + MEMORY_PERIOD / 2
        if now >= self._next_census:
            self._next_census = now + _FAMILY_PERIOD
            self._family = psutil.Process().children(recursive=True)
        resident = 0
        for process in self._family:
            with suppress(psutil.Error):
                resident += process.memory_info().rss
        self.peak = max(self.peak, resident / _MEGABYTE)
        return self.peak

    def take_maxrss(self, maxrss: int) -> None:
        """The system's own figure sees a peak between two readings, but starts from this process's size."""
        if sys.platform != "win32":
            import resource

            if maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
                self.peak = max(self.peak, maxrss * (1 if sys.platform == "darwin" else 1024) / _MEGABYTE)
