predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) =
  utvpi_disjunctive(s, d, [true | x in s], false);
