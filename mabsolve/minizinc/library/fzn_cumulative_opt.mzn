include "mabsolve_predicates.mzn";

predicate fzn_cumulative_opt(
    array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
    var int: capacity
) = mabsolve_cumulative_opt(
    [deopt(each) | each in start], [occurs(each) | each in start], duration, resource, capacity
);
