"""FlatZinc, which MiniZinc compiles its models to.

`items` parses the text into a `FlatModel`. `bounds` and `invention` bound its variables, and `folding` makes
it a problem. `relaxation` gives the proofs that invented bounds cannot.
"""

import re

_BEGINNING = re.compile(
    r"\s*+(?:%|/\*|(?:predicate|array|var|solve|int|bool|float|set|include)\b|constraint\s++\w++\s*+\()"
)


def is_flatzinc(beginning: str) -> bool:
    """A MiniZinc model counts too, so that the error can say what to do with it."""
    return _BEGINNING.match(beginning) is not None
