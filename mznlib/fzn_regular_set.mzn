predicate fzn_regular_set(array[int] of var int: x, int: states, set of int: symbols,
                          array[int, int] of int: next, int: start, set of int: accepting) =
  gecode_regular([(symbol - min(symbols) + 1) :: domain | symbol in x], states, card(symbols), array1d(next),
                 start, accepting);

% MiniZinc still declares this older name.
predicate fzn_regular(array[int] of var int: x, int: states, set of int: symbols,
                      array[int, int] of int: next, int: start, set of int: accepting) =
  fzn_regular_set(x, states, symbols, next, start, accepting);
