"""Lists of tuples: the tables of extension constraints and the transitions of automata."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mabsolve.formats.source import CHUNK, quoted
from mabsolve.formats.xcsp3.literals import parse_integer
from mabsolve.model import STAR, InputError, UnsupportedError
from mabsolve.model.relations import Table, Transitions

_CELL = r"\s*+(?:[+-]?+[0-9]{1,18}+|\*)\s*+"
_PLAIN_TUPLES = re.compile(rf"(?:\s*+\({_CELL}(?:,{_CELL})*+\))*+\s*+".encode())
_TUPLE = re.compile(r"\s*+\(([^()]*+)\)")
_ALL_BUT_PUNCTUATION = bytes(byte for byte in range(256) if byte not in b"(,)")
_PUNCTUATION_TO_SPACES = bytes.maketrans(b"(,)", b"   ")

ValueReader = Callable[[str], int]


def split_tuples(text: str, arity: int) -> Iterator[list[str]]:
    """Yield the cells of each tuple of `(a,b)(c,d)`."""
    position = 0
    while match := _TUPLE.match(text, position):
        if "{" in match[1] or ".." in match[1]:
            raise UnsupportedError(
                f"hybrid and compressed tuples, such as {quoted(match[0])}, are not supported"
            )
        cells = list(map(str.strip, match[1].split(",")))
        if len(cells) != arity:
            raise InputError(
                f"the tuple {quoted(match[0])} has {len(cells)} values, but the arity is {arity}"
            )
        yield cells
        position = match.end()
    if text[position:].strip():
        raise InputError(f"expected a tuple of {arity} values, but found {quoted(text[position:])}")


def parse_table(text: str, columns: Sequence[ValueReader]) -> Table:
    """Read a table whose columns hold integers, or whatever their readers take, or `*`."""
    arity = len(columns)
    only_integers = all(column is parse_integer for column in columns)
    # A cell takes two characters at least, which bounds the allocation whatever the arity.
    cells = np.empty(min(text.count("(") * arity, len(text) // 2), dtype=np.int64)
    start = filled = 0
    while start < len(text):
        end = text.find(")", start + CHUNK) + 1 or len(text)
        piece = text[start:end]
        values = _plain_cells(piece, arity) if only_integers else None
        if values is None:
            values = _any_cells(piece, columns)
        cells[filled : filled + len(values)] = values
        start, filled = end, filled + len(values)
    return cells.reshape(-1, arity)


def _plain_cells(piece: str, arity: int) -> Table | None:
    """Read well-formed tuples of integers in a few passes of compiled code. Return None for anything else."""
    data = piece.encode("ascii", "replace")
    rows = data.count(b"(")
    if not rows or rows * arity > len(data) or not _PLAIN_TUPLES.fullmatch(data):
        return None
    if data.translate(None, _ALL_BUT_PUNCTUATION) != (b"(" + b"," * (arity - 1) + b")") * rows:
        return None
    numbers = data.translate(_PUNCTUATION_TO_SPACES).replace(b"*", b"%d" % STAR)
    return np.fromstring(numbers, dtype=np.int64, sep=" ")


def _any_cells(piece: str, columns: Sequence[ValueReader]) -> Table:
    cells = [
        STAR if cell == "*" else column(cell)
        for row in split_tuples(piece, len(columns))
        for column, cell in zip(columns, row, strict=True)
    ]
    return np.array(cells, dtype=np.int64)


def parse_transitions(text: str, read_value: ValueReader) -> tuple[Transitions, dict[str, int]]:
    """Return the transitions, and the number given to each state's name."""
    states: dict[str, int] = {}
    transitions = []
    for source, value, target in split_tuples(text, 3):
        if not source or not target or "%" in source + target:
            raise InputError(f"the transition {quoted(f'({source},{value},{target})')} lacks a state's name")
        transitions.append(
            (
                states.setdefault(source, len(states)),
                read_value(value),
                states.setdefault(target, len(states)),
            )
        )
    return tuple(transitions), states
