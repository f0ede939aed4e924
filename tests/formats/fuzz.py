"""Fuzz the readers: `pip install atheris`, then

    python -m tests.formats.fuzz -max_total_time=120 -max_len=2000 CORPUS tests/conformance/cases

where CORPUS is an empty folder. Any exception but a one-line InputError is a fault.
"""

import sys
import tempfile
from pathlib import Path

SMALL_LIMITS = {"MAX_VARIABLES": 2000, "MAX_TERMS": 50_000, "MAX_CONSTRAINTS": 5000, "MAX_BYTES": 2**20}


def exercise(data, path):
    """Read `data` as an instance, and as the output of a solver."""
    from mabsolve.formats import check_output, instantiation, read
    from mabsolve.model import Checker, InputError
    from tests.formats.samples import problem_of

    path.write_bytes(data)
    try:
        problem = read(path, colours=3 if b"p e" in data else None)
        values = [variable.domain.min for variable in problem.variables]
        if Checker(problem).violation(values) is None:
            assert check_output(problem, instantiation(problem, values)) is None
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)
    if b"<instantiation" in data or b"v " in data:
        try:
            check_output(problem_of("", objectives="<minimize> y </minimize>"), data.decode(errors="replace"))
        except InputError as error:
            assert str(error).startswith("output") and "\n" not in str(error)


def main():
    import atheris

    with atheris.instrument_imports(include=["mabsolve"]):
        import mabsolve.formats
    for name, value in SMALL_LIMITS.items():
        setattr(mabsolve.model.limits, name, value)
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, lambda data: exercise(data, Path(folder, "input")))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
