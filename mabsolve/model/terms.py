"""Variables and expressions, and the Python operators that build them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from numbers import Number
from operator import index, is_not
from typing import Any, NoReturn, TypeAlias, overload

import numpy as np

from mabsolve.model.arguments import members
from mabsolve.model.domain import Domain
from mabsolve.model.errors import UnsupportedError
from mabsolve.model.limits import MAX_INTEGER

Evaluator: TypeAlias = Callable[[Sequence[int], Sequence[int]], int]
"""Maps the values of the variables, and those of a template's parameters, to a value."""

_SHORT_CHAIN = 64
_SHORT_RANGE = 64
_SHORT_TEXT = 1000
"""An expression of up to this many operands, once unfolded, is printed as a tree."""


def as_integer(value: Any) -> int:
    """Return a Python or NumPy integer or boolean as an int. Anything else is an error."""
    try:
        number = int(value if isinstance(value, np.bool_) else index(value))
    except TypeError:
        raise TypeError(f"expected an integer, got the {type(value).__name__} {value!r}") from None
    if abs(number) > MAX_INTEGER:
        raise UnsupportedError(f"model: an integer of {number.bit_length()} bits does not fit in 64 bits")
    return number


def as_domain(place: str, values: Iterable[int]) -> Domain:
    if isinstance(values, Domain):
        return values
    if isinstance(values, range):
        return Domain.of(values)
    return Domain.of(map(as_integer, members(place, values, ordered=False)))


def as_term(value: object) -> Term:
    return value if isinstance(value, Var | Op) else as_integer(value)


def joined(op: str, operands: Terms) -> Op:
    """Apply an associative operator, flattened so that a long chain stays shallow.

    Only one long chain is flattened, the most nested. Otherwise `e + e` would double in size each time.
    """
    long = [each for each in operands if isinstance(each, Op) and each.op == op and _is_long(each)]
    main = max(long, key=lambda chain: chain.nesting, default=None)
    args: list[Term] = []
    nesting = 0
    for each in operands:
        if not isinstance(each, Op) or each.op != op:
            args.append(each)
        elif each is main:
            args += each.args
            main, nesting = None, max(nesting, each.nesting)
        elif _is_long(each):
            args.append(each)
            nesting = max(nesting, each.nesting + 1)
        else:
            args += each.args
    whole = Op(op, tuple(args))
    whole.nesting = nesting
    return whole


def _is_long(chain: Op) -> bool:
    return len(chain.args) > _SHORT_CHAIN


def _chain(op: str, left: Term, right: Term) -> Op:
    """Do as `joined` does, and quicker in the common case of one more operand."""
    if isinstance(right, Op) and right.op == op:
        return joined(op, (left, right))
    if not isinstance(left, Op) or left.op != op:
        return Op(op, (left, right))
    longer = Op(op, left.args + (right,))  # noqa: RUF005 (unpacking would copy twice)
    longer.nesting = left.nesting
    return longer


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
        if not isinstance(other, _OPERANDS):
            return _broadcast(method, self, other)
        left, right = (as_term(other), self) if reflected else (self, as_term(other))
        if op == "add":
            return _plus(left, right)
        if op == "sub":
            return _minus(left, right)
        return _chain(op, left, right) if op in ("mul", "and", "or", "xor") else Op(op, (left, right))

    return method


def _equality(op: str) -> Callable[[Any, Any], Any]:
    def method(self: Any, other: Any) -> Any:
        if isinstance(other, _OPERANDS):
            return Op(op, (self, as_term(other)))
        return _broadcast(method, self, other)

    return method


def _broadcast(method: Callable[[Any, Any], Any], term: Term, other: object) -> Any:
    if not isinstance(other, np.ndarray):
        return NotImplemented
    from mabsolve.model.arrays import cell_by_cell

    return cell_by_cell(lambda cell: method(term, as_term(cell)), other)


class Expression:
    """What variables and operations share: each Python operator builds an `Op`.

    `//` rounds towards zero and `%` takes the sign of the dividend, as in XCSP3 and C.
    """

    __slots__ = ()
    __array_ufunc__ = None  # A NumPy integer or array on the left then defers to the reflected operator.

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

    def __index__(self) -> NoReturn:
        raise TypeError(
            "an expression is no integer before solving: write element(items, i) for items[i],"
            " unless the items are an array from Problem.array"
        )

    @overload
    def implies(self: Any, consequence: Term) -> Op: ...

    @overload
    def implies(self: Any, consequence: object) -> Any: ...

    def implies(self: Any, consequence: object) -> Any:
        """Return the condition that this is false or `consequence` is true.

        For a global constraint or a collection, return a constraint, which is for `Problem.add` alone.
        """
        if isinstance(consequence, _OPERANDS):
            return Op("imp", (self, as_term(consequence)))
        from mabsolve.model.recognition import implication

        return implication(self, consequence)

    def among(self: Any, values: Iterable[Term]) -> Op:
        """Return the condition that this equals one of `values`."""
        if isinstance(values, Domain) and values.size > _SHORT_RANGE:
            whole = range(values.min, values.max + 1, values.step)
            values = whole if Domain.of(whole) == values else values
        if isinstance(values, range) and values.step == 1:
            return Op("and", (self >= values.start, self < values.stop))
        if isinstance(values, range) and values[_SHORT_RANGE:]:
            low, high = sorted((values[0], values[-1]))
            return Op("and", (self >= low, self <= high, (self - low) % abs(values.step) == 0))
        return Op("in", (self, *map(as_term, members("among", values, ordered=False))))


