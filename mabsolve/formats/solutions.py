"""Solutions as text: writing ours, and verifying those of any solver."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.literals import parse_integer, repeated_words, tidy
from mabsolve.formats.xcsp3.references import cells_of
from mabsolve.formats.xmltree import Node, parse_xml
from mabsolve.model import Checker, InputError, Problem, Var, limits
from mabsolve.model.problem import Array
from mabsolve.model.terms import variables_in


class Claim(NamedTuple):
    """A solution as a solver printed it, with each cost that it gave for it."""

    assignments: list[tuple[Var, str]]
    costs: list[str]


class Verdict(NamedTuple):
    """Why an output is wrong, or None; how many solutions were checked; the cost of the last one."""

    objection: str | None
    solutions: int
    cost: str | None


def instantiation(problem: Problem, values: Sequence[int]) -> str:
    """Return an assignment as one line of XCSP3, with its cost if there is an objective."""
    values = list(map(int, values))
    names: list[str] = []
    listed: list[Var] = []
    for name, declared in problem.declared.items():
        cells = [
            cell
            for cell in (declared.cells if isinstance(declared, Array) else [declared])
            if cell is not None
        ]
        if isinstance(declared, Array) and cells and len(cells) == len(declared.cells):
            names.append(name + "[]" * len(declared.shape))
        else:
            names += [cell.name for cell in cells]
        listed += cells
    if len(listed) != len(problem.variables):  # Variables were appended without being declared.
        listed, names = problem.variables, [variable.name for variable in problem.variables]
    words = list(map(str, values))
    for index in problem.symbolic:
        words[index] = problem.symbols[values[index]]
    cost = "" if problem.objective is None else f' cost="{_cost_text(problem.objective.value(values))}"'
    return (
        f'<instantiation type="solution"{cost}> <list> {_escaped(names)} </list>'
        f" <values> {_escaped([words[variable.index] for variable in listed])} </values> </instantiation>"
    )


def check_output(problem: Problem, text: str) -> str | None:
    """Verify every solution in a solver's output, and its cost. Return what is wrong, or None.

    Raises InputError if the output holds no solution, or one that cannot be read.
    """
    return judge(problem, text, "output").objection


def judge(problem: Problem, text: str, source: str) -> Verdict:
    """Do the work of `check_output`. `source` names the text in messages."""
    claims = _claims(problem, text, source)
    judging = _Judge(problem)
    for number, claim in enumerate(claims, 1):
        if objection := judging.objection(claim):
            return Verdict(f"solution {number}: {objection}" if len(claims) > 1 else objection, number, None)
    return Verdict(None, len(claims), judging.cost)


def _escaped(words: list[str]) -> str:
    return " ".join(words).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _cost_text(cost: int | tuple[int, ...]) -> str:
    return " ".join(map(str, cost)) if isinstance(cost, tuple) else str(cost)


class _Judge:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._checker = Checker(problem)
        self._numbers = {symbol: number for number, symbol in enumerate(problem.symbols)}
        self._used: set[Var] | None = None
        self.cost: str | None = None

    def objection(self, claim: Claim) -> str | None:
        problem = self._problem
        given: dict[Var, int] = {}
        for variable, word in claim.assignments:
            value = self._value(variable, word)
            if value is None:
                return f"{variable.name} = {quoted(word)} is outside the variable's domain"
            if given.setdefault(variable, value) != value:
                return f"{variable.name} is given two different values"
        # Other solvers leave out, or mark with *, the variables that nothing reads.
        for variable in problem.variables:
            if variable not in given and variable.domain.size > 1 and self._is_used(variable):
                return f"{variable.name} is given no value"
        values = [given.get(variable, variable.domain.min) for variable in problem.variables]
        if violation := self._checker.violation(values):
            return violation
        if problem.objective is not None:
            cost = problem.objective.value(values)
            self.cost, parts = _cost_text(cost), list(cost) if isinstance(cost, tuple) else [cost]
            for claimed in claim.costs:
                # What follows the cost on an `o` line, such as a time, is not part of it.
                numbers = re.findall(r"[+-]?[0-9.]+", claimed)[: len(parts)]
                if [number.removeprefix("+") for number in numbers] != list(map(str, parts)):
                    return f"the cost is {self.cost}, but {quoted(' '.join(numbers) or claimed)} is claimed"
        return None

    def _value(self, variable: Var, word: str) -> int | None:
        if variable.index in self._problem.symbolic:
            return self._numbers.get(word)
        try:
            return parse_integer(word)
        except InputError:
            return None

    def _is_used(self, variable: Var) -> bool:
        if self._used is None:
            problem = self._problem
            self._used = set(variables_in(part for each in problem.constraints for part in each.parts()))
            if problem.objective is not None:
                self._used.update(variables_in([problem.objective.terms, problem.objective.coeffs]))
        return variable in self._used


def _claims(problem: Problem, text: str, source: str) -> list[Claim]:
    lines = re.split(r"\r\n?|\n", re.sub(r"\x1b\[[0-9;]*m", "", text.lstrip("\ufeff")))
    tagged = [re.match(r"\s*([a-z])(?:\s+|$)", line) for line in lines]
    kinds = [tag[1] if tag else "" for tag in tagged]
    bodies = [line[tag.end() :] if tag else line for tag, line in zip(tagged, lines, strict=True)]
    if any(kind == "v" and "<instantiation" in body for kind, body in zip(kinds, bodies, strict=True)):
        lines = [body if kind == "v" else "" for kind, body in zip(kinds, bodies, strict=True)]
    claims = list(_instantiations(problem, "\n".join(lines), source))
    if not claims and "v" in kinds:
        literals = " ".join(body for kind, body in zip(kinds, bodies, strict=True) if kind == "v")
        claims = [_literals(problem, literals, f"{source}:{kinds.index('v') + 1}")]
    if not claims:
        answer = f": the answer is {quoted(bodies[kinds.index('s')])}" if "s" in kinds else ""
        raise InputError(f"{source}: there is no <instantiation> to check{answer}")
    claims[-1].costs.extend([body for kind, body in zip(kinds, bodies, strict=True) if kind == "o"][-1:])
    return claims


def _instantiations(problem: Problem, text: str, source: str) -> Iterator[Claim]:
    line, position = 1, 0
    for match in re.finditer(r"<instantiation\b.*?(?:</instantiation\s*>|\Z)", text, re.S):
        line, position = line + text.count("\n", position, match.start()), match.start()
        node, _ = parse_xml([match[0]], source, first_line=line)
        try:
            assignments = _assignments(problem, node)
        except InputError as error:
            raise type(error)(f"{source}:{line}: {error}") from None
        yield Claim(assignments, [node.attributes["cost"]] if "cost" in node.attributes else [])


def _assignments(problem: Problem, node: Node) -> list[tuple[Var, str]]:
    texts = {child.tag: child.text for child in node.children}
    if len(node.children) != 2 or texts.keys() != {"list", "values"}:
        raise InputError("an <instantiation> needs one <list> and one <values>")
    words = repeated_words(texts["values"])
    cells: list[Var | None] = []
    defined = 0
    for reference in tidy(texts["list"]).split():
        added = cells_of(problem, reference)
        cells += added
        defined += sum(cell is not None for cell in added)
        if (
            defined > len(words) + len(problem.variables)
            or len(cells) > len(words) + 2 * limits.MAX_VARIABLES
        ):
            raise InputError(f"the list has more variables than its {len(words)} values")
    if len(cells) != len(words):  # Solvers differ on whether a cell without a domain gets a value.
        cells = [cell for cell in cells if cell is not None]
    if len(cells) != len(words):
        raise InputError(f"the list has {len(cells)} variables, but there are {len(words)} values")
    return [(cell, word) for cell, word in zip(cells, words, strict=True) if cell is not None and word != "*"]


def _literals(problem: Problem, text: str, place: str) -> Claim:
    """Read the model that a SAT solver prints, such as "1 -2 3 0"."""
    assignments = []
    for word in text.split():
        variable = problem.declared.get(f"x{word.lstrip('+-')}")
        if isinstance(variable, Var) and variable.domain.intervals == ((0, 1),):
            assignments.append((variable, "0" if word[0] == "-" else "1"))
        elif word != "0":
            raise InputError(
                f"{place}: {quoted(word)} is neither an <instantiation> nor a literal of the formula"
            )
    return Claim(assignments, [])
