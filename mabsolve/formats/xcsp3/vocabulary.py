"""The meaning of the words and texts of one instance. Each distinct text is parsed once."""

import re
from collections.abc import Callable, Hashable
from itertools import chain
from typing import Any, TypeVar, cast

from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.expressions import parse_expression
from mabsolve.formats.xcsp3.literals import (
    check_term_count,
    parse_domain,
    parse_integer,
    parse_interval,
    repetition,
    tidy,
    word_batches,
)
from mabsolve.formats.xcsp3.references import cells_of, index_ranges
from mabsolve.formats.xcsp3.tables import ValueReader
from mabsolve.model import Condition, Domain, InputError, Problem, Term, Terms, UnsupportedError, Var
from mabsolve.model.constraint import COMPARISONS
from mabsolve.model.problem import Array

T = TypeVar("T")

_SHORT_TEXT = 200
_FEW_TERMS = 12
"""A list this short is not counted against the limit on terms: the size of the file bounds the total."""


class Symbol(int):
    """A symbolic value, until `symbolic.checked` has seen that it is not mixed with integers."""

    __slots__ = ()


class Vocabulary(dict[str, Terms]):
    """Maps a word, such as `3`, `0x5`, `x[2][]` or `add(x,1)`, to the terms that it stands for."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem = problem
        self.line = 1
        """The line being read, which an error names."""
        self._symbols: dict[str, int] = {}
        self._parsed: dict[Hashable, Any] = {}
        self._terms_in_lists = 0
        self._terms_in_words = 0

    def __missing__(self, word: str) -> Terms:
        terms = self[word] = self._meaning(word)
        return terms

    def once(self, parse: Callable[..., T], *arguments: Hashable) -> T:
        """Return `parse(*arguments)`, as one object shared by all who ask for the same."""
        key = (parse, arguments)
        if key not in self._parsed:
            self._parsed[key] = parse(*arguments)
        return cast(T, self._parsed[key])

    def forget(self) -> None:
        """Drop what was parsed. Its keys refer back to this object, which would wait for the collector."""
        self._parsed.clear()

    def spend(self, terms: int) -> None:
        """Count terms against the limit, before they are built."""
        self._terms_in_lists += terms
        check_term_count(self._terms_in_lists)

    def terms(self, text: str) -> Terms:
        """Read a list of words."""
        try:
            if len(text) > _SHORT_TEXT:
                return self._long_list(text)
            terms: Terms = ()  # The rows of groups come this way, and most of the time goes to them.
            for word in text.split():
                terms += self[word]
                if len(terms) > _FEW_TERMS:
                    return self._long_list(text)
            return terms
        except UnsupportedError:
            raise
        except InputError:
            return self._long_list(tidy(text))

    def term(self, text: str) -> Term:
        return parse_expression(tidy(text), self.leaves)

    def leaves(self, word: str) -> Terms:
        terms = self[word]
        if len(terms) > 1:
            self.spend(len(terms))
        return terms

    def words(self, text: str) -> list[str]:
        """Split a list into one word for each item, with `x[]` and `0x5` written out. A range stays whole."""
        words: list[str] = []
        for word in tidy(text).split():
            if word[-1] == "]":
                words += map(repr, self.leaves(word))
            else:
                value, times = repetition(word)
                self.spend(times)
                words += [value] * times
        return words

    def matrix(self, text: str) -> tuple[Terms, ...]:
        """Read rows such as `(x,y)(z,3)`, or a reference such as `x[][]` that spans two dimensions."""
        text = tidy(text)
        rows = self._explicit_rows(text) if text.startswith("(") else self._array_rows(text)
        if len(set(map(len, rows))) != 1 or not rows[0]:
            raise InputError(f"the rows of {quoted(text)} must be of one length, and not empty")
        return rows

    def condition(self, text: str) -> Condition:
        match = re.fullmatch(r"\((\w+),(.+)\)", tidy(text))
        if not match or match[1] not in (*COMPARISONS, "in", "notin"):
            raise InputError(f"expected a condition such as (le,10) or (in,1..5), but found {quoted(text)}")
        op, operand = match.groups()
        if op in COMPARISONS:
            return Condition(op, self.term(operand))
        members = re.fullmatch(r"\{(.*)\}|set\((.*)\)", operand)
        return Condition(
            op, parse_domain((members[1] or members[2] or "").replace(",", " ") if members else operand)
        )

    def occurrences(self, text: str) -> tuple[Term | Domain, ...]:
        """Read a list in which a range is one item."""
        return tuple(
            parse_domain(word) if ".." in word and word[-1].isdigit() else self.term(word)
            for word in self.words(text)
        )

    def symbol(self, word: str) -> int:
        """Return the number of a symbolic value, giving it one if it is new."""
        if word not in self._symbols:
            self._symbols[word] = len(self._symbols)
            self.problem.symbols.append(word)
        return self._symbols[word]

    def value_reader(self, term: Term) -> ValueReader:
        """Return the function that reads the values of this term."""
        symbolic = term.index in self.problem.symbolic if isinstance(term, Var) else isinstance(term, Symbol)
        return self.symbol if symbolic else parse_integer

    def _long_list(self, text: str) -> Terms:
        parts: list[Terms] = []
        count = 0
        for words in word_batches(text):
            batch = list(map(self.__getitem__, words))
            count += sum(map(len, batch))
            check_term_count(count)
            parts += batch
        self.spend(count)
        return parts[0] if len(parts) == 1 else tuple(chain.from_iterable(parts))

    def _meaning(self, word: str) -> Terms:
        if "(" in word:
            return (parse_expression(word, self.leaves),)
        if word[0] in "+-0123456789":
            value, times = repetition(word)
            lo, hi = parse_interval(value)
            self._spend_on_word((hi - lo + 1) * times)
            return tuple(range(lo, hi + 1)) * times
        if word[0] == "%":
            raise InputError(f"the parameter {quoted(word)} stands outside a group or a slide")
        if word in self._symbols and word not in self.problem.declared:
            return (Symbol(self._symbols[word]),)
        cells = cells_of(self.problem, word)
        self._spend_on_word(len(cells))
        if type(None) in map(type, cells):
            raise InputError(f"{quoted(word)} refers to a cell that has no domain")
        return cast(Terms, tuple(cells))

    def _spend_on_word(self, terms: int) -> None:
        self._terms_in_words += terms
        check_term_count(self._terms_in_words)

    def _explicit_rows(self, text: str) -> tuple[Terms, ...]:
        # The commas and parentheses of expressions lie deeper than those of the rows.
        rows: list[list[str]] = []
        depth = start = 0
        for mark in re.finditer(r"[(,)]", text):
            if depth == 0 and mark[0] == "(" and mark.start() == start:
                rows.append([])
            elif depth == 0:
                break
            elif depth == 1 and mark[0] != "(":
                rows[-1].append(text[start : mark.start()] or ",")
            if depth == 0 or (depth == 1 and mark[0] != "("):
                start = mark.end()
            depth += (mark[0] == "(") - (mark[0] == ")")
        if depth or start != len(text):
            raise InputError(f"expected rows such as (x,y)(z,t), but found {quoted(text[start:] or text)}")
        return tuple(self.terms(" ".join(row)) for row in rows)

    def _array_rows(self, text: str) -> tuple[Terms, ...]:
        references = text.split()
        if len(references) != 1:
            return tuple(map(self.leaves, references))
        cells = self.leaves(text)
        array = self.problem.declared.get(text.partition("[")[0])
        if isinstance(array, Array):
            parts = text[:-1].partition("[")[2].split("][")
            ranges = zip(parts, index_ranges(text, array.shape), strict=True)
            spans = [len(indexes) for part, indexes in ranges if not part or ".." in part]
            if len(spans) == 2:
                return tuple(cells[start : start + spans[1]] for start in range(0, len(cells), spans[1]))
        raise InputError(f"{quoted(text)} is not a matrix: it must span two dimensions, as x[][] does")
