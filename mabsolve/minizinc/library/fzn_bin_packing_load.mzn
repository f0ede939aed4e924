include "mabsolve_predicates.mzn";

predicate fzn_bin_packing_load(
    array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight
) =
    mabsolve_bin_packing_load(load, mabsolve_first(index_set(load)), bin, weight);
