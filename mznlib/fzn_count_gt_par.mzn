predicate fzn_count_gt_par(array[int] of var int: x, int: value, int: n) =
  gecode_at_most_int(n - 1, x, value);
