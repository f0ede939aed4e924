"""Expressions: each is required, turned into a literal, or given a variable that holds its value.

The rule of thumb: a primitive if one fits, else a table if the scope is small, else a decomposition.
"""

from collections.abc import Iterable, Sequence
from math import prod

from mabsolve.lowering import nodes
from mabsolve.lowering.builder import BOOLEAN, LIMIT, Builder, Inconsistent, check_magnitude
from mabsolve.lowering.disjunctions import order_variable, post_either
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.nodes import PREDICATES, Node, make, scope_of
from mabsolve.lowering.primitives import (
    Literal,
    Terms,
    merged_terms,
    post_clause,
    post_difference,
    post_equal,
    post_linear,
    suits_difference,
)
from mabsolve.lowering.tables import post_reified_table, post_table
from mabsolve.lowering.tabulation import Grid, domain_of, grid
from mabsolve.model import Condition, Domain, Element, Extremum, Op, Param, Term, Var
from mabsolve.propagation.arithmetic import Product
from mabsolve.propagation.comparisons import ReifiedEqual

__all__ = ["distinct", "post_equal", "require", "require_condition", "result", "variable", "variables"]

# The most combinations that are tabulated.
UNARY_TABLE = 1 << 16
BINARY_TABLE = 1 << 20
OTHER_TABLE = 1 << 13
TINY_TABLE = 1 << 8
MOST_INDICATORS = 1 << 10
SHORTEST_HORIZON = 33
"""From this domain size, a choice between two orders gets an order variable rather than a table."""


def node_of(builder: Builder, term: Term | Param, args: Sequence[Node] = ()) -> Node:
    """Normalise a term. As evaluation is strict, what makes it defined is required at once."""
    if isinstance(term, Var):
        domain = builder.domains[term.index]
        return domain.min if domain.size == 1 else ("var", term.index)
    if isinstance(term, Param):
        return args[term.index]
    if not isinstance(term, Op):
        return int(term)
    operands = [node_of(builder, operand, args) for operand in term.args]
    if term.op in ("div", "mod"):
        require_node(builder, make("ne", operands[1], 0))
    elif term.op == "pow":
        require_node(builder, make("or", make("ne", operands[0], 0), make("ge", operands[1], 0)))
    return make(term.op, *operands)


def variable(builder: Builder, term: Term) -> int:
    return term.index if type(term) is Var else define(builder, node_of(builder, term))


def variables(builder: Builder, terms: Iterable[Term]) -> list[int]:
    return [term.index if type(term) is Var else variable(builder, term) for term in terms]


def distinct(builder: Builder, xs: Sequence[int]) -> list[int]:
    """Replace each repeat of a variable with an equal copy."""
    copies: dict[int, None] = {}
    for x in xs:
        copy = builder.new_variable(builder.domains[x], branchable=False) if x in copies else x
        post_equal(builder, copy, x)
        copies[copy] = None
    return list(copies)


def require(builder: Builder, term: Term) -> None:
    require_node(builder, nodes.truth(node_of(builder, term)))


def condition_node(builder: Builder, node: Node, condition: Condition) -> Node:
    if not isinstance(condition.operand, Domain):
        return make(condition.op, node, node_of(builder, condition.operand))
    if type(node) is int:
        return int((node in condition.operand) == (condition.op == "in"))
    allowed = nodes.EVERYTHING
    return ("in", node, allowed & condition.operand if condition.op == "in" else allowed - condition.operand)


def require_condition(builder: Builder, x: int, condition: Condition) -> None:
    require_node(builder, condition_node(builder, ("var", x), condition))


def result(builder: Builder, condition: Condition, domain: Domain) -> int:
    """Return a variable for a value that lies in `domain` and meets the condition."""
    if condition.op == "eq" and isinstance(condition.operand, Var):
        builder.restrict(condition.operand.index, domain)
        return condition.operand.index
    x = builder.new_variable(domain, branchable=False)
    require_condition(builder, x, condition)
    return x


def _expanded(node: Node) -> nodes.Linear:
    """Return left - right of a comparison."""
    return nodes.linear([(1, node[1])] if node[0] == "in" else [(1, node[1]), (-1, node[2])])


