"""The `s`, `o` and `v` lines of another solver, or its FlatZinc output, read as they arrive."""

import re
from collections import deque

from mabsolve.records.result import Improvement, Status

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
            self._read_lines(_COLOUR.sub(b"", bytes(self._line) + whole), elapsed)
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

    def _read_lines(self, lines: bytes, elapsed: float) -> None:
        for kind, text in _LINE.findall(lines):
            self._read_line(kind, text.strip(), elapsed)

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


class FlatZincTranscript(Transcript):
    """Also reads the output of a FlatZinc solver, in which a line of dashes ends each solution."""

    def __init__(self) -> None:
        super().__init__()
        self._printed = bytearray()
        self._solution = b""

    def solution(self) -> str | None:
        return self._solution.decode(errors="replace") or super().solution()

    def _read_lines(self, lines: bytes, elapsed: float) -> None:
        for line in map(bytes.strip, lines.split(b"\n")):
            if line == b"----------":
                self.status, self._solution = Status.SATISFIABLE, bytes(self._printed) + line + b"\n"
                self._printed.clear()
            elif line == b"==========":
                self.status = Status.OPTIMUM
            elif line.startswith(b"====="):
                self.status = _STATUSES.get(line.strip(b"="), self.status)
            elif not re.match(rb"%|\w+\s*=", line) and _LINE.match(line):
                super()._read_lines(line, elapsed)
            elif len(self._printed) < _MAX_BYTES:
                self._printed += line + b"\n"
