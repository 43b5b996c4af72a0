% Checks the load at the start of each task. MiniZinc's own form grows with the horizon, and on a long one it
% charges a task of length 0.
predicate utvpi_cumulative_reif(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r,
                                array[int] of var bool: present, var int: b, var bool: holds) =
  let {
    array[int] of var int: start = array1d(s);
    array[int] of var int: span = array1d(d);
    array[int] of var int: need = array1d(r);
    set of int: Busy = {i | i in index_set(start) where ub(span[i]) > 0 /\ ub(need[i]) > 0};
  } in
  holds <-> ((length(s) = 0 \/ b >= 0) /\ forall(j in Busy)(
    (present[j] /\ span[j] > 0) ->
      need[j] + sum(i in Busy diff {j})(
        need[i] * (present[i] /\ start[i] <= start[j] /\ start[j] < start[i] + span[i])) <= b));
