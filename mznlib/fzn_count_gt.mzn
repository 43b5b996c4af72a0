predicate fzn_count_gt(array[int] of var int: x, var int: value, var int: n) =
  let { var 0..length(x): found :: is_defined_var } in
  gecode_count(x, value, found) :: defines_var(found) /\ n > found;
