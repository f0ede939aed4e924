include "mabsolve_reified.mzn";

predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
    mabsolve_is_cycle(xs, true, b);
