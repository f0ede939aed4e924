include "mabsolve_reified.mzn";

predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
    mabsolve_is_cycle(xs, false, b);
