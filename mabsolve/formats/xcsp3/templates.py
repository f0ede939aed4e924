"""Groups and slides: one constraint with parameters, applied to many rows of arguments.

The meaning of a row is the template's text with the row's words put in. The two common kinds of template
take a short cut to the same constraints, and hand over any row that they cannot take.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from typing import cast

from mabsolve.formats.xcsp3.constraints import read_constraint
from mabsolve.formats.xcsp3.element import Reading, refuse_attributes, refuse_text
from mabsolve.formats.xcsp3.expressions import parse_expression
from mabsolve.formats.xcsp3.literals import check_constraint_count, parse_integer, tidy
from mabsolve.formats.xcsp3.vocabulary import Vocabulary
from mabsolve.formats.xmltree import Node
from mabsolve.model import Constraint, InputError, Intension, Param, Terms, UnsupportedError, limits

_PARAMETER = re.compile(r"%([0-9]+|\.\.\.)")
_has_range = re.compile(r"\.\.\s*+[+-]?[0-9]++(?!\s*+\])").search
_CHARACTERS_PER_TERM = 16
"""The text put into a template counts against the limit on terms at this rate."""

_SHAPED_BY_LENGTH = {
    "extension", "regular", "mdd", "allDifferent", "allEqual", "ordered", "sum", "count", "nValues",
    "cardinality", "minimum", "maximum", "element", "circuit",
}  # fmt: skip
"""Elements whose other parts depend on nothing but the length of their list."""

ShortCut = Callable[[Terms], Constraint]
Rows = Iterator[tuple[int, Constraint]]
"""Constraints, each after the line of its row."""


def read_group(node: Node, vocabulary: Vocabulary) -> Rows:
    refuse_attributes(node)
    refuse_text(node)
    if len(node.children) < 2 or node.children[0].tag == "args":
        raise InputError("a <group> holds a constraint, and then one <args> or more")
    rows = node.children[1:]
    check_constraint_count(len(vocabulary.problem.constraints) + len(rows))
    for row in rows:
        if row.tag != "args" or row.children or row.attributes:
            vocabulary.line = row.line
            if row.tag != "args" or row.children:
                raise InputError(
                    f"expected plain <args> after the constraint of a <group>, but found <{row.tag}>"
                )
            refuse_attributes(row)
    return _Template(node.children[0], vocabulary).apply(rows)


def read_slide(node: Node, vocabulary: Vocabulary) -> Rows:
    *heads, last = node.children or [node]
    element = Reading(Node(node.tag, node.attributes, node.line, node.text, heads), vocabulary)
    lists, circular = element.children("list"), element.flag("circular")
    if not lists or last.tag == "list":
        raise InputError("a <slide> needs one <list> or more, and then a constraint")
    template = _Template(last, vocabulary)
    tracks = []
    for listed in lists:
        offset, width = (
            listed.number("offset", 1),
            listed.number("collect", template.numbered if len(lists) == 1 else 1),
        )
        if offset < 1 or width < 1:
            raise InputError("the offset and the width (collect) of a <slide> must be at least 1")
        words = vocabulary.words(listed.text())
        tracks.append((words, range(0, len(words) if circular else len(words) - width + 1, offset), width))
    element.finish()
    windows = len(tracks[0][1])
    if any(len(starts) < (min(windows, 1) if circular else windows) for _, starts, _ in tracks):
        raise InputError("a list of the <slide> runs out before the first one does")
    check_constraint_count(len(vocabulary.problem.constraints) + windows)
    vocabulary.spend(windows * sum(width for _, _, width in tracks))
    texts = (
        " ".join(
            [
                words[(window * starts.step + i) % len(words)]
                for words, starts, width in tracks
                for i in range(width)
            ]
        )
        for window in range(windows)
    )
    return template.apply(Node("args", {}, node.line, text) for text in texts)


class _Template:
    def __init__(self, node: Node, vocabulary: Vocabulary) -> None:
        self._node = node
        self._vocabulary = vocabulary
        self._open = [each for each in (node, *node.children) if "%" in each.text]
        self._parameters = [name for each in self._open for name in _PARAMETER.findall(each.text)]
        self.numbered = 1 + max(
            (parse_integer(name) for name in self._parameters if name != "..."), default=-1
        )
        """How many arguments come before those of `%...`."""
        self._short_cuts: dict[int, ShortCut | None] = {}
        self._depth = sum(each.text.count("(") for each in self._open)

    def apply(self, rows: Iterable[Node]) -> Rows:
        vocabulary, short_cuts = self._vocabulary, self._short_cuts
        for row in rows:
            text = row.text
            line = vocabulary.line = row.line
            may_be_deep = "(" in text and self._depth + text.count("(") > limits.MAX_DEPTH
            try:
                arguments = (
                    None if may_be_deep or (".." in text and _has_range(text)) else vocabulary.terms(text)
                )
            except UnsupportedError:
                raise
            except InputError:  # Not a term: a set, an operator, the name of a state, or a mistake.
                arguments = None
            if arguments is not None and (short_cut := short_cuts.get(len(arguments))):
                yield line, short_cut(arguments)
            else:
                for constraint in self._read_row(text, line, arguments):
                    yield line, constraint

    def _read_row(self, text: str, line: int, arguments: Terms | None) -> list[Constraint]:
        words = self._vocabulary.words(text)
        if len(words) < self.numbered or (len(words) > self.numbered and "..." not in self._parameters):
            raise InputError(f"the template takes {self.numbered} arguments, but is given {len(words)}")
        constraints = read_constraint(self._filled(self._node, words, line), self._vocabulary)
        if arguments is None or len(arguments) != len(words) or len(words) in self._short_cuts:
            return constraints
        # This row has passed every check, which makes it the pattern for the others of its length.
        short_cut = self._short_cuts[len(words)] = self._short_cut(constraints, len(words))
        return [short_cut(arguments)] if short_cut else constraints

    def _filled(self, node: Node, words: list[str], line: int) -> Node:
        def argument(match: re.Match[str]) -> str:
            if match[1] != "...":
                text = words[parse_integer(match[1])]
            else:
                before = node.text[max(match.start() - 80, 0) : match.start()].rstrip()
                text = ("," if before.endswith(("(", ",", "{")) else " ").join(words[self.numbered :])
            self._vocabulary.spend(len(text) // _CHARACTERS_PER_TERM)
            return text

        if node in self._open:
            text = _PARAMETER.sub(argument, node.text)
        elif node is self._node:
            text = node.text
        else:
            return node
        children = [self._filled(child, words, line) for child in node.children]
        return Node(node.tag, node.attributes, line if node in self._open else node.line, text, children)

    def _short_cut(self, constraints: list[Constraint], count: int) -> ShortCut | None:
        if len(self._open) != 1 or len(constraints) != 1 or self._vocabulary.problem.symbolic:
            return None
        (opened,), (pattern,) = self._open, constraints
        if self._node.tag == "intension":
            return self._shared_expression(opened.text, count)
        is_the_list = opened is self._node or opened.tag == "list"
        words = opened.text.split()
        if not (
            is_the_list and self._node.tag in _SHAPED_BY_LENGTH and all(map(_PARAMETER.fullmatch, words))
        ):
            return None
        positions = [position for word in words for position in self._positions(word, count)]
        if len(positions) < 2 or len(positions) > count or pattern.__match_args__[0] != "terms":
            return None
        if sum(child.tag == "list" for child in self._node.children) > 1:
            return None
        build = cast(Callable[..., Constraint], type(pattern))
        rest = [getattr(pattern, name) for name in pattern.__match_args__[1:]]
        if positions == list(range(count)):
            return lambda arguments: build(arguments, *rest)
        pick = itemgetter(*positions)
        return lambda arguments: build(pick(arguments), *rest)

    def _shared_expression(self, text: str, count: int) -> ShortCut | None:
        def leaves(word: str) -> Terms:
            if _PARAMETER.fullmatch(word):
                return cast(Terms, tuple(map(Param, self._positions(word, count))))
            return self._vocabulary.leaves(word)

        try:
            template = parse_expression(tidy(text), leaves)
        except InputError:  # A parameter stands for less than a term, as in `x[%0]`.
            return None
        if isinstance(template, Param):
            return None
        return lambda arguments: Intension(template, arguments)

    def _positions(self, parameter: str, count: int) -> range:
        if parameter == "%...":
            return range(self.numbered, count)
        return range(parse_integer(parameter[1:]), parse_integer(parameter[1:]) + 1)
