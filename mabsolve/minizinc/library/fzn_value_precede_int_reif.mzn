include "mabsolve_reified.mzn";

predicate fzn_value_precede_int_reif(int: before, int: after, array[int] of var int: xs, var bool: b) =
    mabsolve_precede([before, after], array1d(xs), b);
