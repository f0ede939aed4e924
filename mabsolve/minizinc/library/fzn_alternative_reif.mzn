include "fzn_alternative.mzn";

% The standard one is false when every task is absent, though the constraint itself then holds.
predicate fzn_alternative_reif(
    var opt int: start, var int: duration, array[int] of var opt int: starts, array[int] of var int: durations,
    var bool: holds
) = holds <-> mabsolve_alternative(start, duration, starts, durations);
