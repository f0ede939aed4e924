include "mabsolve_predicates.mzn";

predicate fzn_regular_set(
    array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
    mabsolve_regular(xs, S, array1d(d), q0, F);

% MiniZinc declares this deprecated form, and from 2.8 refuses a library that gives it no body.
predicate fzn_regular(
    array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
    fzn_regular_set(xs, Q, S, d, q0, F);
