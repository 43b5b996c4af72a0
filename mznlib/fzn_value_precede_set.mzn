predicate fzn_value_precede_set(int: earlier, int: later, array[int] of var set of int: x) =
  gecode_precede_set(x, earlier, later);
