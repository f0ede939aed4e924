include "mabsolve_reified.mzn";

predicate fzn_regular_set_reif(
    array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F,
    var bool: b
) =
    b <-> mabsolve_last_state(xs, d, q0) in F;

predicate fzn_regular_reif(
    array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F,
    var bool: b
) =
    b <-> mabsolve_last_state(xs, d, q0) in F;
