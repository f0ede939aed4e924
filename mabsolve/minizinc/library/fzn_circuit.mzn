include "mabsolve_predicates.mzn";

predicate fzn_circuit(array[int] of var int: xs) =
    mabsolve_circuit(xs, mabsolve_first(index_set(xs)));
