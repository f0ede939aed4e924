"""FlatZinc for tests, and the meaning of its predicates, written from the specification alone."""

import re
from fractions import Fraction
from itertools import product
from math import trunc

import mabsolve
from mabsolve.formats.reading import parse

SAMPLE = """\
% Three different numbers; the largest possible "gap".
predicate fzn_all_different_int(array [int] of var int: x);
array [1..2] of int: signs = [1,-1];
set of int: odd = {1,3,5};
var 1..5: a;
var 1..5: b;
var {1,2,4}: c:: output_var;
var bool: p ::var_is_introduced :: is_defined_var;
var bool: q:: output_var;
var -4..4: gap:: is_defined_var;
array [1..4] of var int: x:: output_array([0..1,-1..0]) = [a,b,7,c];
constraint fzn_all_different_int([a,b,c]):: mzn_constraint_name("all; 100% different");
constraint set_in(a,odd);
constraint int_lin_le_reif(signs,[b,c],-2,p):: defines_var(p);
constraint bool_clause([p],[q]);
constraint bool_eq(q,true);
constraint int_lin_eq([1,-1,-1],[a,b,gap],0):: defines_var(gap);
solve :: seq_search([int_search(x,first_fail,indomain_max,complete)]) :: restart_geometric(1.5,10)
  maximize gap;
"""


def problem_of(text):
    return parse([text], "in.fzn")


def solutions_of(text, names):
    """The values of some outputs in each solution, and whether the enumeration is complete."""
    found = mabsolve.solutions(problem_of(text), "dom")
    return sorted(tuple(solution[name] for name in names) for solution in found), found.result.complete


def _dot(coeffs, values):
    return sum(coeff * value for coeff, value in zip(coeffs, values, strict=True))


def _element(index, cells, result):
    return 1 <= index <= len(cells) and cells[index - 1] == result


def _power(base, exponent, result):
    return (base != 0 or exponent >= 0) and trunc(Fraction(base) ** exponent) == result


RELATIONS = {
    "int_eq": ("vv", lambda a, b: a == b),
    "int_ne": ("vv", lambda a, b: a != b),
    "int_le": ("vv", lambda a, b: a <= b),
    "int_lt": ("vv", lambda a, b: a < b),
    "int_lin_eq": ("NVn", lambda coeffs, xs, c: _dot(coeffs, xs) == c),
    "int_lin_ne": ("NVn", lambda coeffs, xs, c: _dot(coeffs, xs) != c),
    "int_lin_le": ("NVn", lambda coeffs, xs, c: _dot(coeffs, xs) <= c),
    "bool_lin_eq": ("NBv", lambda coeffs, xs, c: _dot(coeffs, xs) == c),
    "bool_lin_le": ("NBn", lambda coeffs, xs, c: _dot(coeffs, xs) <= c),
    "bool_eq": ("bb", lambda a, b: a == b),
    "bool_le": ("bb", lambda a, b: a <= b),
    "bool_lt": ("bb", lambda a, b: a < b),
    "bool_clause": ("BB", lambda positive, negative: 1 in positive or 0 in negative),
    "array_bool_xor": ("B", lambda xs: sum(xs) % 2 == 1),
    "set_in": ("vs", lambda a, values: a in values),
}
MEANINGS = {
    **RELATIONS,
    **{
        f"{name}_reif": (kinds + "b", lambda *args, holds=holds: holds(*args[:-1]) == args[-1])
        for name, (kinds, holds) in RELATIONS.items()
    },
    "int_abs": ("vv", lambda a, b: abs(a) == b),
    "int_plus": ("vvv", lambda a, b, c: a + b == c),
    "int_times": ("vvv", lambda a, b, c: a * b == c),
    "int_div": ("vvv", lambda a, b, c: b != 0 and trunc(Fraction(a, b)) == c),
    "int_mod": ("vvv", lambda a, b, c: b != 0 and a - b * trunc(Fraction(a, b)) == c),
    "int_pow": ("vvv", _power),
    "int_pow_fixed": ("vnv", _power),
    "int_min": ("vvv", lambda a, b, c: min(a, b) == c),
    "int_max": ("vvv", lambda a, b, c: max(a, b) == c),
    "bool2int": ("bv", lambda a, b: a == b),
    "bool_not": ("bb", lambda a, b: a != b),
    "bool_and": ("bbb", lambda a, b, r: a & b == r),
    "bool_or": ("bbb", lambda a, b, r: a | b == r),
    "bool_xor": ("bbb", lambda a, b, r: a ^ b == r),
    "bool_xor ": ("bb", lambda a, b: a != b),
    "array_bool_and": ("Bb", lambda xs, r: all(xs) == r),
    "array_bool_or": ("Bb", lambda xs, r: any(xs) == r),
    "array_int_element": ("vNv", _element),
    "array_var_int_element": ("vVv", _element),
    "array_bool_element": ("vBb", _element),
    "array_var_bool_element": ("vBb", _element),
    "array_int_minimum": ("vV", lambda m, xs: bool(xs) and m == min(xs)),
    "array_int_maximum": ("vV", lambda m, xs: bool(xs) and m == max(xs)),
}


def random_call(rng, name, integers, flags):
    """Arguments for a predicate: names, constants, lists and sets. A name may occur twice."""
    length = rng.choice([0, 1, 2, 2, 2, 3, 3])

    def argument(kind):
        if kind.isupper():
            return [argument(kind.lower()) for _ in range(length if "_lin_" in name else rng.randint(0, 3))]
        if kind == "s":
            return set(rng.sample(range(-3, 4), rng.randint(0, 4)))
        if kind == "b":
            return rng.choice(flags) if rng.random() < 0.85 else rng.random() < 0.5
        return (
            rng.choice(integers)
            if kind == "v" and rng.random() < 0.85
            else rng.choice([-2, -1, -1, 0, 1, 1, 2])
        )

    return name, [argument(kind) for kind in MEANINGS[name][0]]


def written(arg):
    if isinstance(arg, list | set):
        return ("[{}]" if isinstance(arg, list) else "{{{}}}").format(",".join(map(written, arg)))
    return str(arg).lower()


def constraint_item(call, notes=""):
    return f"constraint {call[0]}({','.join(map(written, call[1]))}){notes};\n"


def brute_force(domains, calls):
    """Yield each solution as a dict."""

    def value(arg):
        return list(map(value, arg)) if isinstance(arg, list) else given[arg] if isinstance(arg, str) else arg

    for values in product(*domains.values()):
        given = dict(zip(domains, values, strict=True))
        if all(MEANINGS[name][1](*map(value, args)) for name, args in calls):
            yield given


def unbounded(constraints, goal="satisfy"):
    """A file in which k is in 0..5 and any other single letter is a `var int`. A capital is introduced."""
    text = ""
    for name in sorted(set(re.findall(r"\b[A-Za-z]\b", constraints))):
        note = "var_is_introduced" if name.isupper() else "output_var"
        text += f"var {'0..5' if name == 'k' else 'int'}: {name} :: {note};"
    return text + "".join(f"constraint {each};" for each in constraints.split("; ")) + f"solve {goal};"


TRIANGLE = (
    "int_le(2,p); int_lt(p,q); int_lt(q,r); int_times(p,p,P); int_times(q,q,Q); int_times(r,r,R);"
    " int_lin_eq([1,1,-1],[P,Q,R],0)"
)
