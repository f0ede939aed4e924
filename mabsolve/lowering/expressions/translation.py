"""Expressions: each is required, turned into a literal, or given a variable that holds its value.

The rule of thumb: a primitive if one fits, else a table if the scope is small, else a decomposition.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from math import prod

from mabsolve.lowering.builder import BOOLEAN, Builder, Inconsistent
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions import nodes
from mabsolve.lowering.expressions.disjunctions import post_either
from mabsolve.lowering.expressions.division import divide, power_by_cases
from mabsolve.lowering.expressions.literals import (
    UNARY_TABLE,
    any_literal,
    comparison_literal,
    flag_of,
    is_true,
    known_literal,
    pair_literal,
    set_literal,
)
from mabsolve.lowering.expressions.machines import lengthen_setups, post_optional_pair
from mabsolve.lowering.expressions.nodes import PREDICATES, Node, make, scope_of
from mabsolve.lowering.expressions.patterns import (
    direct_literal,
    direct_pair,
    expanded,
    forbidden_distance,
    is_linear,
    is_piecewise_linear,
    is_plain,
    is_range,
    precedence,
)
from mabsolve.lowering.expressions.primitives import (
    Literal,
    holder,
    merged_terms,
    post_clause,
    post_difference,
    post_equal,
    post_linear,
    suits_difference,
    sum_variable,
)
from mabsolve.lowering.expressions.tables import post_reified_table, post_table
from mabsolve.lowering.expressions.tabulation import Grid, domain_of, grid
from mabsolve.model import Condition, Domain, Element, Extremum, Op, Param, Term, Var
from mabsolve.model.errors import OutOfRange
from mabsolve.model.evaluation import QUANTITIES
from mabsolve.model.quantity import constrained
from mabsolve.model.spans import span_of
from mabsolve.propagation.propagators.arithmetic import Product

# The most combinations that are tabulated.
BINARY_TABLE = 1 << 20
OTHER_TABLE = 1 << 13
DISEQUALITY_TABLE = 1 << 12
TINY_TABLE = 1 << 8
LARGEST_REPEATED = 64
"""A subexpression of more leaves and operators than this gets a variable, where it would be repeated."""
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
    return _operation_node(builder, term, args, {} if args else builder.large_nodes)


def _operation_node(
    builder: Builder, term: Op, args: Sequence[Node], large: dict[int, tuple[Node, Op]]
) -> Node:
    """Return the node of an operation. Where a large one would be repeated, a variable stands for it."""
    if id(term) in large:
        return _named(builder, large[id(term)][0])
    builder.step()
    start, operands = builder.weight, []
    repeats = term.op in ("sqr", "pow", "in", "notin") or (
        len(term.args) > 2 and term.op in ("eq", "ne", "iff")
    )
    for arg in term.args:
        if not isinstance(arg, Op):
            operands.append(args[arg.index] if isinstance(arg, Param) else node_of(builder, arg))
            continue
        before = builder.weight
        operand = _operation_node(builder, arg, args, large)
        if repeats and builder.weight - before > LARGEST_REPEATED:
            operand, builder.weight = _named(builder, operand), before
        operands.append(operand)
    builder.weight += len(operands)
    if repeats:
        builder.weight += (builder.weight - start) * len(operands)
    node = _applied(builder, term, operands)
    if builder.weight - start > LARGEST_REPEATED:
        large[id(term)] = node, term
    return node


def _named(builder: Builder, node: Node) -> Node:
    return node if type(node) is int else ("var", define(builder, node))


def _quantity(builder: Builder, term: Op, operands: list[Node]) -> Node:
    """Give a quantity a variable, which its global constraint defines. Equal quantities share it."""
    leaves = [_named(builder, operand) for operand in operands]
    if tuple not in map(type, leaves):
        try:
            return QUANTITIES[term.op](*leaves)
        except OutOfRange:
            raise Inconsistent from None
    key = (term.op, *leaves)
    z = builder.helper(key)
    if z is None:
        values = Domain.range(*span_of(term.op, [nodes.bounds(leaf, builder.domains) for leaf in leaves]))
        z = builder.helpers[key] = builder.new_variable(values, branchable=False)
        # Elements know that they share a list by the identity of its variables.
        args = tuple(
            arg if type(arg) is Var else leaf if type(leaf) is int else builder.term(leaf[1])
            for arg, leaf in zip(term.args, leaves, strict=True)
        )
        lower_constraint(builder, constrained(Op(term.op, args), Condition("eq", builder.term(z))))
    return ("var", z)


def _applied(builder: Builder, term: Op, operands: list[Node]) -> Node:
    if term.op in QUANTITIES:
        return _quantity(builder, term, operands)
    if term.op == "ne" and len(operands) > 2:
        pairs = []
        for pair in combinations(operands, 2):
            builder.step()
            pairs.append(make("ne", *pair))
        return make("and", *pairs)
    if term.op in ("div", "mod"):
        require_node(builder, make("ne", operands[1], 0))
    elif term.op == "pow":
        require_node(builder, make("or", make("ne", operands[0], 0), make("ge", operands[1], 0)))
    return make(term.op, *operands)


def variable(builder: Builder, term: Term) -> int:
    return term.index if type(term) is Var else define(builder, node_of(builder, term))


def variables(builder: Builder, terms: Iterable[Term]) -> list[int]:
    return [term.index if type(term) is Var else variable(builder, term) for term in terms]


def truth_flag(builder: Builder, condition: Term) -> int:
    """Return a variable that is 1 where the condition is true, and 0 elsewhere."""
    return define(builder, nodes.truth(node_of(builder, condition)))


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


def _post_grid(builder: Builder, xs: Sequence[int], table: Grid) -> None:
    if len(xs) == 1:
        builder.restrict(xs[0], domain_of(table.where(True)))
    else:
        post_table(builder, xs, *table.best_table())


def _direct_clause(builder: Builder, node: Node) -> list[Literal] | None:
    """Return the literals of a disjunction of `x op constant` on distinct variables, unless it is tiny."""
    literals = []
    for part in node[1:] if node[0] == "or" else [node]:
        if (found := direct_literal(part)) is None:
            return None
        literals.append(found)
    sizes = {found.x: builder.domains[found.x].size for found in literals}
    if len(sizes) < len(literals) or (len(sizes) == 2 and prod(sizes.values()) <= TINY_TABLE):
        return None
    return literals


def _post_order(builder: Builder, node: Node) -> bool:
    """Post the node if it is a choice between two orders over a long horizon, and tell whether it was.

    Up to two tests of a variable may excuse it, as when the tasks are on different machines.
    """
    if node[0] != "or" or not 3 <= len(node) <= 5:
        return False
    excuses = [part for part in node[1:] if len(node) > 3 and direct_literal(part)]
    orders = [precedence(part) for part in node[1:] if part not in excuses]
    if len(orders) != 2 or not (first := orders[0]) or not (second := orders[1]):
        return False
    x, y, gap = first
    if second[:2] != (y, x) or min(builder.domains[x].size, builder.domains[y].size) < SHORTEST_HORIZON:
        return False
    gaps = gap, second[2]
    if excuses and min(gaps) <= 0:
        return False
    flags = [define(builder, nodes.negation(excuse)) for excuse in excuses]
    if min(gaps) > 0 and lengthen_setups(builder, (x, y), gaps, flags):
        return True
    if flags:
        post_optional_pair(builder, (x, y), gaps, flags)
    else:
        post_either(builder, x, y, *gaps)
    return True


def require_node(builder: Builder, node: Node) -> None:
    """Post a node that is 0 or 1."""
    builder.step()
    if type(node) is int:
        if not node:
            raise Inconsistent
        return
    if literals := _direct_clause(builder, node):
        return post_clause(builder, literals)
    if _post_order(builder, node):
        return
    op, xs = node[0], list(scope_of(node))
    largest = OTHER_TABLE if len(xs) > 2 else BINARY_TABLE
    if op in ("le", "eq", "ne"):
        return _require_comparison(builder, node, xs, largest)
    if op == "in" and (node[1][0] == "var" or len(xs) > 2):
        return _require_member(builder, node)
    if op == "or":
        conjunctions = [part for part in node[1:] if part[0] == "and"]
        others = [part for part in node[1:] if part[0] != "and"]
        if len(xs) > 2 and len(conjunctions) == 1 and all(map(is_range, others)):
            for part in conjunctions[0][1:]:
                require_node(builder, make("or", *others, part))
            return
        # A clause over parts with no variable in common prunes as much as a table.
        if sum([len(scope_of(part)) for part in node[1:]]) == len(xs):
            largest = 0 if len(xs) > 2 else TINY_TABLE
    elif op == "and" and (len(xs) > 2 or all(map(precedence, node[1:]))):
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
    if len(node[2].intervals) < len(builder.domains[x].intervals):
        builder.remove(x, nodes.EVERYTHING - node[2])
    else:
        builder.restrict(x, node[2])


def _require_comparison(builder: Builder, node: Node, xs: Sequence[int], largest: int) -> None:
    op = node[0]
    terms, constant = expanded(node)
    if (distance := forbidden_distance(node)) and prod(
        builder.domains[x].size for x in xs
    ) > DISEQUALITY_TABLE:
        for gap in {distance[1], -distance[1]}:
            require_node(builder, make("ne", distance[0], gap))
        return
    if op == "eq":
        for target, source in (node[1:], node[:0:-1]):
            if type(target) is tuple and target[0] == "var" and len(xs) > 2 and not is_linear(source):
                if target[1] not in scope_of(source):
                    define(builder, source, target[1])
                    return
    if is_plain(terms):
        units = all(abs(coeff) == 1 for coeff in terms.values())
        if len(terms) < 2 or op == "le" or (op == "ne" and len(terms) > 2) or (op == "eq" and units):
            largest = 0
        elif op == "ne":
            largest = DISEQUALITY_TABLE
            # A disequality removes values from the middle of a domain.
            builder.enumerate(x for x in xs if builder.domains[x].size <= DISEQUALITY_TABLE)
    if table := grid(builder, node, xs, largest):
        _post_grid(builder, xs, table)
    else:
        post_linear(builder, terms.values(), [define(builder, term) for term in terms], op, -constant)


def _suits_reified_table(builder: Builder, node: Node, xs: Sequence[int]) -> bool:
    """Whether a predicate on two variables is beyond the primitives, and their domains are small."""
    if node[0] in ("le", "eq", "ne") and is_plain(expanded(node)[0]):
        return False
    return all(2 < builder.domains[x].size <= 64 for x in xs)


def literal(builder: Builder, node: Node) -> Literal:
    """Return a literal that holds if and only if a node that is 0 or 1 is 1."""
    if type(node) is int:
        return known_literal(builder, bool(node))
    if direct := direct_literal(node):
        return direct
    if pair := direct_pair(node):
        holds = pair_literal(builder, pair[0], pair[1], -pair[2], node[0] == "le")
        return ~holds if node[0] == "ne" else holds
    found: Literal | None = builder.memo.get(("literal", node))
    if found is not None:
        builder.revision += 1
        return found
    builder.poll()
    revision = builder.revision
    found = _new_literal(builder, node)
    if builder.revision != revision:
        builder.memo["literal", node] = found
    return found


def _new_literal(builder: Builder, node: Node) -> Literal:
    op, xs = node[0], list(scope_of(node))
    if len(xs) == 1 and not is_range(node) and (table := grid(builder, node, xs, UNARY_TABLE)):
        return set_literal(builder, xs[0], domain_of(table.where(True)))
    if len(xs) == 2 and _suits_reified_table(builder, node, xs):
        flag = builder.helper(node)
        if flag is None and (table := grid(builder, node, xs, OTHER_TABLE)):
            flag = builder.helpers[node] = builder.new_variable(BOOLEAN)
            post_reified_table(builder, [*xs, flag], table)
        if flag is not None:
            return is_true(flag)
    if op == "in":
        return set_literal(builder, define(builder, node[1]), node[2])
    if op == "or":
        return any_literal(builder, [literal(builder, part) for part in node[1:]])
    if op == "and":
        return ~any_literal(builder, [~literal(builder, part) for part in node[1:]])
    if op == "xor":
        half = (len(node) + 1) // 2
        return literal(builder, make("ne", make(op, *node[1:half]), make(op, *node[half:])))
    terms, constant = expanded(node)
    merged = merged_terms(builder, terms.values(), [define(builder, term) for term in terms])
    found = comparison_literal(builder, merged, -constant - merged.constant, op == "le")
    return ~found if op == "ne" else found


def define(builder: Builder, node: Node, target: int | None = None) -> int:
    """Return a variable equal to the node: `target`, if one is given. Equal nodes share a variable."""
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


def _define_new(builder: Builder, node: Node, target: int | None) -> int:
    builder.poll()
    op, xs = node[0], list(scope_of(node))
    if op == "abs":
        terms, constant = nodes.linear([(1, node[1])])
        if sorted(terms.values()) == [-1, 1]:
            y, x = [define(builder, term) for term in sorted(terms, key=terms.__getitem__)]
            if len({x, y, target}) == 3 and suits_difference(builder, [x, y]):
                # The node's own bounds may be far wider than those of the variables of its operands.
                distance = ("abs", ("add", ("var", x), ("mul", ("var", y), -1), constant))
                z = holder(builder, Domain.range(*nodes.bounds(distance, builder.domains)), target)
                post_difference(builder, x, y, z, constant, absolute=True)
                return z
    if op in PREDICATES:
        return flag_of(builder, literal(builder, node), target)
    largest = UNARY_TABLE if len(xs) == 1 else OTHER_TABLE
    if len(xs) == 1 and not builder.is_bitset(xs[0]) and is_piecewise_linear(node):
        # Bounds pass through these in a few steps, where a table would walk the whole domain.
        largest = 0
    elif is_linear(node):
        terms, _ = nodes.linear([(1, node)])
        if is_plain(terms) and all(abs(coeff) == 1 for coeff in terms.values()):
            largest = 0
        elif is_plain(terms):
            largest = TINY_TABLE if len(xs) != 2 else largest
    if table := grid(builder, node, xs, largest):
        z = holder(builder, table.image(), target)
        post_table(builder, [*xs, z], table.graph())
        return z
    if is_linear(node):
        terms, constant = nodes.linear([(1, node)])
        merged = merged_terms(builder, terms.values(), [define(builder, term) for term in terms])
        merged = merged._replace(constant=merged.constant + constant)
        return sum_variable(builder, merged, branchable=len(merged.xs) == 2)
    return _decompose(builder, node, target)


def _decompose(builder: Builder, node: Node, target: int | None) -> int:
    op = node[0]
    if op == "pow":
        base = node[1] if type(node[1]) is int else ("var", define(builder, node[1]))
        return define(builder, power_by_cases(builder, base, node[2]))
    operands = [define(builder, operand) for operand in node[1:]]
    leaves = [("var", x) for x in operands]
    if op in ("div", "mod"):
        return divide(builder, operands[0], operands[1], require_node)[op == "mod"]
    low, high = nodes.bounds((op, *leaves), builder.domains)
    z = holder(builder, Domain.range(low, high), target)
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
