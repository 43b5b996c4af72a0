predicate fzn_count_neq(array[int] of var int: xs, var int: value, var int: n) =
  let { var 0..length(xs): found :: is_defined_var } in
  gecode_count(xs, value, found) :: defines_var(found) /\ n != found;
