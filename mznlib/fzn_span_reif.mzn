% MiniZinc's own form is false where no part is present, and in 2.6.4 can be false where the relation holds.
predicate fzn_span_reif(var opt int: span_start, var int: span_duration,
                        array[int] of var opt int: start, array[int] of var int: duration, var bool: b) =
  let {
    set of int: Parts = index_set(start);
    var int: first = utvpi_deopt(span_start);
    var int: last = first + span_duration;
  } in
  b <-> (absent(span_start) /\ span_duration = 0 /\ forall(x in start)(absent(x))
         \/ occurs(span_start)
            /\ forall(i in Parts)(absent(start[i]) \/ first <= utvpi_deopt(start[i]) /\ utvpi_deopt(start[i]) + duration[i] <= last)
            /\ exists(i in Parts)(occurs(start[i]) /\ utvpi_deopt(start[i]) = first)
            /\ exists(i in Parts)(occurs(start[i]) /\ utvpi_deopt(start[i]) + duration[i] = last));
