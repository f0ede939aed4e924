"""Reading a problem from a file of any supported format."""

import os
from contextlib import suppress

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.formats.dimacs import read_dimacs
from mabsolve.formats.flatzinc import is_flatzinc
from mabsolve.formats.source import load_text, source_name
from mabsolve.formats.xcsp3.instance import read_xcsp3
from mabsolve.model import InputError, Problem, UnsupportedError
from mabsolve.model.terms import as_integer


def read(path: str | os.PathLike[str], *, colours: int | None = None) -> Problem:
    """Read XCSP3, FlatZinc, a DIMACS formula, or a DIMACS graph to paint with `colours` colours.

    "-" is standard input. The format, compression and encoding are told from the content.
    A bad file raises InputError, and one that needs a missing feature its subclass UnsupportedError.
    """
    source = source_name(path)
    if colours is not None and as_integer(colours) < 1:
        raise InputError(f"{source}: the number of colours must be at least 1, not {colours}")
    with suppress(MemoryError):
        return parse(load_text(path), source, colours=colours)
    raise UnsupportedError(f"{source}: there is not enough memory to read the file")


def parse(pieces: list[str], source: str, *, colours: int | None = None) -> Problem:
    """Read a problem from the pieces of its text, which are consumed."""
    beginning = next(filter(None, map(str.lstrip, pieces)), "")
    if not beginning:
        raise InputError(f"{source}: the file is empty")
    with no_garbage_collection():
        is_xml = beginning[0] == "<"
        if not is_xml and not is_flatzinc(beginning):
            return read_dimacs(pieces, source, colours)
        if colours is not None:
            kind = "an XML" if is_xml else "a FlatZinc"
            raise InputError(f"{source}: colours apply to a DIMACS graph, and this is {kind} file")
        return read_xcsp3(pieces, source) if is_xml else _read_flatzinc(pieces, source)


def _read_flatzinc(pieces: list[str], source: str) -> Problem:
    # Imported here, since the other formats should not pay for it at each start.
    from mabsolve.formats.flatzinc.folding import fold
    from mabsolve.formats.flatzinc.items import parse_flatzinc

    text = "".join(pieces)
    pieces.clear()
    return fold(parse_flatzinc(text, source))
