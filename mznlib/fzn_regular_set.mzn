predicate fzn_regular_set(array[int] of var int: xs, int: Q, set of int: S,
                          array[int, int] of int: d, int: q0, set of int: F) =
  gecode_regular([(symbol - min(S) + 1) :: domain | symbol in xs], Q, card(S), array1d(d), q0, F);

% MiniZinc still declares this older name.
predicate fzn_regular(array[int] of var int: xs, int: Q, set of int: S,
                      array[int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);
