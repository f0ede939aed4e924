"""An XCSP3 instance as a whole: its sections, blocks and objective."""

from collections.abc import Iterator
from typing import TypeVar

from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.constraints import coefficients, read_constraint
from mabsolve.formats.xcsp3.element import Reading, refuse_attributes, refuse_text
from mabsolve.formats.xcsp3.literals import check_constraint_count
from mabsolve.formats.xcsp3.symbolic import checked
from mabsolve.formats.xcsp3.templates import Rows, read_group, read_slide
from mabsolve.formats.xcsp3.variables import read_variables
from mabsolve.formats.xcsp3.vocabulary import Vocabulary
from mabsolve.formats.xmltree import Node, parse_xml
from mabsolve.model import InputError, Objective, Problem, UnsupportedError, limits
from mabsolve.model.objective import KINDS

T = TypeVar("T")


def read_xcsp3(pieces: list[str], source: str) -> Problem:
    """Read an instance from the pieces of its text. The list is emptied on the way, to spare memory."""
    _refuse_oversized(pieces, source)
    root, attributed = parse_xml(_consumed(pieces), source)
    problem = Problem()
    problem.source = source
    vocabulary = Vocabulary(problem)
    try:
        _check_format(root, vocabulary)
        _resolve_ids(attributed, vocabulary)
        _read_sections(root, vocabulary)
    except InputError as error:
        raise type(error)(f"{source}:{vocabulary.line}: {error}") from None
    finally:
        vocabulary.forget()
    return problem


def _refuse_oversized(pieces: list[str], source: str) -> None:
    """Count marks in the raw text, which is far quicker than reading up to a limit."""
    size = sum(map(len, pieces))
    for marks, limit, what in [
        (("<var ",), limits.MAX_VARIABLES, "variables"),
        (("(", ","), limits.MAX_TABLE_CELLS, "table cells and operands"),
        (("<args", "<intension", "<extension"), limits.MAX_CONSTRAINTS, "constraints"),
        (("<",), limits.MAX_TAGS, "XML tags"),
    ]:
        if size > limit * len(marks[0]) and sum(_occurrences(mark, pieces) for mark in marks) > limit:
            raise UnsupportedError(f"{source}: more than the limit of {limit:,} {what}")


def _occurrences(mark: str, pieces: list[str]) -> int:
    count, tail = 0, ""
    for piece in pieces:
        text = tail + piece
        count += text.count(mark)
        tail = text[max(len(text) - len(mark) + 1, 0) :]
    return count


def _consumed(items: list[T]) -> Iterator[T]:
    """Yield the items while emptying the list, so that their memory is freed little by little."""
    items.reverse()
    while items:
        yield items.pop()


def _check_format(root: Node, vocabulary: Vocabulary) -> None:
    vocabulary.line = root.line
    if root.tag != "instance":
        raise InputError(f"the root element of an XCSP3 file is <instance>, not <{root.tag}>")
    if any(child.tag in ("presentation", "domains") for child in root.children):
        raise UnsupportedError("this is an XCSP 2.1 file, and only XCSP3 is supported")
    element = Reading(root, vocabulary)
    element.choice("format", "XCSP3")
    element.choice("type", "CSP", "COP")
    refuse_attributes(root, ("format", "type"))
    refuse_text(root)


def _resolve_ids(nodes: list[Node], vocabulary: Vocabulary) -> None:
    """Refuse an id that is used twice, and give each element with `as` the text of the one it names."""
    by_id: dict[str, Node] = {}
    for node in _consumed(nodes):
        vocabulary.line = node.line
        if "as" in node.attributes and node.tag not in ("var", "array"):
            alias = node.attributes.pop("as").strip()
            original = by_id.get(alias)
            if original is None or original.tag != node.tag or original.children:
                raise InputError(f"as={quoted(alias)} names no earlier <{node.tag}> that holds only text")
            refuse_text(node)
            node.text = original.text
        if "id" in node.attributes:
            name = node.attributes["id"].strip()
            if by_id.setdefault(name, node) is not node:
                raise InputError(f"duplicate id {quoted(name)}, first used on line {by_id[name].line}")


def _read_sections(root: Node, vocabulary: Vocabulary) -> None:
    sections: dict[str, list[Node]] = {"variables": [], "constraints": [], "objectives": []}
    for section in root.children:
        vocabulary.line = section.line
        if section.tag == "annotations":  # Advice on how to search, which changes no answer.
            continue
        if section.tag not in sections:
            raise UnsupportedError(f"<{section.tag}> in <instance> is not supported")
        refuse_attributes(section, ["combination"] if section.tag == "objectives" else [])
        refuse_text(section)
        sections[section.tag] += section.children
        section.children = ()
    if not any(section.tag == "variables" for section in root.children):
        vocabulary.line = root.line
        raise InputError("the <instance> has no <variables>")
    read_variables(sections["variables"], vocabulary)
    for node in _consumed(sections["constraints"]):
        _add_constraints(node, vocabulary)
    for node in sections["objectives"]:
        _set_objective(node, vocabulary)


def _add_constraints(node: Node, vocabulary: Vocabulary) -> None:
    vocabulary.line = node.line
    if node.tag == "block":
        refuse_attributes(node)
        refuse_text(node)
        children, node.children = list(node.children), ()
        for child in _consumed(children):
            _add_constraints(child, vocabulary)
        return
    rows: Rows
    if node.tag in ("group", "slide"):
        rows = (read_group if node.tag == "group" else read_slide)(node, vocabulary)
    else:
        rows = ((node.line, constraint) for constraint in read_constraint(node, vocabulary))
    problem = vocabulary.problem
    for line, constraint in rows:
        if problem.symbolic:
            vocabulary.line = line
            constraint = checked(constraint, problem.symbolic)
        problem.constraints.append(constraint)
        problem.lines.append(line)
    check_constraint_count(len(problem.constraints))


def _set_objective(node: Node, vocabulary: Vocabulary) -> None:
    problem = vocabulary.problem
    vocabulary.line = node.line
    if node.tag not in ("minimize", "maximize"):
        raise UnsupportedError(f"<{node.tag}> in <objectives> is not supported")
    if problem.objective is not None:
        raise UnsupportedError('several objectives are not supported, but one of type="lex" is')
    element = Reading(node, vocabulary)
    kind = element.choice("type", "expression", *KINDS)
    if kind == "expression":
        objective = Objective(node.tag == "minimize", "sum", (element.term(),), (1,))
    else:
        terms = element.main().some_terms()
        objective = Objective(node.tag == "minimize", kind, terms, coefficients(element, len(terms)))
    element.finish()
    problem.objective = checked(objective, problem.symbolic) if problem.symbolic else objective
    problem.objective_line = node.line
