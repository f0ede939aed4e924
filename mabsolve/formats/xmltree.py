"""XML as a tree of light nodes that know their line. No entity is ever expanded or loaded."""

import re
from collections.abc import Iterable, Sequence
from xml.parsers import expat

from mabsolve.model import InputError, UnsupportedError, limits

_CUT_SHORT = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
}
_NO_ATTRIBUTES: dict[str, str] = {}


class Node:
    """An element. `text` joins all the text that stands directly inside it."""

    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(
        self, tag: str, attributes: dict[str, str], line: int, text: str = "", children: Sequence["Node"] = ()
    ) -> None:
        self.tag = tag
        self.attributes = attributes
        self.line = line
        self.text = text
        self.children = children


def parse_xml(pieces: Iterable[str], source: str, *, first_line: int = 1) -> tuple[Node, list[Node]]:
    """Return the root element, and the elements that have attributes in the order of the file."""
    parser = expat.ParserCreate()
    offset = first_line - 1
    attributed: list[Node] = []
    texts: list[str] = []
    closed: list[Node] = []
    # For each open element: where its own entries begin in `texts` and in `closed`.
    opened: list[tuple[Node, int, int]] = []
    max_depth = limits.MAX_DEPTH

    def place() -> str:
        return f"{source}:{parser.CurrentLineNumber + offset}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(opened) == max_depth:
            raise UnsupportedError(f"{place()}: elements are nested deeper than the limit of {max_depth}")
        node = Node(tag, attributes or _NO_ATTRIBUTES, parser.CurrentLineNumber + offset)
        if attributes:
            attributed.append(node)
        opened.append((node, len(texts), len(closed)))

    def end(_: str) -> None:
        node, first_text, first_child = opened.pop()
        if len(texts) == first_text + 1:
            node.text = texts.pop()
        else:
            node.text = "".join(texts[first_text:])
            del texts[first_text:]
        if len(closed) > first_child:
            node.children = closed[first_child:]
            del closed[first_child:]
        closed.append(node)

    def doctype(_name: str, _system: str | None, _public: str | None, has_declarations: bool) -> None:
        if has_declarations:
            refuse_entity()

    def refuse_entity(*_: object) -> None:
        raise UnsupportedError(f"{place()}: XML entities and DOCTYPE declarations are refused")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = texts.append
    parser.StartDoctypeDeclHandler = doctype
    parser.SkippedEntityHandler = refuse_entity
    try:
        for number, piece in enumerate(pieces):
            parser.Parse(piece if number else _without_declaration(piece), False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        inside = f" inside <{opened[-1][0].tag}>" if opened else ""
        cause = f"the file is truncated{inside}" if cause in _CUT_SHORT else f"bad XML{inside}: {cause}"
        raise InputError(f"{source}:{error.lineno + offset}: {cause}") from None
    finally:
        # The handlers refer to the parser, and the cycle would keep the whole tree alive.
        parser.StartElementHandler = parser.EndElementHandler = None
        parser.StartDoctypeDeclHandler = parser.SkippedEntityHandler = None
    return closed.pop(), attributed


def _without_declaration(head: str) -> str:
    """Blank the XML declaration: the text is decoded already, and it may come after blank lines."""
    return re.sub(r"<\?xml\s[^<>]{0,200}\?>", lambda match: re.sub(r"\S", " ", match[0]), head, count=1)
