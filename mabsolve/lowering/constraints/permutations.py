"""channel and circuit."""

from mabsolve.lowering.builder import Builder, Inconsistent, Route
from mabsolve.lowering.constraints.all_different import post_all_different
from mabsolve.lowering.constraints.connection import position
from mabsolve.lowering.constraints.sums import post_linear
from mabsolve.lowering.expressions.translation import variable, variables
from mabsolve.model import Channel, ChannelValue, Circuit, Domain, Op
from mabsolve.propagation.propagators.channel import Inverse, PositionOfOne
from mabsolve.propagation.propagators.circuit import SingleCycle


def lower_channel(builder: Builder, constraint: Channel) -> None:
    xs, ys = variables(builder, constraint.first), variables(builder, constraint.second)
    if len(xs) > len(ys):
        raise Inconsistent
    if not xs:
        return
    for x in xs:
        position(builder, x, constraint.second_start, len(ys))
    for y in ys if len(xs) == len(ys) else ():
        position(builder, y, constraint.first_start, len(xs))
    builder.post(Inverse, [*xs, *ys], len(xs), constraint.first_start, constraint.second_start)
    post_all_different(builder, xs)


def lower_channel_value(builder: Builder, constraint: ChannelValue) -> None:
    xs = variables(builder, constraint.terms)
    index = position(builder, variable(builder, constraint.value), constraint.start, len(xs))
    builder.post(PositionOfOne, [*xs, index], constraint.start)


def lower_circuit(builder: Builder, constraint: Circuit) -> None:
    xs, start = variables(builder, constraint.terms), constraint.start
    if len(xs) < 2:
        raise Inconsistent
    for x in xs:
        position(builder, x, start, len(xs))
    if constraint.size is not None:
        size = variable(builder, constraint.size)
        builder.restrict(size, Domain.range(2, len(xs)))
        if builder.low(size) == len(xs):
            for node, x in enumerate(xs, start):
                builder.restrict(x, builder.domains[x] - Domain.range(node, node))
        visited = [variable(builder, Op("ne", (builder.term(x), node))) for node, x in enumerate(xs, start)]
        post_linear(builder, [1] * len(xs) + [-1], [*visited, size], "eq", 0)
    post_all_different(builder, xs)
    builder.post(SingleCycle, xs, start)
    builder.routes.append(Route(xs, start))
