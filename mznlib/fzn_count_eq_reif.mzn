predicate fzn_count_eq_reif(array[int] of var int: xs, var int: value, var int: n, var bool: b) =
  gecode_count_reif(xs, value, n, b);