def _is_plain(terms: Iterable[Node]) -> bool:
    return all(term[0] == "var" for term in terms)


def _is_range(node: Node) -> bool:
    """Whether a predicate compares one variable with a constant."""
    if node[0] not in ("le", "eq", "ne"):
        return False
    terms, _ = _expanded(node)
    return len(terms) == 1 and _is_plain(terms)


def _precedence(node: Node) -> tuple[int, int, int] | None:
    """Return (x, y, gap) if the predicate is x + gap <= y."""
    if node[0] == "le":
        terms, gap = _expanded(node)
        if sorted(terms.values()) == [-1, 1] and _is_plain(terms):
            y, x = sorted(terms, key=terms.__getitem__)
            return x[1], y[1], gap
    return None


def _post_grid(builder: Builder, xs: Sequence[int], table: Grid) -> None:
    if len(xs) == 1:
        builder.restrict(xs[0], domain_of(table.where(True)))
    else:
        post_table(builder, xs, *table.best_table())


def _direct_literal(node: Node) -> Literal | None:
    """Return the literal of `x op constant`, the commonest predicate, without expanding it."""
    if node[0] in ("le", "eq", "ne"):
        op, a, b = node
        if type(b) is int and a[0] == "var":
            return Literal(a[1], -LIMIT if op == "le" else b, b, op != "ne")
        if type(a) is int and b[0] == "var" and op == "le":
            return Literal(b[1], a, LIMIT, True)
    return None


def _direct_clause(builder: Builder, node: Node) -> list[Literal] | None:
    """Return such literals if the node is their disjunction, over distinct variables, and no tiny table."""
    literals = []
    for part in node[1:] if node[0] == "or" else [node]:
        if (found := _direct_literal(part)) is None:
            return None
        literals.append(found)
    sizes = {found.x: builder.domains[found.x].size for found in literals}
    if len(sizes) < len(literals) or (len(sizes) == 2 and prod(sizes.values()) <= TINY_TABLE):
        return None
    return literals


def require_node(builder: Builder, node: Node) -> None:
    """Post a node that is 0 or 1."""
    if type(node) is int:
        if not node:
            raise Inconsistent
        return
    if literals := _direct_clause(builder, node):
        return post_clause(builder, literals)
    op, xs = node[0], list(scope_of(node))
    largest = OTHER_TABLE if len(xs) > 2 else BINARY_TABLE
    if op in ("le", "eq", "ne"):
        return _require_comparison(builder, node, xs, largest)
    if op == "in" and (node[1][0] == "var" or len(xs) > 2):
        return _require_member(builder, node)
    if op == "or":
        if len(node) == 3 and len(xs) == 2 and min(builder.domains[x].size for x in xs) >= SHORTEST_HORIZON:
            first, second = _precedence(node[1]), _precedence(node[2])
            if first and second and first[0] == second[1]:
                return post_either(builder, first[0], first[1], first[2], second[2])
        conjunctions = [part for part in node[1:] if part[0] == "and"]
        others = [part for part in node[1:] if part[0] != "and"]
        if len(xs) > 2 and len(conjunctions) == 1 and all(map(_is_range, others)):
            for part in conjunctions[0][1:]:
                require_node(builder, make("or", *others, part))
            return
        # A clause over parts with no variable in common prunes as much as a table.
        if sum([len(scope_of(part)) for part in node[1:]]) == len(xs):
            largest = 0 if len(xs) > 2 else TINY_TABLE
    elif op == "and" and (len(xs) > 2 or all(map(_precedence, node[1:]))):
        largest = 0
    if table := grid(builder, node, xs, largest):
        _post_grid(builder, xs, table)
    elif op == "and":
        for part in node[1:]:
            require_node(builder, part)
    elif op == "in":
        _require_member(builder, node)
    else:
        post_clause(builder, [literal(builder, part) for part in (node[1:] if op == "or" else [node])])


def _require_member(builder: Builder, node: Node) -> None:
    x = define(builder, node[1])
    builder.restrict(x, node[2])


