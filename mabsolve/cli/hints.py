"""The file of `--hint`."""

import re

from mabsolve.formats.claims import read_claims
from mabsolve.formats.source import load_text, quoted, source_name
from mabsolve.model import InputError, Problem, UnsupportedError


def read_hint(problem: Problem, path: str) -> dict[str, int | str]:
    """Return the last solution in a solver's output, or a JSON object of values. Either may be partial."""
    source = source_name(path)
    try:
        claim = read_claims(problem, "".join(load_text(path)), source)[-1]
    except UnsupportedError as error:
        # Only the instance can be unsupported, which the command gives as its answer.
        raise InputError(str(error)) from None
    hint: dict[str, int | str] = {}
    for variable, word in claim.assignments:
        if variable.index not in problem.symbolic:
            if not re.fullmatch(r"[+-]?[0-9]{1,19}", word):
                raise InputError(
                    f"{source}: the value of {variable.name} must be an integer, not {quoted(word)}"
                )
            hint[variable.name] = int(word)
        elif word in problem.symbols or re.fullmatch(r"(?!null$)\w+", word):
            hint[variable.name] = word
        else:
            raise InputError(f"{source}: the value of {variable.name} must be a symbol, not {quoted(word)}")
    return hint
