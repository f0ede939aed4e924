"""The items of a FlatZinc file: declarations, constraints and the goal."""

import re
from collections.abc import Iterator
from functools import lru_cache
from math import prod
from typing import Any

from mabsolve.formats.flatzinc.flat import (
    INFINITY,
    Array,
    Booleans,
    Builtin,
    Call,
    Cell,
    Flag,
    FlatModel,
    Integers,
    Numbers,
    Output,
    Search,
    Sets,
    Value,
)
from mabsolve.formats.flatzinc.globals import GLOBALS
from mabsolve.formats.flatzinc.infinity import check_infinities, is_infinite
from mabsolve.formats.flatzinc.origins import MARKS, origin_of
from mabsolve.formats.flatzinc.primitives import PRIMITIVES, SHORT_FORMS
from mabsolve.formats.flatzinc.sizes import Sizes
from mabsolve.formats.flatzinc.values import (
    NAME,
    Annotation,
    Scope,
    after_parameters,
    annotations,
    array_of,
    parts,
)
from mabsolve.formats.source import CHUNK, quoted
from mabsolve.model import Domain, InputError, UnsupportedError, limits

_COMMENT_OR_STRING = re.compile(r'%[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)|"(?:[^"\\\n]++|\\.)*+"?')
_CONSTRAINT = re.compile(r"constraint\s++(\w++)\s*+\(([^()]*+)\)\s*+(.*+)", re.S)
_DEFINES = re.compile(r"(::\s*+domain\s*+)?::\s*+defines_var\((\w++)\)\s*+(::\s*+domain\s*+)?")
_DECLARATION = re.compile(
    rf"(?:array\s*+\[([^\]]*+)\]\s*+of\s++)?+(var\b)?+([^:]++):\s*+({NAME})\s*+(::[^=]*+)?+(?:=(.*+))?+", re.S
)
_PREDICATE = re.compile(rf"predicate\s++{NAME}\s*+\(")
_SOLVE = re.compile(r"solve\b(.*)\b(satisfy|minimize|maximize)\b(.*+)", re.S)

_BUILTINS = PRIMITIVES | GLOBALS
_BOOLEAN = Domain.range(0, 1)
_KINDS: dict[str, tuple[str, tuple[type, ...]]] = {
    "n": ("a number", (int,)),
    "v": ("an integer", (int, Cell)),
    "b": ("a Boolean", (bool, Flag)),
    "s": ("a set", (Domain,)),
    "N": ("an array of numbers", (Array, Numbers)),
    "V": ("an array of integers", (Array, Numbers, Integers)),
    "B": ("an array of Booleans", (Array, Booleans)),
    "S": ("an array of sets", (Array, Sets)),
}


def parse_flatzinc(text: str, source: str, better_than: int | None = None) -> FlatModel:
    """With `better_than`, one more constraint says that the objective beats that cost."""
    if text.count(",") > limits.MAX_TABLE_CELLS:
        raise UnsupportedError(f"{source}: more than the limit of {limits.MAX_TABLE_CELLS:,} cells of arrays")
    parser = _Parser(source)
    blank = parser.numbered if any(mark in text for mark in MARKS) else _blank
    try:
        parser.read(_COMMENT_OR_STRING.sub(blank, text.replace("\r\n", "\n").replace("\r", "\n")))
    except InputError as error:
        raise type(error)(f"{source}:{parser.line}: {error}") from None
    model = parser.model
    model.has_infinity = parser.scope.has_infinity
    if better_than is not None:
        pair = (model.objective, better_than)
        parser.add_call("int_lt", pair if model.goal == "minimize" else pair[::-1])
    return model


def _blank(found: re.Match[str]) -> str:
    return '""' if found[0][0] == '"' else " " + "\n" * found[0].count("\n")


def _before_semicolons(text: str) -> Iterator[str]:
    start, last = 0, text.rfind(";")
    while start <= last:
        end = text.find(";", min(start + CHUNK, last))
        yield from text[start:end].split(";")
        start = end + 1


@lru_cache(maxsize=1024)
def _builtin(name: str, types: tuple[type, ...]) -> Builtin:
    """Return a predicate, once the types of its arguments are known to fit."""
    builtin = SHORT_FORMS.get((name, len(types))) or _BUILTINS.get(name)
    if builtin is None:
        cause = "floats are not supported" if "float" in name else "compile the model for mabsolve"
        raise UnsupportedError(f"the constraint {quoted(name)} is not supported: {cause}")
    if len(types) != len(builtin.signature):
        raise InputError(f"{name} takes {len(builtin.signature)} arguments, not {len(types)}")
    for position, (letter, kind) in enumerate(zip(builtin.signature, types, strict=True), 1):
        if kind not in _KINDS[letter][1]:
            raise InputError(f"argument {position} of {name} must be {_KINDS[letter][0]}")
    return builtin


@lru_cache(maxsize=64)
def _marks(text: str) -> dict[str, list[Any]]:
    return dict(annotations(text))


