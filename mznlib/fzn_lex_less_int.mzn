predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) =
  gecode_array_int_lt(xs, ys);
