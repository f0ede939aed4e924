"""The process of a worker, from its start to its exit."""

import gc
import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, NoReturn

from mabsolve._support.channels import Channel, framed
from mabsolve._support.garbage import no_garbage_collection
from mabsolve._support.processes import (
    Child,
    die_with_parent,
    flush_output,
    fork,
    portable,
    should_fork,
    spawn,
)
from mabsolve.model import UnsupportedError
from mabsolve.search.imports import import_what_runs_need
from mabsolve.search.parallel.messages import Briefing, Failed
from mabsolve.search.parallel.worker import Worker

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGXCPU", "SIGBREAK") if hasattr(signal, name)]
SECONDS_TO_FLUSH = 0.3


class Launched(NamedTuple):
    process: Child
    channel: Channel
    lifeline: socket.socket
    """A byte on it asks the worker to stop. When it closes, the worker exits at once."""

    def ask_to_stop(self) -> None:
        with suppress(OSError):
            self.lifeline.send(b".", getattr(socket, "MSG_NOSIGNAL", 0))


class Launcher:
    def __init__(self, briefing: Briefing, poll: Callable[[], None]) -> None:
        self.briefing = briefing
        self.pickled = None if should_fork() else _pickled(briefing, poll)
        if self.pickled is None:
            import_what_runs_need()

    def launch(self, number: int, others: Iterable[Launched]) -> Launched:
        """Call it within `signals_held`."""
        (ours, theirs), (lifeline, their_lifeline) = socket.socketpair(), socket.socketpair()
        channel = Channel(ours)
        with theirs, their_lifeline:
            if self.pickled is not None:
                channel.outgoing += framed((self.pickled, number, sys.getrecursionlimit()))
                return Launched(spawn(_begin_afresh, theirs, their_lifeline), channel, lifeline)
            if pid := fork():
                return Launched(Child(pid), channel, lifeline)
            parents_ends = [end for each in others for end in (each.channel.end, each.lifeline)]
            for end in ours, lifeline, *parents_ends:
                end.close()
            _become_worker(lambda: (self.briefing, number), Channel(theirs), their_lifeline)


@contextmanager
def signals_held() -> Iterator[None]:
    """A worker starts with them held too, until it has its own handlers."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, *STOP_SIGNALS})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _pickled(briefing: Briefing, poll: Callable[[], None]) -> bytes | None:
    """Return None if only a fork can take it along, as when the strategy holds a lock or an open file."""
    from mabsolve._support.pickling import pickled_with_code

    try:
        return pickled_with_code(briefing, poll)
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, RuntimeError) as error:
        if hasattr(os, "fork"):
            return None
        raise UnsupportedError(f"workers: the solve cannot be sent to another process: {error}") from error


def _begin_afresh(end: socket.socket, lifeline: socket.socket) -> NoReturn:
    # An exception's class that came by value must go back by value, to become the parent's own class again.
    from mabsolve._support.pickling import pickled_with_code

    channel = Channel(end)

    @no_garbage_collection()
    def read_briefing() -> tuple[Briefing, int]:
        pickled, number, recursion_limit = channel.receive()
        sys.setrecursionlimit(recursion_limit)
        briefing = pickle.loads(pickled)
        gc.freeze()
        return briefing, number

    _become_worker(read_briefing, channel, lifeline, pickled_with_code)


def _become_worker(
    read_briefing: Callable[[], tuple[Briefing, int]],
    channel: Channel,
    lifeline: socket.socket,
    dumps: Callable[[object], bytes] = pickle.dumps,
) -> NoReturn:
    """Work, and never return to the caller's code."""
    code = 1
    try:
        requests: list[object] = []
        die_with_parent()
        threading.Thread(target=_watch, args=(lifeline, requests), daemon=True).start()
        # Ctrl-C reaches the whole process group, and what it means is for the parent to say.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for number in STOP_SIGNALS:
            signal.signal(number, lambda number, _: requests.append(number))
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, *STOP_SIGNALS})
        try:
            Worker(*read_briefing(), channel, lambda: requests).work_until_done()
        except BaseException as error:
            channel.send(Failed(portable(error, dumps)))
        if sys.platform == "win32":
            # An exit there resets the connection, which discards what the parent has yet to read.
            with suppress(EOFError):
                while True:
                    channel.receive()
        # Another thread may have held a stream's lock at the fork. The timer then ends the wait.
        threading.Timer(SECONDS_TO_FLUSH, os._exit, (0,)).start()
        flush_output()
        code = 0
    finally:
        os._exit(code)


def _watch(lifeline: socket.socket, requests: list[object]) -> NoReturn:
    lifeline.setblocking(True)
    with suppress(OSError):
        while request := lifeline.recv(1):
            requests.append(request)
    os._exit(1)
