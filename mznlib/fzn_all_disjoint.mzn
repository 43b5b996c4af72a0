predicate fzn_all_disjoint(array[int] of var set of int: xs) =
  if length(xs) < 2 then true
  else let { var set of ub_array(xs): all } in gecode_array_set_partition(xs, all) endif;
