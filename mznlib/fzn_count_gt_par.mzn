predicate fzn_count_gt_par(array[int] of var int: xs, int: value, int: n) =
  gecode_at_most_int(n - 1, xs, value);
