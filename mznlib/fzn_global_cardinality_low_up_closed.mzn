% MiniZinc counts a value that the cover repeats once for each time.
predicate fzn_global_cardinality_low_up_closed(array[int] of var int: xs, array[int] of int: cover,
                                               array[int] of int: lower_bound,
                                               array[int] of int: upper_bound) =
  length(xs) in sum(lower_bound)..sum(upper_bound) /\
  gecode_global_cardinality_low_up_closed(xs, cover, lower_bound, upper_bound);
