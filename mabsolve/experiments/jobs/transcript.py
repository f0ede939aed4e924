"""The `s`, `o` and `v` lines of another solver, read as they arrive."""

import re
from collections import deque

from mabsolve.search.result import Improvement, Status

_COLOUR = re.compile(rb"\x1b\[[0-9;]*[A-Za-z]")
_LINE = re.compile(rb"^([sov])[ \t]+(.*)", re.MULTILINE)
_INTEGER = re.compile(rb"[-+]?\d{1,1000}(?!\S)")
_STATUSES = {status.split()[0].encode(): status for status in Status}

# A solver that floods its output must not exhaust the server's memory.
_MAX_BYTES = 2**27
_MAX_IMPROVEMENTS = 100_000


class Transcript:
    def __init__(self) -> None:
        self.status: Status | None = None
        self.unsupported = False
        self.improvements: deque[Improvement] = deque(maxlen=_MAX_IMPROVEMENTS)
        self._line = bytearray()
        self._values = bytearray()
        self._instantiation = b""

    def feed(self, chunk: bytes, elapsed: float) -> None:
        whole, newline, rest = chunk.rpartition(b"\n")
        if newline:
            for kind, text in _LINE.findall(_COLOUR.sub(b"", bytes(self._line) + whole)):
                self._read_line(kind, text.strip(), elapsed)
            self._line.clear()
        if len(self._line) < _MAX_BYTES:
            self._line += rest

    def finish(self, elapsed: float, *, killed: bool) -> None:
        """Read a last line that has no newline, unless it is a number that a signal may have cut short."""
        if not (killed and _COLOUR.sub(b"", self._line).startswith(b"o")):
            self.feed(b"\n", elapsed)

    def solution(self) -> str | None:
        """Return the `v` lines of the last solution that was printed in full."""
        cut_short = b"<instantiation" in self._values
        lines = self._instantiation or (b"" if cut_short else self._values)
        return lines.decode(errors="replace") or None

    def _read_line(self, kind: bytes, text: bytes, elapsed: float) -> None:
        if kind == b"s":
            word = text.partition(b" ")[0]
            self.unsupported |= word == b"UNSUPPORTED"
            self.status = _STATUSES.get(word, self.status)
        elif kind == b"o":
            if number := _INTEGER.match(text):
                self.improvements.append(Improvement(elapsed, int(number[0])))
        elif len(self._values) < _MAX_BYTES:
            if b"<instantiation" in text:
                self._values.clear()
            self._values += b"v %s\n" % text
            if b"</instantiation>" in text:
                self._instantiation = bytes(self._values)
                self._values.clear()