_OPERANDS = (Expression, int, Number, np.bool_)


class Var(Expression):
    """An integer variable, as `Problem.variable` makes it. `index` is its position in `Problem.variables`.

    Python's operators build expressions from it. So do `x.among(values)` and `x.implies(condition)`.
    """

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
    """An expression: the operator named `op`, applied to the terms `args`. Writing `x + 1 < y` builds one.

    The operators are those of XCSP3, such as "add" and "lt", and those that `element`, `n_values`, `argmin`
    and `argmax` make. "in" and "notin" take a term, then the members of the set.
    """

    __slots__ = ("args", "cost", "evaluator", "nesting", "op")

    def __init__(self, op: str, args: Terms) -> None:
        self.op = op
        self.args = args
        self.nesting = 0
        """How many levels of its own operator `joined` has left unflattened in it."""
        self.evaluator: Evaluator | None = None
        self.cost = 0
        """The steps that `evaluator` takes, apart from those whose outcome is remembered."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _operation, (self.op, *self.args)

    # A condition also serves where a constraint is expected, as in `problem.constraints.append(...)`.

    def holds(self, values: Sequence[int]) -> bool:
        """Return whether it is true, given a value for each variable of the problem."""
        from mabsolve.model.relations import Intension

        return Intension(self).holds(values)

    def parts(self) -> tuple[Op]:
        """Return the terms that it is made of as a constraint, which is itself alone."""
        return (self,)

    def scope(self) -> list[Var]:
        """Return its variables, each once."""
        return list(dict.fromkeys(variables_in([self])))

    def __repr__(self) -> str:
        """A large expression shows what it reuses once, as in `add(#1,#1) where #1 = abs(x)`."""
        order = list(operations_in([self]))
        sizes: dict[int, int] = {}
        for each in order:
            sizes[id(each)] = min(sum([1 + sizes.get(id(arg), 0) for arg in each.args]), _SHORT_TEXT + 1)
        uses = Counter(id(arg) for each in order for arg in each.args)
        texts: dict[int, str] = {}
        definitions: list[str] = []
        for each in order:
            args = [texts[id(arg)] if isinstance(arg, Op) else repr(arg) for arg in each.args]
            text = _call(each.op, args)
            if uses[id(each)] > 1 and sizes[id(self)] > _SHORT_TEXT:
                definitions.append(f"#{len(definitions) + 1} = {text}")
                text = f"#{len(definitions)}"
            texts[id(each)] = text
        return texts[id(self)] + (f" where {', '.join(reversed(definitions))}" if definitions else "")


Term: TypeAlias = int | Var | Op
"""An integer, a variable or an expression."""
Terms: TypeAlias = tuple[Term, ...]
"""A tuple of terms."""


def _call(op: str, args: list[str]) -> str:
    """Write an operation, with the flat operands of a set or a quantity put back in their lists."""

    def listed(items: list[str]) -> str:
        return f"[{','.join(items)}]"

    if op in ("in", "notin"):
        args = [args[0], f"set({','.join(args[1:])})"]
    elif op == "element":
        args = [listed(args[1:]), args[0]]
    elif op == "matrix":
        width = int(args[2])
        rows = [listed(args[start : start + width]) for start in range(3, len(args), width)]
        op, args = "element", [listed(rows), *args[:2]]
    elif op == "nValues":
        first = 1 + int(args[0])
        args = [listed(args[first:]), *([f"except={listed(args[1:first])}"] if first > 1 else [])]
    return f"{op}({','.join(args)})"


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
    """Return `template` with each `Param` replaced by its argument. What has none stays shared."""
    done: dict[int, Op] = {}

    def replaced(term: Term | Param) -> Term:
        return args[term.index] if isinstance(term, Param) else done.get(id(term), term)

    for each in operations_in([template]):
        operands = tuple(map(replaced, each.args))
        if any(map(is_not, operands, each.args)):
            done[id(each)] = Op(each.op, operands)
    return replaced(template)


def operations_in(items: Iterable[object]) -> Iterator[Op]:
    """Yield each operation under terms and nested tuples of terms once, after its operands."""
    seen: set[int] = set()
    path: list[tuple[Op | None, Iterator[object]]] = [(None, iter(items))]
    while path:
        for item in path[-1][1]:
            if isinstance(item, Op) and id(item) not in seen:
                seen.add(id(item))
                path.append((item, iter(item.args)))
                break
            if isinstance(item, tuple):
                path.append((None, iter(item)))
                break
        else:
            if (finished := path.pop()[0]) is not None:
                yield finished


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
