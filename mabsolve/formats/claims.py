"""The solutions and costs that a solver's output claims."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from mabsolve.formats.flatzinc.output import is_flatzinc_output, printed_solutions
from mabsolve.formats.flatzinc.problem import FlatProblem
from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.literals import repeated_words, tidy
from mabsolve.formats.xcsp3.references import cells_of
from mabsolve.formats.xmltree import Node, parse_xml
from mabsolve.model import Clause, InputError, Problem, Var, limits
from mabsolve.model.problem import Array


class Claim(NamedTuple):
    """A solution as a solver printed it, with each cost that it gave for it."""

    assignments: list[tuple[Var, str]]
    costs: list[str]
    aliases: Sequence[tuple[str, str]] = ()
    """By name, the values of the outputs of a FlatZinc file that are no variables."""


def read_claims(problem: Problem, text: str, source: str) -> list[Claim]:
    """Return the solutions in a solver's output. There is at least one, or else an InputError."""
    if text.lstrip().startswith("{"):
        return _json_claims(problem, text, source)
    if isinstance(problem, FlatProblem) and "<instantiation" not in text and is_flatzinc_output(text):
        if claims := _named_claims(problem, printed_solutions(problem, text, source), source):
            return claims
        raise InputError(f"{source}: there is no solution to check")
    lines = re.split(r"\r\n?|\n", re.sub(r"\x1b\[[0-9;]*m", "", text.lstrip("\ufeff")))
    tagged = [re.match(r"\s*([a-z])(?:\s+|$)", line) for line in lines]
    kinds = [tag[1] if tag else "" for tag in tagged]
    bodies = [line[tag.end() :] if tag else line for tag, line in zip(tagged, lines, strict=True)]
    if any(kind == "v" and "<instantiation" in body for kind, body in zip(kinds, bodies, strict=True)):
        lines = [body if kind == "v" else "" for kind, body in zip(kinds, bodies, strict=True)]
    claims = list(_instantiations(problem, "\n".join(lines), source))
    if not claims and "v" in kinds:
        words = " ".join(body for kind, body in zip(kinds, bodies, strict=True) if kind == "v").split()
        read_words = _literals if _is_formula(problem) else _bare_values
        claims = [Claim(read_words(problem, words, f"{source}:{kinds.index('v') + 1}"), [])]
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
        variable = problem.declared.get(reference)  # In FlatZinc, `x[1]` is a name.
        added = [variable] if isinstance(variable, Var) else cells_of(problem, reference)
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


def _is_formula(problem: Problem) -> bool:
    numbered = all(variable.name == f"x{variable.index + 1}" for variable in problem.variables)
    return numbered and all(isinstance(constraint, Clause) for constraint in problem.constraints)


def _literals(problem: Problem, words: list[str], place: str) -> list[tuple[Var, str]]:
    """Read the model that a SAT solver prints, such as "1 -2 3 0"."""
    assignments = []
    for word in words:
        variable = problem.declared.get(f"x{word.removeprefix('-')}")
        if isinstance(variable, Var):
            assignments.append((variable, "0" if word[0] == "-" else "1"))
        elif word != "0":
            raise InputError(f"{place}: {quoted(word)} is not a literal of the formula")
    return assignments


def _bare_values(problem: Problem, words: list[str], place: str) -> list[tuple[Var, str]]:
    """Read one value for each variable, in the order of the instance."""
    if len(words) != len(problem.variables):
        raise InputError(
            f"{place}: expected an <instantiation> or {len(problem.variables)} values, not {len(words)}"
        )
    return [(variable, word) for variable, word in zip(problem.variables, words, strict=True) if word != "*"]


def _json_claims(problem: Problem, text: str, source: str) -> list[Claim]:
    """Read what `mabsolve solve --json` prints, or an object of values by name."""
    try:
        record = json.loads(text, parse_float=_whole_or_text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: bad JSON: {error}") from None
    # A variable may have the name of a key of the command's object.
    names = problem.declared.keys() | getattr(problem, "aliases", ())
    has_own_key = any(key in record and key not in names for key in ("status", "solution", "all_solutions"))
    if not (has_own_key or isinstance(record.get("solution"), dict)):
        record = {"solution": record}
    solutions = record.get("all_solutions") or [record.get("solution")]
    if not isinstance(solutions, list) or not all(isinstance(solution, dict) for solution in solutions):
        raise InputError(f"{source}: there is no solution to check")
    claims = _named_claims(problem, solutions, source)
    for solution, claim in zip(solutions, claims, strict=True):
        if solution == record.get("solution") and record.get("objective") is not None:
            claim.costs.append(str(record["objective"]))
    return claims


def _whole_or_text(text: str) -> int | str:
    """Read 3.0 or 3e2 as an integer. A float would round one of more than 53 bits."""
    with suppress(ArithmeticError):
        number = Decimal(text)
        if number.copy_abs() <= limits.MAX_INTEGER and number == number.to_integral_value():
            return int(number)
    return text


def _word(value: Any) -> str:
    """Return a value as a solver would print it. True and false are 1 and 0, as they are in Python."""
    if isinstance(value, str):
        return str(_whole_or_text(value.strip()))
    if isinstance(value, list | dict):
        return "[...]" if isinstance(value, list) else "{...}"
    return "null" if value is None else str(int(value) if isinstance(value, bool) else value)


def _named_claims(problem: Problem, solutions: Iterable[dict[str, Any]], source: str) -> list[Claim]:
    by_name = {variable.name: variable for variable in problem.variables}
    aliases = problem.aliases if isinstance(problem, FlatProblem) else {}
    claims = []
    for solution in solutions:
        if unknown := solution.keys() - by_name.keys() - aliases.keys():
            name = min(unknown)
            if isinstance(problem.declared.get(name), Array):
                raise InputError(f"{source}: {name} is an array: give each of its cells by name")
            raise InputError(f"{source}: unknown variable {quoted(name)}")
        assignments = [
            (by_name[name], _word(value)) for name, value in solution.items() if name not in aliases
        ]
        claims.append(
            Claim(assignments, [], [(name, _word(solution[name])) for name in aliases if name in solution])
        )
    return claims
