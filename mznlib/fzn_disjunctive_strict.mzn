predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  utvpi_disjunctive(start, duration, [true | x in start], true);
