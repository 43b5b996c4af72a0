predicate fzn_count_lt_par(array[int] of var int: xs, int: value, int: n) =
  gecode_at_least_int(n + 1, xs, value);
