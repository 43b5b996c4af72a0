predicate fzn_count_leq_par(array[int] of var int: xs, int: value, int: n) =
  gecode_at_least_int(n, xs, value);
