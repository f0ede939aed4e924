"""Access to one XML element that notices whatever is left unread, so that nothing is skipped."""

from collections.abc import Callable, Collection, Hashable, Sized
from typing import TypeVar, cast

from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.literals import parse_integer
from mabsolve.formats.xcsp3.vocabulary import Vocabulary
from mabsolve.formats.xmltree import Node
from mabsolve.model import Condition, InputError, Term, Terms, UnsupportedError

T = TypeVar("T")

_MEANINGLESS = {"id", "class", "note"}


def refuse_attributes(node: Node, known: Collection[str] = ()) -> None:
    for name in node.attributes:
        if name not in _MEANINGLESS and name not in known and not name.startswith(("xml", "xsi:")):
            raise UnsupportedError(f"the attribute {name} of <{node.tag}> is not supported")


def refuse_text(node: Node) -> None:
    if node.text and not node.text.isspace():
        raise InputError(f"unexpected text {quoted(node.text)} in <{node.tag}>")


def same_length(items: Sized, count: int, tag: str) -> None:
    if len(items) != count:
        raise InputError(f"<{tag}> has {len(items)} items, but {count} are needed")


class Reading:
    """An element being read. `finish` refuses each child, attribute or text that nobody asked for."""

    __slots__ = ("_asked", "_taken", "_text_read", "node", "vocabulary")

    def __init__(self, node: Node, vocabulary: Vocabulary) -> None:
        self.node = node
        self.vocabulary = vocabulary
        self._asked: list[str] = []
        self._taken: dict[Node, Reading] = {}
        self._text_read = False

    def finish(self) -> None:
        self.vocabulary.line = self.node.line
        refuse_attributes(self.node, self._asked)
        for child in self.node.children:
            if child not in self._taken:
                self.vocabulary.line = child.line
                raise UnsupportedError(f"<{child.tag}> in <{self.node.tag}> is not supported")
            self._taken[child].finish()
        self.vocabulary.line = self.node.line
        if not self._text_read:
            refuse_text(self.node)

    def has(self, tag: str) -> bool:
        return any(child.tag == tag for child in self.node.children)

    def children(self, tag: str) -> list["Reading"]:
        nodes = [child for child in self.node.children if child.tag == tag]
        for node in nodes:
            if node not in self._taken:
                self._taken[node] = Reading(node, self.vocabulary)
        return [self._taken[node] for node in nodes]

    def child(self, tag: str) -> "Reading":
        found = self.children(tag)
        if len(found) != 1:
            self.vocabulary.line = self.node.line
            present = ", ".join(dict.fromkeys(f"<{child.tag}>" for child in self.node.children[:8]))
            instead = (
                f"not {len(found)}" if found else f"but has only {present}" if present else "but has none"
            )
            raise InputError(f"<{self.node.tag}> needs one <{tag}>, {instead}")
        return found[0]

    def main(self, tag: str = "list") -> "Reading":
        """Return the child whose tags may be left out when it is the only one."""
        return self.child(tag) if self.node.children else self

    def attribute(self, name: str, default: str = "") -> str:
        self._asked.append(name)
        return self.node.attributes.get(name, default).strip()

    def choice(self, name: str, *choices: str) -> str:
        """Return an attribute that must be one of `choices`. The first is the default."""
        value = self.attribute(name, choices[0])
        for choice in choices:
            if choice.lower() == value.lower():
                return choice
        self.vocabulary.line = self.node.line
        raise UnsupportedError(f"{name}={quoted(value)} on <{self.node.tag}> is not supported")

    def flag(self, name: str, *, default: bool = False) -> bool:
        return self.choice(name, str(default).lower(), "true", "false", "1", "0") in ("true", "1")

    def number(self, name: str = "startIndex", default: int = 0) -> int:
        return parse_integer(self.attribute(name, str(default)))

    def text(self) -> str:
        self._text_read = True
        self.vocabulary.line = self.node.line
        return self.node.text

    def parsed(self, parse: Callable[..., T], *arguments: Hashable) -> T:
        return self.vocabulary.once(parse, self.text(), *arguments)

    def terms(self, count: int | None = None) -> Terms:
        terms = self.parsed(self.vocabulary.terms)
        if count is not None:
            same_length(terms, count, self.node.tag)
        return terms

    def some_terms(self) -> Terms:
        terms = self.terms()
        if not terms:
            raise InputError(f"<{self.node.tag}> is empty")
        return terms

    def integers(self, count: int | None = None) -> tuple[int, ...]:
        terms = self.terms(count)
        for term in terms:
            if not isinstance(term, int):
                raise UnsupportedError(f"<{self.node.tag}> takes only constants, not {quoted(repr(term))}")
        return cast(tuple[int, ...], terms)

    def term(self) -> Term:
        return self.parsed(self.vocabulary.term)

    def matrix(self) -> tuple[Terms, ...]:
        return self.parsed(self.vocabulary.matrix)

    def condition(self) -> Condition:
        return self.parsed(self.vocabulary.condition)
