"""Terms as text that every solver reads alike, with a helper variable wherever that takes one."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from mabsolve.formats.xcsp3_writer.document import Document, tag
from mabsolve.formats.xcsp3_writer.spans import span
from mabsolve.model import Condition, Constraint, Domain, Op, Term, Var
from mabsolve.model.constraint import COMPARISONS
from mabsolve.model.evaluation import FUNCTIONS
from mabsolve.model.quantity import constrained, distinct_count, is_quantity
from mabsolve.model.spans import PREDICATES, Span, span_of

LONGEST_REPEATED = 80
"""In characters. A longer expression that is reused gets a variable."""
DEEPEST = 50
"""Parsers recurse, and guards add levels."""

_LOGIC = ("not", "and", "or", "xor", "iff", "imp")


class Piece(NamedTuple):
    """A term as it is written. `atom` is the constant or the variable, if it is no more than that."""

    text: str
    span: Span
    atom: int | Var | None = None
    depth: int = 0


class Expressions:
    def __init__(self, document: Document, write: Callable[["Expressions", Constraint], None]) -> None:
        self.document = document
        self.memo: dict[Any, Any] = {}
        """For texts that constraints share."""
        self._write = write
        self._pieces: dict[Op, Piece] = {}
        self._variables: dict[str, Var] = {}
        self._uses: Counter[Op] = Counter()

    def count_uses(self, items: Iterable[object]) -> None:
        """Learn which operations are reused under terms and nested tuples of terms."""
        pending = [items]
        while pending:
            for item in pending.pop():
                if isinstance(item, tuple):
                    pending.append(item)
                elif isinstance(item, Op):
                    self._uses[item] += 1
                    if self._uses[item] == 1:
                        pending.append(item.args)

    def prepare(self, parts: Iterable[object]) -> None:
        """Require that every term has a value. One that is then left out loses nothing."""
        pending = [(part, False) for part in reversed(list(parts))]
        while pending:
            item, is_ready = pending.pop()
            if isinstance(item, tuple):
                pending += [(each, False) for each in reversed(item) if isinstance(each, Op | tuple)]
            elif isinstance(item, Op) and is_ready:
                self.piece(item)
            elif isinstance(item, Op) and item not in self._pieces:
                pending += [(item, True), (item.args, False)]

    def write(self, constraint: Constraint) -> None:
        self._write(self, constraint)

    def require(self, term: Term) -> None:
        piece = self.piece(term)
        if isinstance(piece.atom, int):
            if not piece.atom:
                self.document.post(tag("intension", f"ne({self.name(0)},0)"))
        else:
            is_predicate = piece.atom is None and piece.text.partition("(")[0] in PREDICATES
            self.document.post(tag("intension", piece.text if is_predicate else f"ne({piece.text},0)"))

    def piece(self, term: Term) -> Piece:
        if isinstance(term, Var):
            ends = (term.domain.min, term.domain.max) if term.domain else (0, 0)
            return Piece(self.document.names[term.index], ends, term)
        if not isinstance(term, Op):
            return Piece(str(int(term)), (int(term), int(term)), int(term))
        if term not in self._pieces:
            piece = self._operation(term)
            if piece.atom is None and piece.span[0] == piece.span[1]:
                piece = self.piece(piece.span[0])
            elif piece.depth > DEEPEST or (self._uses[term] > 1 and len(piece.text) > LONGEST_REPEATED):
                piece = self.piece(self._variable(piece))
            self._pieces[term] = piece
        return self._pieces[term]

    def variable(self, term: Term) -> Var:
        return term if isinstance(term, Var) else self._variable(self.piece(term))

    def atom(self, term: Term) -> int | Var:
        """Return a constant or a variable that equals the term."""
        atom = self.piece(term).atom
        return self.variable(term) if atom is None else atom

    def name(self, term: Term) -> str:
        return self.document.names[self.variable(term).index]

    def names(self, terms: Iterable[Term]) -> list[str]:
        return list(map(self.name, terms))

    def word(self, term: Term) -> str:
        return self.piece(self.atom(term)).text

    def alike(self, terms: Sequence[Term]) -> list[str]:
        """Return only constants or only variables: the official parser takes no mixture."""
        if all(isinstance(term, int) for term in terms):
            return [str(int(term)) for term in terms]
        return self.names(terms)

    def trees(self, terms: Iterable[Term]) -> list[str]:
        """Return variables and expressions, for the lists that take both."""
        pieces = map(self.piece, terms)
        return [self.name(each.atom) if isinstance(each.atom, int) else each.text for each in pieces]

    def _variable(self, piece: Piece) -> Var:
        if isinstance(piece.atom, Var):
            return piece.atom
        if piece.text not in self._variables:
            helper = self._variables[piece.text] = self.document.helper(Domain.range(*piece.span))
            if piece.atom is None:
                self.document.post(tag("intension", f"eq({helper.name},{piece.text})"))
        return self._variables[piece.text]

    def _operation(self, term: Op) -> Piece:
        op, args = term.op, term.args
        operands = list(map(self.piece, args))
        if all(isinstance(operand.atom, int) for operand in operands):
            try:
                return self.piece(FUNCTIONS[op](*[operand.atom for operand in operands]))
            except ZeroDivisionError:
                self.require(0)
                return self.piece(0)
        if is_quantity(term):
            helper = self.document.helper(Domain.range(*span_of(op, [operand.span for operand in operands])))
            self.write(constrained(term, Condition("eq", helper)))
            return self.piece(helper)
        if (simpler := self._simpler(op, args)) is not None:
            return self.piece(simpler)
        for position in range(len(args) if op in _LOGIC else op == "if"):
            operands[position] = self.piece(self._truth(args[position]))
        if op in ("div", "mod"):
            operands[1] = self.piece(self._divisor(args[1]))
        elif op == "pow" and operands[1].span[0] < 0:
            base, exponent = map(self.atom, args)
            self.require(Op("or", (Op("ne", (base, 0)), Op("ge", (exponent, 0)))))
            operands = [self.piece(base), self.piece(exponent)]
        texts = [operand.text for operand in operands]
        if op in ("in", "notin"):
            texts[1:] = [f"set({','.join(texts[1:])})"]
        depth = 1 + max(operand.depth for operand in operands)
        return Piece(f"{op}({','.join(texts)})", span(op, [each.span for each in operands]), None, depth)

    def _simpler(self, op: str, args: Sequence[Term]) -> Term | None:
        """Rewrite the forms that the official parser refuses or misreads, or on which solvers disagree."""
        if op in COMPARISONS and len(args) == 2:
            left, right = map(self.piece, args)
            if left.text == right.text:
                return int(COMPARISONS[op](0, 0))
            # It turns ne(not(a),b) into eq(a,b), which is right only if b is 0 or 1.
            for negation, other in (args, args[::-1]):
                if op in ("eq", "ne") and self.piece(negation).text.startswith("not("):
                    if self._truth(other) is not other:
                        return Op(op, (self.atom(negation), other))
        if op in ("in", "notin"):
            if len(args) > 1 and all(isinstance(member, int) for member in args[1:]):
                return None
            subject = self.atom(args[0])
            tests = [Op("eq" if op == "in" else "ne", (subject, member)) for member in args[1:]]
            return Op("or" if op == "in" else "and", tuple(tests))
        if len(args) == 1 and op in ("add", "mul", "min", "max", "and", "or", "xor"):
            return self._truth(args[0]) if op in _LOGIC else args[0]
        if len(args) > 2 and op in ("eq", "iff"):
            return Op("and", tuple(Op(op, pair) for pair in pairwise(map(self.atom, args))))
        if len(args) > 2 and op == "ne":
            return Op("eq", (distinct_count(tuple(args)), len(args)))
        return None

    def _truth(self, term: Term) -> Term:
        """XCSP3's logic is defined on 0 and 1 only."""
        low, high = self.piece(term).span
        return term if low >= 0 and high <= 1 else Op("ne", (term, 0))

    def _divisor(self, term: Term) -> Term:
        """Other solvers may let a zero divisor pass behind a guard, or crash on it."""
        piece = self.piece(term)
        values = piece.atom.domain if isinstance(piece.atom, Var) else Domain.range(*piece.span)
        if 0 not in values:
            return term
        key = ("divisor", piece.text)
        if key not in self.memo:
            others = Domain.range(*piece.span) - Domain.range(0, 0)
            self.memo[key] = self.document.helper(others or Domain.range(1, 1))
            self.require(Op("eq", (self.memo[key], term)))
        divisor: Var = self.memo[key]
        return divisor