class _Parser:
    def __init__(self, source: str) -> None:
        self.model = FlatModel(source)
        self.scope = Scope()
        self.line = 1
        self.sizes = Sizes()
        self.strings: dict[str, str] = {}
        """The text of each string, by the token that stands for it."""

    def numbered(self, found: re.Match[str]) -> str:
        if found[0][0] != '"':
            return _blank(found)
        token = f'"{len(self.strings)}"'
        self.strings[token] = found[0][1:-1]
        return token

    def read(self, text: str) -> None:
        for written in _before_semicolons(text):
            item = written.lstrip()
            inner_lines = item.count("\n")
            self.line += written.count("\n") - inner_lines
            if self.model.goal:
                raise InputError(f"found {quoted(item or ';')} after the solve item")
            if found := _CONSTRAINT.fullmatch(item):
                self._constraint(*found.groups())
            elif item.startswith("solve") and (found := _SOLVE.fullmatch(item)):
                self._solve(*found.groups())
            elif item.startswith("predicate") and _PREDICATE.match(item):
                annotations(after_parameters(item))
            elif found := _DECLARATION.fullmatch(item):
                self._declaration(*found.groups())
            else:
                raise InputError(
                    f"expected a FlatZinc item, but found {quoted(item or ';')}:"
                    " a MiniZinc model is solved with `minizinc --solver mabsolve`"
                )
            self.line += inner_lines
        rest = text[text.rfind(";") + 1 :]
        if rest.strip():
            self.line += rest.count("\n") - rest.lstrip().count("\n")
            raise InputError(f"{quoted(rest)} has no final ';': is the file truncated?")
        if not self.model.goal:
            raise InputError("there is no solve item: is the file truncated?")

    def _constraint(self, name: str, arguments: str, notes: str) -> None:
        args = tuple(map(self.scope.__getitem__, parts(arguments)))
        call = self.add_call(name, args)
        if not notes:
            return
        if usual := _DEFINES.fullmatch(notes):
            defined, call.wants_domain = usual[2], bool(usual[1] or usual[3])
        else:
            marks = _marks(notes)
            call.wants_domain = "domain" in marks or "domain_propagation" in marks
            if self.strings:
                name, path = (self._string(marks.get(mark, [])) for mark in MARKS)
                call.origin = origin_of(name, path, f"{self.model.source}:{self.line}")
            defined = next(
                (each.name for each in marks.get("defines_var", []) if type(each) is Annotation), ""
            )
        if isinstance(cell := self.scope.get(defined), Cell):
            call.defines = cell

    def _string(self, args: list[Any]) -> str:
        return self.strings.get(args[0].name, "") if args and type(args[0]) is Annotation else ""

    def add_call(self, name: str, args: tuple[Any, ...]) -> Call:
        call = Call(name, _builtin(name, tuple(map(type, args))), args, self.line)
        if "_lin_" in name and len(args[0].items) != len(args[1].items):
            raise InputError(f"{name} has {len(args[0].items)} coefficients for {len(args[1].items)} terms")
        self.sizes.count_call(call)
        if self.scope.has_infinity:
            if name.startswith("int_lin_") and abs(args[2]) == INFINITY:
                # Any sum compares with it as 0 does.
                return self.add_call(name.replace("lin_", ""), (0, *args[2:]))
            check_infinities(call)
        self.model.add(call)
        return call

    def _declaration(
        self, size: str | None, var: str | None, kind: str, name: str, notes: str | None, given: str | None
    ) -> None:
        if name in self.scope:
            raise InputError(f"{name} is declared twice")
        letter, domain = self._type(kind.strip(), name, bool(var))
        marks = _marks(notes or "")
        value: Value
        if given is not None:
            value = self.scope[given]
            is_alias = isinstance(value, Array) and "[" not in given
            self.sizes.count_given(value, bool(var), is_alias, domain)
            self._check_given(name, value, letter if size is None else letter.upper(), domain)
        elif not var:
            raise InputError(f"the parameter {name} has no value")
        elif size is None:
            value = self._cell(name, letter, domain, marks)
        else:
            positions = range(1, self._length(size) + 1)
            value = array_of(tuple(self._cell(f"{name}[{i}]", letter, domain, marks) for i in positions))
        self.scope[name] = value
        if isinstance(value, Array):
            if len(value.items) != self._length(size or ""):
                raise InputError(
                    f"the array {name} has {len(value.items)} items for the indexes {quoted(size or '')}"
                )
            if "output_array" in marks and letter != "s":
                axes = self._axes(marks["output_array"], len(value.items))
                self._output(Output(name, axes, letter == "b", value.items))
        elif "output_var" in marks and letter != "s":
            self._output(Output(name, None, letter == "b", (value,)))

    def _output(self, output: Output) -> None:
        if output.axes is not None:
            self.sizes.count_printed(output.items)
        if self.scope.has_infinity and is_infinite(Array(output.items)):
            raise UnsupportedError(f"the output {output.name} must be finite")
        self.model.outputs.append(output)

    def _type(self, kind: str, name: str, is_variable: bool) -> tuple[str, Domain | None]:
        if kind == "bool":
            return "b", _BOOLEAN
        if kind == "float":
            raise UnsupportedError(f"floats are not supported: {name}")
        if kind.startswith("set") and kind.split()[:2] == ["set", "of"]:
            if is_variable:
                raise UnsupportedError(f"{name} is a set variable: compile the model for mabsolve")
            return "s", None
        if kind == "int":
            return "v" if is_variable else "n", None
        try:
            domain = self.scope[kind]
        except UnsupportedError as error:
            raise UnsupportedError(f"{error}, in the type of {name}") from None
        except InputError:
            domain = None
        if not isinstance(domain, Domain):
            raise InputError(f"expected a type for {name}, but found {quoted(kind)}")
        return "v" if is_variable else "n", domain

    def _length(self, size: str) -> int:
        indexes = self.scope[size]
        if not isinstance(indexes, Domain) or (indexes and indexes.intervals != ((1, indexes.size),)):
            raise InputError(f"an array's indexes must be 1..n, not {quoted(size)}")
        return indexes.size

    def _cell(self, name: str, letter: str, domain: Domain | None, marks: dict[str, list[Any]]) -> Cell:
        self.sizes.count_variables(1)
        cell = (Flag if letter == "b" else Cell)(name, "var_is_introduced" in marks)
        self.model.cells.append(cell)
        if domain is not None and not self._restrict(cell, domain):
            cell.restrict(_BOOLEAN)
            self._fail()
        return cell

    def _restrict(self, cell: Cell, domain: Domain) -> bool:
        """A type without an end is a constraint, since the variable still needs bounds."""
        if self.scope.has_infinity and domain and INFINITY in (-domain.min, domain.max):
            self.add_call("set_in", (cell, domain))
            return True
        return cell.restrict(domain)

    def _check_given(self, name: str, value: Value, letter: str, domain: Domain | None) -> None:
        if type(value) not in _KINDS[letter][1]:
            raise InputError(f"the value of {name} must be {_KINDS[letter][0]}")
        if domain is not None and letter not in "bB":
            items: tuple[Any, ...] = value.items if isinstance(value, Array) else (value,)
            for item in items:
                if not (self._restrict(item, domain) if isinstance(item, Cell) else item in domain):
                    self._fail()

    def _fail(self) -> None:
        """A declaration that leaves no value is a false constraint, since a problem has no empty domain."""
        self.add_call("bool_eq", (False, True))

    def _axes(self, args: list[Any], count: int) -> tuple[range, ...]:
        listed = args[0] if len(args) == 1 and type(args[0]) is list else []
        axes = []
        for each in listed:
            indexes = self.scope[each.name] if type(each) is Annotation else None
            if isinstance(indexes, Domain) and len(indexes.intervals) <= 1:
                axes.append(range(indexes.min, indexes.max + 1) if indexes else range(1, 1))
        if not axes or len(axes) < len(listed) or prod(axis.stop - axis.start for axis in axes) != count:
            raise InputError(f"output_array needs a list of ranges that span the {count} items")
        return tuple(axes)

    def _solve(self, notes: str, goal: str, objective: str) -> None:
        self._searches(annotations(notes))
        if goal != "satisfy":
            value = self.scope[objective]
            if not isinstance(value, int | Cell) or isinstance(value, bool | Flag):
                raise InputError(f"the objective {quoted(objective)} is no integer")
            if is_infinite(value):
                raise UnsupportedError("the objective must be finite")
            self.model.objective = value
        elif objective.strip():
            raise InputError(f"expected ';', but found {quoted(objective)}")
        self.model.goal, self.model.solve_line = goal, self.line

    def _searches(self, notes: list[Any]) -> None:
        for note in notes:
            match note:
                case Annotation("seq_search" | "warm_start_array", [list(inner)]):
                    self._searches(inner)
                case Annotation(
                    "int_search" | "bool_search", [listed, Annotation(first), Annotation(second), *_]
                ):
                    cells = tuple(item for item in self._listed(listed) if isinstance(item, Cell))
                    self.model.searches.append(Search(cells, first, second))
                case Annotation("warm_start", [listed, values]):
                    for item, value in zip(self._listed(listed), self._listed(values), strict=False):
                        if isinstance(item, Cell) and isinstance(value, int):
                            self.model.warm_start.setdefault(item, int(value))

    def _listed(self, listed: Any) -> list[Any]:
        """Return the items of an annotation's array, which is named or written out."""
        items: list[Any] = []
        for each in listed if type(listed) is list else [listed]:
            value = self.scope[each.name] if type(each) is Annotation else None
            more = value.items if isinstance(value, Array) else (value,)
            self.sizes.count_terms(len(more))
            items += more
        return items
