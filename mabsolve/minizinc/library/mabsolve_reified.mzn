% The truth of the globals whose reified forms MiniZinc refuses, or gets wrong for some arguments.
% Each is defined for all values, and its variables follow from its arguments. A truth is an argument and not
% a result, since MiniZinc may reify only one direction of the result of a total function.

% State 0 is failure, to which any value that is no symbol leads.
function var int: mabsolve_last_state(array[int] of var int: x, array[int, int] of int: next, int: start)
    :: promise_total =
    let {
        array[int] of var int: word = array1d(x);
        set of int: symbols = index_set_2of2(next);
        int: other = max(symbols) + 1;
        int: n_states = card(index_set_1of2(next));
        int: shift = min(index_set_1of2(next)) - 1;
        array[int, int] of int: step = array2d(0..n_states, min(symbols)..other, [
            if q = 0 \/ s = other then 0 else next[q + shift, s] endif
            | q in 0..n_states, s in min(symbols)..other
        ]);
        array[0..length(x)] of var 0..n_states: state;
        constraint state[0] = start;
        constraint forall(i in 1..length(x))(
            state[i] = step[state[i - 1], mabsolve_within(word[i], symbols, other)]
        );
    } in state[length(x)];

function var int: mabsolve_within(var int: x, set of int: values, int: other) :: promise_total =
    let {
        var values union {other}: y;
        constraint x in values -> y = x;
        constraint x in values \/ y = other;
    } in y;

predicate mabsolve_accepts(
    array[int] of var int: x, array[int, int] of set of int: next, int: start, set of int: finals,
    var bool: holds
) =
    let {
        array[int] of var int: word = array1d(x);
        set of int: states = 1..card(index_set_1of2(next));
        int: shift = min(index_set_1of2(next)) - 1;
        array[0..length(x), states] of var bool: reached;
        constraint forall(q in states)(reached[0, q] = (q = start));
        constraint forall(i in 1..length(x), q in states)(
            reached[i, q] <-> exists(p in states)(
                reached[i - 1, p] /\ word[i] in {s | s in index_set_2of2(next) where q in next[p + shift, s]}
            )
        );
    } in holds <-> exists(q in states where q in finals)(reached[length(x), q]);

% From node 1 to node 0.
predicate mabsolve_has_path(
    array[int] of var int: x, array[int] of int: levels, array[int] of int: sources,
    array[int] of set of int: labels, array[int] of int: targets, var bool: holds
) =
    let {
        array[0..length(levels)] of var bool: ends;
        constraint ends[0];
        constraint forall(node in 1..length(levels))(
            ends[node] <-> exists(e in index_set(sources) where sources[e] = node)(
                x[levels[node]] in labels[e] /\ ends[targets[e]]
            )
        );
    } in holds <-> ends[1];

predicate mabsolve_is_row(array[int] of var int: x, array[int, int] of int: rows, var bool: holds) =
    holds <-> exists(row in index_set_1of2(rows))(
        forall(i in index_set(x))(x[i] = rows[row, min(index_set_2of2(rows)) + i - 1])
    );

% In a permutation, the walk from a node that moves must meet all such nodes before it returns.
predicate mabsolve_is_cycle(array[int] of var int: x, bool: may_skip, var bool: holds) =
    if length(x) = 0 then holds else
        let {
            set of int: nodes = index_set(x);
            array[nodes] of var nodes: next = array1d(nodes, [mabsolve_within(x[i], nodes, i) | i in nodes]);
            var int: n_moved = sum(i in nodes)(next[i] != i);
            array[0..length(x) - 1] of var nodes: walk;
            constraint walk[0] = min(nodes) + max(i in nodes)(bool2int(next[i] != i) * (i - min(nodes)));
            constraint forall(k in 1..length(x) - 1)(walk[k] = next[walk[k - 1]]);
        } in holds <-> (
            forall(i in nodes)(x[i] in nodes /\ (may_skip \/ x[i] != i)) /\
            forall(i, j in nodes where i < j)(next[i] != next[j]) /\
            forall(k in 1..length(x) - 1)(k < n_moved -> walk[k] != walk[0])
        )
    endif;

predicate mabsolve_precede(array[int] of int: values, array[int] of var int: x, var bool: holds) =
    let {
        % Whether a value occurs before a position.
        array[1..length(values) - 1, 1..length(x)] of var bool: seen;
        constraint forall(k in 1..length(values) - 1, i in 1..length(x))(
            seen[k, i] <-> if i = 1 then false else seen[k, i - 1] \/ x[i - 1] = values[k] endif
        );
    } in holds <-> forall(k in 1..length(values) - 1, i in 1..length(x))(x[i] = values[k + 1] -> seen[k, i]);
