predicate fzn_value_precede_set(int: before, int: after, array[int] of var set of int: xs) =
  gecode_precede_set(xs, before, after);
