"""Where in its MiniZinc model a constraint comes from, as far as its annotations tell."""

import re
from typing import NamedTuple

MARKS = ("mzn_constraint_name", "mzn_path")
_ESCAPE = re.compile(r"\\(.)")
_LOOP_VARIABLE = re.compile(r"\w+=.*")
_LONGEST = 200


class Origin(NamedTuple):
    group: str
    """The name of the model's constraint, or else its file and line."""
    place: str
    """That, with the line and the values of the loop variables."""


def _one_line(written: str) -> str:
    text = _ESCAPE.sub(lambda found: found[1] if found[1] in "\"\\'" else " ", written).strip()[:_LONGEST]
    return text if text.isprintable() else ascii(text)[1:-1]


def origin_of(name: str, path: str, flat_line: str) -> Origin | None:
    """`name` and `path` are strings as written, without their quotes, or empty.

    A path is frames such as `model.mzn|4|31|4|82|i=1;`, from the model's item inwards.
    """
    name, frames = _one_line(name), [frame.split("|", 5) for frame in path.split(";")]
    frames = [
        frame for frame in frames if len(frame) == 6 and frame[0] == frames[0][0] and frame[1].isdigit()
    ]
    if not frames:
        return Origin(name, f"{name} ({flat_line})") if name else None
    line = _one_line(re.split(r"/|\\\\", frames[0][0])[-1]) + f":{frames[0][1][:20]}"
    loops = _one_line(", ".join(frame[5] for frame in frames if _LOOP_VARIABLE.fullmatch(frame[5])))
    details = ", ".join(filter(None, [line if name else "", loops]))
    return Origin(name or line, f"{name or line} ({details})" if details else line)
