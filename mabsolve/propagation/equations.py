"""Whether linear equations have a solution in integers, which no reasoning on bounds would tell."""

from collections import defaultdict
from collections.abc import Iterable
from math import gcd

from mabsolve.propagation.allowance import Allowance
from mabsolve.propagation.forms import Form
from mabsolve.propagation.store import Store

MOST_STEPS = 100_000


def open_terms(store: Store, form: Form) -> tuple[dict[int, int], int]:
    """Return the coefficient of each unfixed variable, and the number less the fixed terms."""
    terms, number = form
    coeffs: dict[int, int] = {}
    for coeff, x in terms:
        low, high = store.bounds(x)
        if low == high:
            number -= coeff * low
        else:
            coeffs[x] = coeffs.get(x, 0) + coeff
    return {x: coeff for x, coeff in coeffs.items() if coeff}, number


def solvable(store: Store, equations: Iterable[Form]) -> bool:
    """Eliminate variables by Euclid's algorithm. False is a proof; True may only mean that steps ran out."""
    rows: list[dict[int, int]] = []
    numbers, allowance = [], Allowance(store, MOST_STEPS)
    readers: defaultdict[int, set[int]] = defaultdict(set)
    for equation in equations:
        if not allowance.covers(len(equation[0])):
            break
        row, number = open_terms(store, equation)
        for x in row:
            readers[x].add(len(rows))
        rows.append(row)
        numbers.append(number)
    allowance = Allowance(store, MOST_STEPS)
    for i, row in enumerate(rows):
        while row:
            if numbers[i] % gcd(*row.values()):
                return False
            x = min(row, key=lambda x: (abs(row[x]), len(readers[x])))
            # Writing x as a new x less these maps the integer points onto themselves. Alone, x is a number.
            shifts = {y: coeff // row[x] for y, coeff in row.items() if y != x}
            value = numbers[i] // row[x]
            for j in list(readers[x]):
                other = rows[j]
                if not shifts:
                    numbers[j] -= other.pop(x) * value
                    readers[x].remove(j)
                for y, shift in shifts.items():
                    other[y] = other.get(y, 0) - other[x] * shift
                    readers[y].add(j)
                    if not other[y]:
                        del other[y]
                        readers[y].remove(j)
                if not allowance.covers(1 + len(shifts)):
                    return True
        if not row and numbers[i]:
            return False
    return True
