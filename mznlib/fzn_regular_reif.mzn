% MiniZinc's own form is missing in 2.6.4, and later ones rule out values that are not symbols.
predicate fzn_regular_reif(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d,
                           int: q0, set of int: F, var bool: b) =
  gecode_regular_reif(array1d(xs), Q, S, array1d(d), q0, F, b);

% Follows the automaton step by step. State 0 stands for a refused word.
predicate gecode_regular_reif(array[int] of var int: x, int: states, int: symbols, array[int] of int: next,
                              int: start, set of int: accepting, var bool: r) =
  let {
    array[int, int] of int: step = array2d(0..states, 1..symbols, [0 | s in 1..symbols] ++ next);
    array[0..length(x)] of var 0..states: state;
  } in
  state[0] = start /\
  forall(i in 1..length(x))(state[i] = if x[i] in 1..symbols then step[state[i - 1], x[i]] else 0 endif) /\
  (r <-> state[length(x)] in accepting);