def _require_comparison(builder: Builder, node: Node, xs: Sequence[int], largest: int) -> None:
    op = node[0]
    terms, constant = _expanded(node)
    if op == "eq":
        for target, source in (node[1:], node[:0:-1]):
            if type(target) is tuple and target[0] == "var" and len(xs) > 2 and not _is_linear(source):
                if target[1] not in scope_of(source):
                    define(builder, source, target[1])
                    return
    if _is_plain(terms):
        units = all(abs(coeff) == 1 for coeff in terms.values())
        if len(terms) < 2 or op == "le" or (op == "ne" and len(terms) > 2) or (op == "eq" and units):
            largest = 0
        elif op == "ne":
            largest = 64 * 64
    if table := grid(builder, node, xs, largest):
        _post_grid(builder, xs, table)
    else:
        post_linear(builder, terms.values(), [define(builder, term) for term in terms], op, -constant)


def _is_linear(node: Node) -> bool:
    return type(node) is int or node[0] in ("var", "add") or (node[0] == "mul" and type(node[2]) is int)


def _known(builder: Builder, truth: bool) -> Literal:
    return Literal(builder.constant(0), 0, 0, truth)


def _true(x: int) -> Literal:
    return Literal(x, 1, 1, True)


def _set_literal(builder: Builder, x: int, chosen: Domain) -> Literal:
    domain = builder.domains[x]
    for inside, part in ((True, domain & chosen), (False, domain - chosen)):
        if not part:
            return _known(builder, not inside)
        if domain & Domain.range(part.min, part.max) == part:
            return Literal(x, part.min, part.max, inside)
    node = ("in", ("var", x), domain & chosen)
    known = builder.helper(node)
    if known is not None:
        return _true(known)
    if table := grid(builder, node, [x], UNARY_TABLE):
        flag = builder.helpers[node] = builder.new_variable(BOOLEAN)
        post_table(builder, [x, flag], table.graph())
        return _true(flag)
    return _any_of(builder, [Literal(x, low, high, True) for low, high in node[2].intervals])


def _any_of(builder: Builder, literals: Sequence[Literal], flag: int | None = None) -> Literal:
    """Return a literal, over `flag` if one is given, that holds if and only if one of these does."""
    if flag is None:
        key = ("any", *literals)
        flag = builder.helper(key)
        if flag is not None:
            return _true(flag)
        flag = builder.helpers[key] = builder.new_variable(BOOLEAN)
    post_clause(builder, [~_true(flag), *literals])
    for member in literals:
        post_clause(builder, [_true(flag), ~member])
    return _true(flag)


def _suits_reified_table(builder: Builder, node: Node, xs: Sequence[int]) -> bool:
    """Whether a predicate on two variables is beyond the primitives, and their domains are small."""
    if node[0] in ("le", "eq", "ne") and _is_plain(_expanded(node)[0]):
        return False
    return all(2 < builder.domains[x].size <= 64 for x in xs)


def literal(builder: Builder, node: Node) -> Literal:
    """Return a literal that holds if and only if a node that is 0 or 1 is 1."""
    if type(node) is int:
        return _known(builder, bool(node))
    if direct := _direct_literal(node):
        return direct
    op, xs = node[0], list(scope_of(node))
    if len(xs) == 1 and not _is_range(node) and (table := grid(builder, node, xs, UNARY_TABLE)):
        return _set_literal(builder, xs[0], domain_of(table.where(True)))
    if len(xs) == 2 and _suits_reified_table(builder, node, xs):
        flag = builder.helper(node)
        if flag is None and (table := grid(builder, node, xs, OTHER_TABLE)):
            flag = builder.helpers[node] = builder.new_variable(BOOLEAN)
            post_reified_table(builder, [*xs, flag], table)
        if flag is not None:
            return _true(flag)
    if op == "in":
        return _set_literal(builder, define(builder, node[1]), node[2])
    if op == "or":
        return _any_of(builder, [literal(builder, part) for part in node[1:]])
    if op == "and":
        return ~_any_of(builder, [~literal(builder, part) for part in node[1:]])
    if op == "xor":
        half = (len(node) + 1) // 2
        return literal(builder, make("ne", make(op, *node[1:half]), make(op, *node[half:])))
    terms, constant = _expanded(node)
    merged = merged_terms(builder, terms.values(), [define(builder, term) for term in terms])
    found = _comparison_literal(builder, merged, -constant - merged.constant, op == "le")
    return ~found if op == "ne" else found


