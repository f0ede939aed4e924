"""The messages between workers, and their channel. Each channel keeps its messages in order."""

import pickle
import socket
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from mabsolve.records.result import Cost, Run

_HEADER = 8


class Found(NamedTuple):
    """A solution that its worker has checked. It is sent before anything that was deduced from its cost."""

    values: list[int]
    cost: Cost | None


class News(NamedTuple):
    """A worker's progress. Its facts and clauses hold in every solution better than the last one found."""

    runs: list[Run]
    bound: int | None
    facts: list[Any]
    clauses: list[Any]


class Ended(NamedTuple):
    complete: bool
    policy_state: dict[str, Any] | None


class Failed(NamedTuple):
    pickled_error: bytes


class Workers(NamedTuple):
    """The numbers of the workers that are still running."""

    numbers: list[int]


def framed(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(body).to_bytes(_HEADER, "little") + body


class Channel:
    """One end of a pair of sockets. Only `send` waits, so the end that never calls it cannot deadlock."""

    def __init__(self, end: socket.socket) -> None:
        self.end = end
        end.setblocking(False)  # macOS ignores MSG_DONTWAIT in a send.
        self.incoming, self.outgoing = bytearray(), bytearray()
        self.is_open = True

    def send(self, message: object) -> None:
        self.end.setblocking(True)
        try:
            self.end.sendall(framed(message))
        finally:
            self.end.setblocking(False)

    def flush(self) -> None:
        """Send as much of `outgoing` as fits now."""
        try:
            del self.outgoing[: self.end.send(self.outgoing, getattr(socket, "MSG_NOSIGNAL", 0))]
        except BlockingIOError:
            pass
        except OSError:
            self.outgoing.clear()

    def received(self) -> Iterator[tuple[Any, bytes]]:
        """Yield each whole message that has arrived, with its frame."""
        with suppress(BlockingIOError):
            try:
                while chunk := self.end.recv(1 << 18):
                    self.incoming += chunk
            except ConnectionError:
                pass
            self.is_open = False
        while len(self.incoming) >= (size := _HEADER + int.from_bytes(self.incoming[:_HEADER], "little")):
            frame = bytes(self.incoming[:size])
            del self.incoming[:size]
            yield pickle.loads(frame[_HEADER:]), frame
