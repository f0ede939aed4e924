"""A magic square of order 4 with the largest sum in two of its corners, modelled with PyCSP3."""

from pycsp3 import AllDifferent, Sum, VarArray, columns, diagonal_down, diagonal_up, maximize, satisfy, values

from mabsolve.pycsp3 import solve

x = VarArray(size=[4, 4], dom=range(1, 17))
satisfy(
    AllDifferent(x),
    [Sum(line) == 34 for line in [*x, *columns(x), diagonal_down(x), diagonal_up(x)]],
)
maximize(x[0][0] + x[0][3])

result = solve("mab-chs", time_limit=60)
print(result.status, result.objective)
for row in x:
    print(*values(row))