def _comparison_literal(builder: Builder, terms: Terms, rhs: int, at_most: bool) -> Literal:
    """Return the literal of Σ terms <= rhs, or of Σ terms = rhs. The terms' constant is left out."""
    coeffs, xs = terms.coeffs, terms.xs
    if rhs < terms.least or rhs > terms.most or (at_most and rhs == terms.most) or not xs:
        return _known(builder, rhs >= terms.most if at_most else rhs == terms.least)
    if sorted(coeffs) == [-1, 1]:
        x, y = xs if coeffs[0] > 0 else xs[::-1]
        if at_most:
            if x < y:
                return _true(order_variable(builder, x, y, -rhs, rhs + 1))
            return ~_true(order_variable(builder, y, x, rhs + 1, -rhs))
        key = ("equal", x, y, rhs) if x < y else ("equal", y, x, -rhs)
        flag = builder.helper(key)
        if flag is None:
            flag = builder.helpers[key] = builder.new_variable(BOOLEAN)
            builder.post(ReifiedEqual, [x, y, flag], rhs)
        return _true(flag)
    x, coeff = (xs[0], coeffs[0]) if len(xs) == 1 else (sum_variable(builder, terms._replace(constant=0)), 1)
    if at_most:
        return Literal(x, -LIMIT, rhs // coeff, True) if coeff > 0 else Literal(x, -(rhs // -coeff), LIMIT, True)
    return Literal(x, rhs // coeff, rhs // coeff, True) if rhs % coeff == 0 else _known(builder, False)


def sum_variable(builder: Builder, terms: Terms, *, branchable: bool = False) -> int:
    coeffs, xs, constant, least, most = terms
    if not xs:
        return builder.constant(constant)
    if coeffs == [1] and not constant:
        return xs[0]
    key = ("sum", constant, *coeffs, *xs)
    total = builder.helper(key)
    if total is None:
        domain = Domain.range(least + constant, most + constant)
        total = builder.helpers[key] = builder.new_variable(domain, branchable=branchable)
        post_linear(builder, [*coeffs, -1], [*xs, total], "eq", -constant)
    return total


def define(builder: Builder, node: Node, target: int | None = None) -> int:
    """Return a variable equal to the node: `target`, if one is given. Equal nodes get one variable."""
    if type(node) is int:
        x: int | None = builder.constant(node)
    else:
        x = node[1] if node[0] == "var" else builder.helper(node)
    if x is None:
        x = builder.helpers[node] = _define_new(builder, node, target)
    if target is None:
        return x
    post_equal(builder, target, x)
    return target


def _holder(builder: Builder, domain: Domain, target: int | None) -> int:
    if target is None:
        return builder.new_variable(domain)
    builder.restrict(target, domain)
    return target


def _define_new(builder: Builder, node: Node, target: int | None) -> int:
    op, xs = node[0], list(scope_of(node))
    if op == "abs":
        terms, constant = nodes.linear([(1, node[1])])
        if sorted(terms.values()) == [-1, 1]:
            y, x = [define(builder, term) for term in sorted(terms, key=terms.__getitem__)]
            if len({x, y, target}) == 3 and suits_difference(builder, [x, y]):
                z = _holder(builder, Domain.range(*nodes.bounds(node, builder.domains)), target)
                post_difference(builder, x, y, z, constant, absolute=True)
                return z
    if op in PREDICATES:
        return _define_truth(builder, node, xs, target)
    largest = UNARY_TABLE if len(xs) == 1 else OTHER_TABLE
    if _is_linear(node):
        terms, constant = nodes.linear([(1, node)])
        if _is_plain(terms) and all(abs(coeff) == 1 for coeff in terms.values()):
            largest = 0
        elif _is_plain(terms):
            largest = TINY_TABLE if len(xs) != 2 else largest
    if table := grid(builder, node, xs, largest):
        z = _holder(builder, table.image(), target)
        post_table(builder, [*xs, z], table.graph())
        return z
    if _is_linear(node):
        merged = merged_terms(builder, terms.values(), [define(builder, term) for term in terms])
        merged = merged._replace(constant=merged.constant + constant)
        return sum_variable(builder, merged, branchable=len(merged.xs) == 2)
    return _decompose(builder, node, target)


def _define_truth(builder: Builder, node: Node, xs: Sequence[int], target: int | None) -> int:
    found = literal(builder, node)
    x, low, high, inside = found
    domain = builder.domains[x]
    if domain == BOOLEAN and (low <= 1 <= high) == inside and (low <= 0 <= high) != inside:
        return x
    if low == high and inside and 4 < domain.size <= MOST_INDICATORS:
        flags = builder.indicators.setdefault(x, {})
        builder.enumerate([x])
        builder.revision += 1
        if low not in flags:
            flags[low] = _holder(builder, BOOLEAN, target)
        return flags[low]
    flag = _holder(builder, BOOLEAN, target)
    member = ("in", ("var", x), Domain.range(low, high))
    if table := grid(builder, member if inside else nodes.negation(member), [x], 64):
        post_table(builder, [x, flag], table.graph())
    else:
        _any_of(builder, [found], flag)
    return flag


def _decompose(builder: Builder, node: Node, target: int | None) -> int:
    op = node[0]
    if op == "pow":
        return define(builder, _power(builder, node[1], node[2]))
    operands = [define(builder, operand) for operand in node[1:]]
    leaves = [("var", x) for x in operands]
    if op in ("div", "mod"):
        return _divide(builder, *operands)[op == "mod"]
    low, high = nodes.bounds((op, *leaves), builder.domains)
    z = _holder(builder, Domain.range(low, high), target)
    if op == "mul":
        builder.post(Product, [*operands, z])
        return z
    if op == "abs":
        operands.append(define(builder, make("neg", leaves[0])))
    terms, equals_z = tuple(map(builder.term, operands)), Condition("eq", builder.term(z))
    if op == "if":
        lower_constraint(builder, Element(terms[:0:-1], terms[0], equals_z))
    else:
        lower_constraint(builder, Extremum(terms, equals_z, op != "min"))
    return z


def _divide(builder: Builder, x: int, y: int) -> tuple[int, int]:
    """Return the quotient, rounded towards zero, and the remainder: x = q y + r, |r| < |y|, r x >= 0."""
    dividend, divisor = ("var", x), node_of(builder, builder.term(y))
    keys = [(op, dividend, divisor) for op in ("div", "mod")]
    if builder.helper(("division", x, y)) is None:
        q, r = [builder.new_variable(Domain.range(*nodes.bounds(key, builder.domains))) for key in keys]
        builder.helpers["division", x, y] = q
        # The product lies between 0 and x, however large the bounds of q and y make it look.
        product = builder.new_variable(Domain.range(min(builder.low(x), 0), max(builder.high(x), 0)), branchable=False)
        check_magnitude(max(-builder.low(q), builder.high(q)) * max(-builder.low(y), builder.high(y)))
        builder.post(Product, [q, y, product])
        post_linear(builder, [1, 1, -1], [product, r, x], "eq", 0)
        size = make("abs", divisor) if builder.low(y) < 0 else divisor
        require_node(builder, make("lt", ("var", r), size))
        require_node(builder, make("lt", make("neg", ("var", r)), size))
        post_clause(builder, [Literal(x, 0, LIMIT, False), Literal(r, 0, LIMIT, True)])
        post_clause(builder, [Literal(x, -LIMIT, 0, False), Literal(r, -LIMIT, 0, True)])
    q = builder.helpers["division", x, y]
    return q, q + 1


def _power(builder: Builder, base: Node, exponent: Node) -> Node:
    """Rewrite a power with products, one for each exponent that is possible."""
    nodes.bounds(("pow", base, exponent), builder.domains)
    low, high = nodes.bounds(exponent, builder.domains)
    if type(base) is not int:
        base = ("var", define(builder, base))
    # With a negative exponent, or one too large for any base but -1, 0 and 1, only its parity matters.
    size = make("abs", base)
    node = make("if", make("eq", size, 1), make("if", make("mod", exponent, 2), base, 1), 0)
    cases = range(max(low, 0), min(high, 62) + 1)
    for k in cases:
        power = make("mul", *[base] * k) if k else 1
        node = power if k == low else make("if", make("eq", exponent, k), power, node)
    return node
