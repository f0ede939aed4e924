include "mabsolve_predicates.mzn";

predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
    mabsolve_disjunctive_opt([deopt(each) | each in start], [occurs(each) | each in start], duration);
