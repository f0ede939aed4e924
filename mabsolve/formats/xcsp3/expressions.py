"""The functional syntax of XCSP3 expressions, such as `eq(add(x,1),y)`."""

import re
import sys
from collections.abc import Callable, Sequence

from mabsolve.formats.source import CHUNK, quoted
from mabsolve.model import InputError, Op, Term, UnsupportedError, limits
from mabsolve.model.evaluation import OPERATORS

_TOKEN = re.compile(r"[^(),]+\(?|.", re.S)
_MEMBERSHIP = ("in", "notin")


def parse_expression(text: str, leaves: Callable[[str], Sequence[Term]]) -> Term:
    """Parse a tidy text. `leaves` gives the terms that a word stands for: several for `x[]`."""
    # For each operator that is still open: its name, and the operands of the one around it.
    opened: list[tuple[str, list[Term]]] = []
    operands: list[Term] = []
    wants_operand = True
    for token in _TOKEN.findall(text) if len(text) < CHUNK else map(re.Match.group, _TOKEN.finditer(text)):
        if token == "," and opened and not wants_operand:
            wants_operand = True
        elif token == ")" and opened and not (wants_operand and operands):
            name, outer = opened.pop()
            if name == "set" and not (opened and opened[-1][0] in _MEMBERSHIP):
                raise InputError(f"a set may only be the second operand of in or notin, in {quoted(text)}")
            outer.append(_operation(name, operands))
            operands, wants_operand = outer, False
        elif token in "()," or not wants_operand:
            raise InputError(f"unexpected {quoted(token)} in {quoted(text)}")
        elif token[-1] == "(":
            if len(opened) == limits.MAX_DEPTH:
                raise UnsupportedError(f"an expression is nested deeper than the limit of {limits.MAX_DEPTH}")
            opened.append((sys.intern(token[:-1]), operands))
            operands = []
        else:
            if (
                ".." not in token
                or token[-1] == "]"
                or token[0] == "%"
                or (opened and opened[-1][0] == "set")
            ):
                operands += leaves(token)
            elif opened and opened[-1][0] in _MEMBERSHIP:
                operands.append(Op("set", tuple(leaves(token))))
            else:
                raise InputError(f"the range {quoted(token)} cannot be an operand, in {quoted(text)}")
            wants_operand = False
    if opened:
        raise InputError(f"a parenthesis is not closed in {quoted(text)}")
    if len(operands) != 1:
        raise InputError(f"expected one expression, but found {quoted(text)}")
    return operands[0]


def _operation(name: str, operands: list[Term]) -> Op:
    if name in _MEMBERSHIP:
        match operands:
            case [term, Op(op="set", args=members)] if not (isinstance(term, Op) and term.op == "set"):
                return Op(name, (term, *members))
        raise InputError(f"{name} takes a term and a set, as in {name}(x,set(1,2))")
    if name != "set":
        if name not in OPERATORS:
            raise UnsupportedError(f"the operator {quoted(name)} is not supported")
        _, least, most = OPERATORS[name]
        if len(operands) < least or (most is not None and len(operands) > most):
            wanted = least if most else f"at least {least}"
            raise InputError(f"{name} takes {wanted} operand{'s' * (least > 1)}, not {len(operands)}")
    return Op(name, tuple(operands))
