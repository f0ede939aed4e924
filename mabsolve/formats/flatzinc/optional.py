"""The starts of optional tasks.

MiniZinc gives each optional start a variable of its own, which equals the model's time if the task is
present. A resource that reads the model's time in its place knows the task's window before the task is
present.
"""

from collections.abc import Iterator

from mabsolve.formats.flatzinc.flat import Call, Cell, Flag, FlatModel
from mabsolve.formats.flatzinc.values import array_of

_RESOURCES = ("mabsolve_disjunctive_opt", "mabsolve_disjunctive_strict_opt", "mabsolve_cumulative_opt")
"""Their first two arguments are the starts and the presences."""


def share_starts(model: FlatModel) -> None:
    """Replace each start by a variable that it equals wherever its task is present."""
    resources = [call for call in model.calls if call.name in _RESOURCES]
    implied: dict[Flag, list[Flag]] = {}
    equations: dict[Flag, tuple[Cell, Cell]] = {}
    for call in model.calls if resources else ():
        if call.name == "bool_clause" and len(call.args[0].items) == len(call.args[1].items) == 1:
            implied.setdefault(call.args[1].items[0], []).append(call.args[0].items[0])
        elif (sides := _equated(call)) and type(call.args[-1]) is Flag:
            equations[call.args[-1]] = sides

    def equals(start: Cell, present: Flag) -> Iterator[Cell]:
        near = [present, *implied.get(present, ())]
        for flag in [*near, *(further for each in near[1:] for further in implied.get(each, ()))]:
            if flag in equations and start in equations[flag]:
                yield equations[flag][equations[flag][0] is start]

    for call in resources:
        starts, present = call.args[0].items, call.args[1].items
        if len(starts) == len(present):
            shared = tuple(
                next(equals(start, flag), start) if type(start) is Cell and type(flag) is Flag else start
                for start, flag in zip(starts, present, strict=True)
            )
            for cell in shared:
                if isinstance(cell, Cell):
                    cell.uses += 1
            call.args = (array_of(shared), *call.args[1:])


def _equated(call: Call) -> tuple[Cell, Cell] | None:
    """Return the two variables, if the call's last argument tells whether they are equal."""
    if call.name == "int_eq_reif":
        sides = call.args[:2]
    elif call.name == "int_lin_eq_reif" and sorted(call.args[0].items) == [-1, 1] and call.args[2] == 0:
        sides = call.args[1].items
    else:
        return None
    return (sides[0], sides[1]) if type(sides[0]) is type(sides[1]) is Cell else None
