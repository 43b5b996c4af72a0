predicate fzn_count_eq_reif(array[int] of var int: x, var int: value, var int: n, var bool: r) =
  gecode_count_reif(x, value, n, r);
