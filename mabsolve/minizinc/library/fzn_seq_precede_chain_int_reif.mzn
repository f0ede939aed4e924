include "mabsolve_reified.mzn";

predicate fzn_seq_precede_chain_int_reif(array[int] of var int: xs, var bool: b) =
    let { var bool: ordered; } in
    mabsolve_precede([value | value in 1..length(xs)], array1d(xs), ordered) /\
    (b <-> ordered /\ forall(each in xs)(each <= length(xs)));
