"""The <variables> of an instance."""

import re
from math import prod

from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.element import Reading
from mabsolve.formats.xcsp3.literals import IDENTIFIER, parse_domain, parse_integer, tidy
from mabsolve.formats.xcsp3.references import cells_of, position_runs
from mabsolve.formats.xcsp3.vocabulary import Vocabulary
from mabsolve.formats.xmltree import Node
from mabsolve.model import Domain, InputError, UnsupportedError, Var, limits
from mabsolve.model.problem import Array, cell_names

_MAX_DIMENSIONS = 32


def read_variables(nodes: list[Node], vocabulary: Vocabulary) -> None:
    """Add the variables of <var> and <array> elements to the problem."""
    shapes = []
    count = 0
    for node in nodes:
        vocabulary.line = node.line
        shapes.append(_shape(node))
        count += prod(shapes[-1])
        if count > limits.MAX_VARIABLES:
            raise UnsupportedError(f"more than the limit of {limits.MAX_VARIABLES:,} variables")
    for node, shape in zip(nodes, shapes, strict=True):
        vocabulary.line = node.line
        element = Reading(node, vocabulary)
        _declare(element, shape)
        element.finish()
    vocabulary.update((variable.name, (variable,)) for variable in vocabulary.problem.variables)


def _shape(node: Node) -> tuple[int, ...]:
    if node.tag == "var":
        return ()
    if node.tag != "array":
        raise UnsupportedError(f"<{node.tag}> in <variables> is not supported")
    size = tidy(node.attributes.get("size", ""))
    if not re.fullmatch(r"(?:\[0*+[0-9]++\])++", size):
        raise InputError(f'an <array> needs a positive size such as size="[3][4]", not {quoted(size)}')
    if size.count("[") > _MAX_DIMENSIONS:
        raise UnsupportedError(f"an <array> has more than the limit of {_MAX_DIMENSIONS} dimensions")
    return tuple(map(parse_integer, size[1:-1].split("][")))


def _declare(element: Reading, shape: tuple[int, ...]) -> None:
    problem = element.vocabulary.problem
    name = element.attribute("id")
    if not IDENTIFIER.fullmatch(name):
        raise InputError(f"a variable needs an id of letters, digits and _, not {quoted(name)}")
    if shape:
        element.attribute("size")
        element.choice("startIndex", "0")
    symbolic = element.choice("type", "integer", "symbolic") == "symbolic"
    domains: list[Domain | None]
    if alias := element.attribute("as"):
        domains, symbolic = _copied_domains(element, alias, shape)
    elif shape and element.has("domain"):
        domains = _cell_domains(element, name, shape, symbolic)
    else:
        domains = [_domain(element, name, symbolic)] * prod(shape)
    first = len(problem.variables)
    cells: list[Var | None] = []
    for cell_name, domain in zip(cell_names(name, shape), domains, strict=True):
        if domain is None:
            cells.append(None)
        else:
            cells.append(variable := Var(len(problem.variables), cell_name, domain))
            problem.variables.append(variable)
    problem.declared[name] = Array(shape, tuple(cells)) if shape else problem.variables[first]
    if symbolic:
        problem.symbolic.update(range(first, len(problem.variables)))


def _domain(element: Reading, name: str, symbolic: bool) -> Domain:
    if symbolic:
        words = element.text().split()
        for word in words:
            if not IDENTIFIER.fullmatch(word):
                hint = "" if word.isascii() else " (a file that is not in UTF-8 must declare its encoding)"
                raise InputError(
                    f"a symbolic value is made of letters, digits and _, unlike {quoted(word)}{hint}"
                )
        domain = Domain.of(map(element.vocabulary.symbol, words))
    else:
        domain = element.parsed(parse_domain)
    if not domain:
        raise InputError(f"the domain of {name} is empty")
    return domain


def _cell_domains(element: Reading, name: str, shape: tuple[int, ...], symbolic: bool) -> list[Domain | None]:
    domains: list[Domain | None] = [None] * prod(shape)
    others = None
    for child in element.children("domain"):
        domain = _domain(child, name, symbolic)
        references = tidy(child.attribute("for")).split()
        if not references:
            raise InputError("a <domain> needs the attribute for")
        for reference in references:
            if reference == "others" and others is None:
                others = domain
                continue
            if reference.partition("[")[0] != name:
                raise InputError(f"{quoted(reference)} is not a part of the array {name} that lacks a domain")
            for run in position_runs(reference, shape):
                cells = slice(run.start, run.stop, run.step)
                if any(domains[cells]):
                    raise InputError(f"a cell of {quoted(reference)} is given a second domain")
                domains[cells] = [domain] * len(run)
    return [others if domain is None else domain for domain in domains]


def _copied_domains(element: Reading, alias: str, shape: tuple[int, ...]) -> tuple[list[Domain | None], bool]:
    problem = element.vocabulary.problem
    original = problem.declared.get(alias)
    cells = list(original.cells) if isinstance(original, Array) else cells_of(problem, alias)
    defined = [cell for cell in cells if cell is not None]
    domains = [None if cell is None else cell.domain for cell in cells]
    if defined and len(set(domains)) == 1:
        domains = domains[:1] * prod(shape)
    elif not (defined and isinstance(original, Array) and original.shape == shape):
        raise InputError(f"as={quoted(alias)} names neither one domain nor an array of the same size")
    return domains, defined[0].index in problem.symbolic
