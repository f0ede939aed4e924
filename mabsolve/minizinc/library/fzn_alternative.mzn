% The reader looks for these implications, and gives the resources the common start in place of each option's.
predicate mabsolve_alternative(
    var opt int: start, var int: duration, array[int] of var opt int: starts, array[int] of var int: durations
) =
    sum(each in starts)(occurs(each)) = occurs(start) /\
    duration = sum(i in index_set(starts))(occurs(starts[i]) * durations[i]) /\
    forall(each in starts)(occurs(each) -> deopt(each) = deopt(start));

predicate fzn_alternative(
    var opt int: start, var int: duration, array[int] of var opt int: starts, array[int] of var int: durations
) = mabsolve_alternative(start, duration, starts, durations);
