% A Golomb ruler. The mark at 0 is left out and positive distances order the rest, so every sum has three terms.
predicate all_different_int(array[int] of var int: x);
int: n = 11;
array[1..n] of var 1..n * n: mark;
array[int] of var int: distance = [
  let { var 1..n * n: d; constraint mark[i] + d = mark[j]; } in d | i, j in 1..n where i < j];

constraint all_different_int(mark ++ distance);

solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
