include "mabsolve_reified.mzn";

predicate fzn_value_precede_chain_int_reif(array[int] of int: order, array[int] of var int: xs, var bool: b) =
    mabsolve_precede(array1d(order), array1d(xs), b);
