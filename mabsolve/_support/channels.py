"""Messages between two processes, in order, over a pair of sockets."""

import pickle
import socket
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

_HEADER, _CHUNK = 8, 1 << 18


def framed(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(body).to_bytes(_HEADER, "little") + body


class Channel:
    """One end. Only `send` and `receive` wait, so an end that calls neither cannot deadlock."""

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

    def receive(self, seconds: float | None = None) -> Any:
        """Return the next message, or None if nothing arrives for this long. Raise EOFError at the end."""
        self.end.settimeout(seconds)
        try:
            while not (frame := self._next_frame()):
                if not (chunk := self.end.recv(_CHUNK)):
                    raise EOFError
                self.incoming += chunk
        except (TimeoutError, BlockingIOError):
            return None
        except ConnectionError:
            raise EOFError from None
        finally:
            self.end.setblocking(False)
        return pickle.loads(frame[_HEADER:])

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
                while chunk := self.end.recv(_CHUNK):
                    self.incoming += chunk
            except ConnectionError:
                pass
            self.is_open = False
        while frame := self._next_frame():
            yield pickle.loads(frame[_HEADER:]), frame

    def _next_frame(self) -> bytes:
        size = _HEADER + int.from_bytes(self.incoming[:_HEADER], "little")
        if len(self.incoming) < size:
            return b""
        frame = bytes(self.incoming[:size])
        del self.incoming[:size]
        return frame
