include "mabsolve_predicates.mzn";

predicate fzn_subcircuit(array[int] of var int: xs) =
    mabsolve_subcircuit(xs, mabsolve_first(index_set(xs)));
