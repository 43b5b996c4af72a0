predicate fzn_count_lt_par(array[int] of var int: x, int: value, int: n) =
  gecode_at_least_int(n + 1, x, value);
