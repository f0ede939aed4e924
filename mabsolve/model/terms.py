"""Variables and expressions, and the Python operators that build them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from numbers import Number
from operator import index
from typing import Any, NoReturn, TypeAlias

from mabsolve.model.domain import Domain
from mabsolve.model.errors import UnsupportedError
from mabsolve.model.limits import MAX_INTEGER

Evaluator: TypeAlias = Callable[[Sequence[int], Sequence[int]], int]
"""Maps the values of the variables, and those of a template's parameters, to a value."""


def as_integer(value: Any) -> int:
    """Return a Python or NumPy integer as an int. Anything else is an error."""
    try:
        number = int(index(value))
    except TypeError:
        raise TypeError(f"expected an integer, got the {type(value).__name__} {value!r}") from None
    if abs(number) > MAX_INTEGER:
        raise UnsupportedError(f"model: an integer of {number.bit_length()} bits does not fit in 64 bits")
    return number


def as_term(value: object) -> Term:
    return value if isinstance(value, Var | Op) else as_integer(value)


def _chain(op: str, left: Term, right: Term) -> Op:
    """Join two operands of an associative operator, so that a long chain stays one level deep."""
    first = left.args if isinstance(left, Op) and left.op == op else (left,)
    second = right.args if isinstance(right, Op) and right.op == op else (right,)
    return Op(op, first + second)


def _plus(left: Term, right: Term) -> Op:
    if isinstance(left, Op) and left.op == "sub":
        return Op("sub", (_chain("add", left.args[0], right), left.args[1]))
    return _chain("add", left, right)


def _minus(left: Term, right: Term) -> Op:
    if isinstance(left, Op) and left.op == "sub":
        return Op("sub", (left.args[0], _chain("add", left.args[1], right)))
    return Op("sub", (left, right))


def _binary(op: str, *, reflected: bool = False) -> Callable[[Any, Any], Op]:
    def method(self: Any, other: Any) -> Any:
        if not isinstance(other, Expression | Number):
            return NotImplemented
        left, right = (as_term(other), self) if reflected else (self, as_term(other))
        if op == "add":
            return _plus(left, right)
        if op == "sub":
            return _minus(left, right)
        return _chain(op, left, right) if op in ("mul", "and", "or", "xor") else Op(op, (left, right))

    return method


def _equality(op: str) -> Callable[[Any, Any], Any]:
    def method(self: Any, other: Any) -> Any:
        if isinstance(other, Expression | Number):
            return Op(op, (self, as_term(other)))
        return NotImplemented

    return method


class Expression:
    """What variables and operations share: each Python operator builds an `Op`.

    `//` rounds towards zero and `%` takes the sign of the dividend, as in XCSP3 and C.
    """

    __slots__ = ()
    __array_ufunc__ = None  # A NumPy integer on the left then defers to the reflected operator.

    __add__, __radd__ = _binary("add"), _binary("add", reflected=True)
    __sub__, __rsub__ = _binary("sub"), _binary("sub", reflected=True)
    __mul__, __rmul__ = _binary("mul"), _binary("mul", reflected=True)
    __floordiv__, __rfloordiv__ = _binary("div"), _binary("div", reflected=True)
    __mod__, __rmod__ = _binary("mod"), _binary("mod", reflected=True)
    __pow__, __rpow__ = _binary("pow"), _binary("pow", reflected=True)
    __and__, __rand__ = _binary("and"), _binary("and", reflected=True)
    __or__, __ror__ = _binary("or"), _binary("or", reflected=True)
    __xor__, __rxor__ = _binary("xor"), _binary("xor", reflected=True)
    __lt__, __le__, __ge__, __gt__ = _binary("lt"), _binary("le"), _binary("ge"), _binary("gt")
    __eq__, __ne__ = _equality("eq"), _equality("ne")
    __hash__ = object.__hash__

    def __neg__(self: Any) -> Op:
        return Op("neg", (self,))

    def __abs__(self: Any) -> Op:
        return Op("abs", (self,))

    def __invert__(self: Any) -> Op:
        return Op("not", (self,))

    def __truediv__(self, other: object) -> NoReturn:
        raise TypeError("/ would give a fraction: use // for integer division")

    __rtruediv__ = __truediv__

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression has no truth value before solving: give it to Problem.add, and write"
            " & | ~ for and, or, not, (a < x) & (x < b) for a < x < b,"
            " and minimum() and maximum() for min() and max()"
        )

    def implies(self: Any, consequence: Term) -> Op:
        return Op("imp", (self, as_term(consequence)))

    def among(self: Any, values: Iterable[Term]) -> Op:
        """Return the condition that this equals one of `values`."""
        if isinstance(values, range) and values.step == 1:
            return Op("and", (self >= values.start, self < values.stop))
        return Op("in", (self, *map(as_term, values)))


class Var(Expression):
    """An integer variable. `index` is its position in `Problem.variables`."""

    __slots__ = ("domain", "index", "name")

    def __init__(self, index: int, name: str, domain: Domain) -> None:
        self.index = index
        self.name = name
        self.domain = domain

    def __reduce__(self) -> tuple[Any, ...]:
        return Var, (self.index, self.name, self.domain)

    def __repr__(self) -> str:
        return self.name


class Op(Expression):
    """An XCSP3 operator applied to terms. `in` and `notin` take a term, then the members of the set."""

    __slots__ = ("args", "evaluator", "op")

    def __init__(self, op: str, args: Terms) -> None:
        self.op = op
        self.args = args
        self.evaluator: Evaluator | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _operation, (self.op, *self.args)

    def __repr__(self) -> str:
        args = list(map(repr, self.args))
        if self.op in ("in", "notin"):
            return f"{self.op}({args[0]},set({','.join(args[1:])}))"
        return f"{self.op}({','.join(args)})"


Term: TypeAlias = int | Var | Op
Terms: TypeAlias = tuple[Term, ...]


def _operation(op: str, *args: Term) -> Op:
    """Unpickle an `Op`. Flat arguments spare pickle one level of recursion for each level of nesting."""
    return Op(op, args)


class Param:
    """The leaf `%index` of an `Intension` template."""

    __slots__ = ("index",)

    def __init__(self, index: int) -> None:
        self.index = index

    def __repr__(self) -> str:
        return f"%{self.index}"


def substitute(template: Term | Param, args: Terms) -> Term:
    """Return `template` with each `Param` replaced by its argument."""
    if isinstance(template, Param):
        return args[template.index]
    if isinstance(template, Op):
        return Op(template.op, tuple([substitute(arg, args) for arg in template.args]))
    return template


def variables_in(items: Iterable[object]) -> Iterator[Var]:
    """Yield the variables under terms and nested tuples of terms, some of them more than once."""
    pending = [items]
    seen: set[int] = set()
    while pending:
        for item in pending.pop():
            if isinstance(item, Var):
                yield item
            elif isinstance(item, tuple):
                pending.append(item)
            elif isinstance(item, Op) and id(item) not in seen:
                seen.add(id(item))
                pending.append(item.args)
