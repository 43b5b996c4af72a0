predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  utvpi_disjunctive([utvpi_deopt(x) | x in start], duration, [occurs(x) | x in start], false);
