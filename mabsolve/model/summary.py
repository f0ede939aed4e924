"""A constraint of any size in one short line, for messages and explanations."""

from dataclasses import fields
from typing import Any

import numpy as np

from mabsolve.model.constraint import Condition, Constraint
from mabsolve.model.counting import Sum
from mabsolve.model.domain import Domain
from mabsolve.model.implication import Implication
from mabsolve.model.relations import STAR, Intension
from mabsolve.model.terms import Op

SHOWN_ITEMS = 8
_SHOWN_CHARACTERS = 120
_SIGNS = {"lt": "<", "le": "<=", "ge": ">=", "gt": ">", "eq": "==", "ne": "!=", "in": "in", "notin": "not in"}


def title(constraint: Constraint) -> str:
    """Return its kind as XCSP3 spells it, and an intension's expression."""
    kind = type(constraint).__name__
    kind = kind[0].lower() + kind[1:]
    return f"{kind} {_text(constraint.expression)}" if isinstance(constraint, Intension) else kind


def summary(constraint: Constraint | Op) -> str:
    """Show its terms, and each setting that is not at its default."""
    if isinstance(constraint, Op):
        constraint = Intension(constraint)
    if isinstance(constraint, Intension):
        return title(constraint)
    if isinstance(constraint, Implication):
        shown_parts = [summary(each) for each in constraint.consequences[: SHOWN_ITEMS + 1]]
        return f"if {_text(constraint.condition)}: {_shortened(_joined(shown_parts, '; ')) or 'nothing'}"
    if isinstance(constraint, Sum):
        shown = list(zip(constraint.coeffs, constraint.terms[: SHOWN_ITEMS + 1], strict=False))
        terms = [f"{_factor(coeff)}{_text(term)}" for coeff, term in shown]
        return f"sum {_joined(terms, ' + ').replace('+ -', '- ') or 0} {_text(constraint.condition)}"
    first, *others = fields(constraint)  # type: ignore[arg-type]
    parts = [f"{title(constraint)} on {_listed(getattr(constraint, first.name))}"]
    for field in others:
        value, name = getattr(constraint, field.name), field.name.replace("_", " ")
        if type(value) is type(field.default) and value == field.default:
            continue
        if isinstance(value, bool):
            parts.append(name if value else f"not {name}")
        else:
            parts.append(f"{name} {_listed(value)}".removeprefix("condition "))
    return "; ".join(parts)


def _factor(coeff: object) -> str:
    return {1: "", -1: "-"}.get(coeff, f"{coeff}*") if isinstance(coeff, int) else f"{_text(coeff)}*"


def _joined(texts: list[str], separator: str = ", ") -> str:
    return separator.join(texts[:SHOWN_ITEMS] + ["..."] * (len(texts) > SHOWN_ITEMS))


def _listed(value: Any) -> str:
    if isinstance(value, tuple | np.ndarray):
        return _shortened(_joined([_text(item) for item in value[: SHOWN_ITEMS + 1]])) or "nothing"
    return _text(value)


def _text(value: Any) -> str:
    match value:
        case tuple() | np.ndarray():
            return f"({_listed(value)})"
        case Condition():
            return f"{_SIGNS[value.op]} {_text(value.operand)}"
        case Domain():
            if value.step > 1:
                return f"{{{value.min}..{value.max} by {value.step}}}"
            spans = value.intervals[: SHOWN_ITEMS + 1]
            return f"{{{_joined([str(low) if low == high else f'{low}..{high}' for low, high in spans])}}}"
        case np.integer():
            return "*" if value == STAR else str(value)
        case str():
            return _SIGNS.get(value, value)
    return _shortened(repr(value))


def _shortened(text: str) -> str:
    """Cut the middle, since the end has what an expression is compared with."""
    end = _SHOWN_CHARACTERS // 4
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[: 3 * end]}...{text[-end:]}"
