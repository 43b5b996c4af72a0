predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  utvpi_disjunctive(start, duration, [true | x in start], false);
