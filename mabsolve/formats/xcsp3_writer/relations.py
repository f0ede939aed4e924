"""Expressions, tables and automata."""

from collections.abc import Callable

from mabsolve import model
from mabsolve.formats.xcsp3_writer.conditions import require_condition
from mabsolve.formats.xcsp3_writer.document import tag, tuples
from mabsolve.formats.xcsp3_writer.expressions import Expressions
from mabsolve.model import STAR, Condition, Domain, Op, Terms, UnsupportedError, Var
from mabsolve.model.decomposition import conditions_of
from mabsolve.model.relations import Transitions
from mabsolve.model.vocabulary import Undecomposable, Vocabulary


def intension(out: Expressions, c: model.Intension) -> None:
    out.require(c.expression)


def in_domain(out: Expressions, c: model.InDomain) -> None:
    require_condition(out, c.term, Condition("in", c.domain))


def instantiation(out: Expressions, c: model.Instantiation) -> None:
    out.document.post(tag("instantiation", tag("list", *out.names(c.terms)), tag("values", *c.values)))


def clause(out: Expressions, c: model.Clause) -> None:
    terms = c.positive + c.negative
    if len(terms) > 1 and all(isinstance(term, Var) and out.piece(term).span == (0, 1) for term in terms):
        negated = [f"not({name})" for name in out.names(c.negative)]
        out.document.post(tag("clause", *out.names(c.positive), *negated))
    else:
        out.require(Op("or", (*c.positive, *(Op("eq", (term, 0)) for term in c.negative))))


def extension(out: Expressions, c: model.Extension) -> None:
    if not len(c.table) or (len(c.terms) == 1 and (c.table == STAR).any()):
        out.require(bool(len(c.table)) == c.supports)
    elif len(c.terms) == 1:
        require_condition(
            out, c.terms[0], Condition("in" if c.supports else "notin", Domain.of(c.table[:, 0]))
        )
    elif not _has_row_in_bounds(out, c):  # The official parser would not load it.
        out.require(not c.supports)
    else:

        def rows() -> list[str]:
            text = tuples(c.table.tolist()).replace(str(STAR), "*")
            return [tag("supports" if c.supports else "conflicts", text)]

        _post_shared(out, "extension", c.terms, (id(c.table), c.supports), rows)


def _has_row_in_bounds(out: Expressions, c: model.Extension) -> bool:
    spans = tuple(out.piece(out.variable(term)).span for term in c.terms)
    key = ("in bounds", id(c.table), spans)
    if key not in out.memo:
        lows, highs = zip(*spans, strict=True)
        out.memo[key] = ((c.table == STAR) | ((c.table >= lows) & (c.table <= highs))).all(axis=1).any()
    return bool(out.memo[key])


def regular(out: Expressions, c: model.Regular) -> None:
    def parts() -> list[str]:
        finals = sorted({target for _, _, target in c.transitions}.intersection(c.finals))
        if not finals or all(source != c.start for source, _, _ in c.transitions):
            return []
        ends = tag("start", f"q{c.start}"), tag("final", *(f"q{state}" for state in finals))
        return [_transitions(c.transitions), *ends]

    _post_shared(out, "regular", c.terms, (id(c.transitions), c.start, c.finals), parts)


def mdd(out: Expressions, c: model.Mdd) -> None:
    key = ("layers", id(c.transitions), c.root, c.terminal, len(c.terms))
    if key not in out.memo:
        out.memo[key] = _in_layers(c)
    if out.memo[key]:
        _post_shared(out, "mdd", c.terms, key, lambda: [_transitions(out.memo[key])])
    else:
        regular(out, model.Regular(c.terms, c.transitions, c.root, (c.terminal,)))


def _in_layers(c: model.Mdd) -> Transitions:
    """Return the transitions from the root down, or none unless they form a deterministic diagram."""
    leaving: dict[int, list[tuple[int, int, int]]] = {}
    for step in c.transitions:
        leaving.setdefault(step[0], []).append(step)
    ordered: list[tuple[int, int, int]] = []
    layer = [c.root]
    for _ in c.terms:
        if not all(node in leaving for node in layer):
            return ()
        steps = [step for node in layer for step in leaving.pop(node)]
        layer = list(dict.fromkeys(target for _, _, target in steps))
        ordered += steps
    is_deterministic = len({step[:2] for step in ordered}) == len(ordered)
    is_closed = layer == [c.terminal] and all(step[0] != c.terminal for step in ordered)
    return tuple(ordered) if is_deterministic and is_closed else ()


def _transitions(steps: Transitions) -> str:
    return tag("transitions", tuples((f"q{source}", value, f"q{target}") for source, value, target in steps))


def _post_shared(
    out: Expressions, name: str, terms: Terms, key: object, parts: Callable[[], list[str]]
) -> None:
    """Write a relation once, however many lists it applies to. One without parts accepts nothing."""
    key = (name, len(terms), key)
    if key not in out.memo:
        listed, content = tag("list", *(f"%{i}" for i in range(len(terms)))), parts()
        out.memo[key] = tag(name, listed, *content) if content else ""
    if out.memo[key]:
        out.document.post(out.memo[key], *out.names(terms))
    else:
        out.require(0)


def implication(out: Expressions, c: model.Implication) -> None:
    """XCSP3-core has no global constraint under a condition, so it is written as its decomposition."""
    try:
        conditions = list(conditions_of(c, Vocabulary(lambda term, _: out.atom(term))))
    except Undecomposable:
        raise UnsupportedError("XCSP3 has no form for this constraint under a condition") from None
    for condition in conditions:
        out.count_uses([condition])
        out.prepare([condition])
        out.require(condition)
