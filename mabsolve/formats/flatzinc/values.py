"""The expressions of FlatZinc: names, literals and annotations."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from mabsolve.formats.flatzinc.flat import (
    INFINITY,
    Array,
    Booleans,
    Cell,
    Flag,
    Integers,
    Numbers,
    Sets,
    Value,
)
from mabsolve.formats.source import quoted
from mabsolve.model import Domain, InputError, UnsupportedError, limits

NAME = r"(?:[^\W\d]\w*+|'[^'\n]++')"

_NAME = re.compile(NAME)
_INTEGER = re.compile(r"[+-]?(?:[0-9]++|0x[0-9A-Fa-f]++|0o[0-7]++)")
_FLOAT = re.compile(r"[+-]?[0-9]++(?:\.[0-9]|[eE][+-]?[0-9])")
_ACCESS = re.compile(rf"({NAME})\s*+\[([^\[\]]*+)\]")
_PART = re.compile(r"((?:[^,\[{]++|\[[^\[\]]*+\]|\{[^{}]*+\}|[\[{])*+),")
_TOKEN = re.compile(
    rf"::|[(),\[\]]|\{{[^{{}}]*+\}}|{_ACCESS.pattern}|\"[0-9]*+\"|'[^'\n]++'"
    r"|[\w.+-]++(?:(?:(?<=\.\.)\s++|\s++(?=\.\.))[\w.+-]++){0,2}+|\S"
)
_PARENTHESIS = re.compile(r"[()]")
_UNION = re.compile(r"\bunion\b")
_INFINITIES = {"infinity": INFINITY, "+infinity": INFINITY, "-infinity": -INFINITY}
_LONGEST_KEPT = 24
_DEEPEST_ANNOTATION = 100


def parts(text: str) -> list[str]:
    """Split at the commas that are in no array or set."""
    return _PART.findall(text + ",") if "[" in text or "{" in text else text.split(",")


def integer(word: str) -> int:
    if not _INTEGER.fullmatch(word):
        if _FLOAT.match(word):
            raise UnsupportedError(f"floats are not supported: {quoted(word)}")
        raise InputError(f"expected a value, but found {quoted(word)}")
    number = int(word, 0 if "x" in word or "o" in word else 10) if len(word) < 100 else None
    if number is None or abs(number) > limits.MAX_INTEGER:
        raise UnsupportedError(f"the integer {quoted(word)} does not fit in 64 bits")
    return number


def array_of(items: tuple[Any, ...]) -> Array:
    types = set(map(type, items))
    if not types:
        return Array(())
    if types == {int}:
        return Numbers(items)
    if types == {Domain}:
        return Sets(items)
    cells = tuple([item for item in items if isinstance(item, Cell)]) if types & {int, bool} else items
    if types <= {int, Cell}:
        return Integers(items, cells)
    if types <= {bool, Flag}:
        return Booleans(items, cells)
    raise InputError("an array must hold only integers, only Booleans or only sets")


class Scope(dict[str, Value]):
    """From the text of an expression to its value. Names and short literals cost one look-up."""

    def __init__(self) -> None:
        super().__init__(true=True, false=False)
        self.has_infinity = False

    def __missing__(self, text: str) -> Value:
        word = text.strip()
        value = self[word] if word in self else self._literal(word)
        if len(text) <= _LONGEST_KEPT and not isinstance(value, Cell | Integers | Booleans):
            self[text] = value
        return value

    def _literal(self, word: str) -> Value:
        if word[:1] + word[-1:] == "[]":
            if "[" in word[1:] and any(part.lstrip()[:1] == "[" for part in parts(word[1:-1])):
                raise InputError("an array cannot hold an array")
            return array_of(tuple(map(self.__getitem__, self._listed(word))))
        if "union" in word and len(sets := _UNION.split(word)) > 1 and "'" not in word:
            return Domain(interval for each in sets for interval in self._set(each).intervals)
        if word in _INFINITIES:
            return self._number(word)
        if word[:1] + word[-1:] == "{}":
            return Domain.of([integer(member.strip()) for member in self._listed(word)])
        if _NAME.fullmatch(word):
            raise InputError(f"{quoted(word)} is not declared")
        if access := _ACCESS.fullmatch(word):
            array, position = self[access[1]], integer(access[2].strip())
            if not isinstance(array, Array) or not 1 <= position <= len(array.items):
                raise InputError(f"{quoted(word)} is no cell of an array")
            item: Value = array.items[position - 1]
            return item
        low, dots, high = word.partition("..")
        return Domain.range(self._number(low.strip()), self._number(high.strip())) if dots else integer(word)

    def _number(self, word: str) -> int:
        if word not in _INFINITIES:
            return integer(word)
        self.has_infinity = True
        return _INFINITIES[word]

    def _set(self, text: str) -> Domain:
        # A name is refused, since a short text could then stand for any number of intervals.
        value = self[text] if "{" in text or ".." in text else None
        if not isinstance(value, Domain):
            raise InputError(f"expected a range or a set beside 'union', but found {quoted(text)}")
        return value

    @staticmethod
    def _listed(word: str) -> list[str]:
        words = parts(word[1:-1])
        return words if words[-1].strip() else words[:-1]


class Annotation(NamedTuple):
    """An argument is an annotation, a list of arguments, or else text as the `name` of one without any."""

    name: str
    args: list[Any]


class _Tokens:
    """They are found one at a time, so that a fault is met before the rest of a long item is read."""

    def __init__(self, text: str) -> None:
        self._rest: Iterator[re.Match[str]] = _TOKEN.finditer(text)
        self.next = ""
        """Empty at the end."""
        self.take()

    def take(self) -> str:
        found = next(self._rest, None)
        taken, self.next = self.next, found[0] if found else ""
        return taken


def annotations(text: str) -> list[Annotation]:
    """Parse `:: a :: b(c, [d])`."""
    tokens = _Tokens(text)
    found = []
    while tokens.next:
        if (mark := tokens.take()) != "::":
            raise InputError(f"expected ';', but found {quoted(mark)}")
        annotation = _argument(tokens, 0)
        if not isinstance(annotation, Annotation):
            raise InputError("expected an annotation, but found an array")
        found.append(annotation)
    return found


def after_parameters(text: str) -> str:
    """Return what follows the parentheses of a predicate, whose parameters may have annotations."""
    depth = 0
    for found in _PARENTHESIS.finditer(text):
        depth += 1 if found[0] == "(" else -1
        _check_depth(depth - 1)
        if not depth:
            return text[found.end() :]
    raise InputError("the parameters of a predicate have no closing ')'")


def _check_depth(depth: int) -> None:
    if depth > _DEEPEST_ANNOTATION:
        raise UnsupportedError(f"an annotation is nested deeper than the limit of {_DEEPEST_ANNOTATION}")


def _argument(tokens: _Tokens, depth: int) -> Annotation | list[Any]:
    _check_depth(depth)
    if tokens.next in ("", "::", "(", ")", ",", "]"):
        raise InputError(f"an annotation is incomplete before {quoted(tokens.next or ';')}")
    token = tokens.take()
    if token == "[":
        return _arguments(tokens, "]", depth)
    if tokens.next != "(":
        return Annotation(token, [])
    tokens.take()
    return Annotation(token, _arguments(tokens, ")", depth))


def _arguments(tokens: _Tokens, closing: str, depth: int) -> list[Any]:
    found = []
    while tokens.next != closing:
        found.append(_argument(tokens, depth + 1))
        if tokens.next == ",":
            tokens.take()
        elif tokens.next != closing:
            raise InputError(
                f"expected ',' or '{closing}' in an annotation, but found {quoted(tokens.next or ';')}"
            )
    tokens.take()
    return found
