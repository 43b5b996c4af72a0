% A magic square: one all-different and long sums.
predicate all_different_int(array[int] of var int: x);
int: n = 8;
int: total = n * (n * n + 1) div 2;
array[1..n, 1..n] of var 1..n * n: cell;

constraint all_different_int(array1d(cell));
constraint forall(i in 1..n)(sum(cell[i, ..]) = total /\ sum(cell[.., i]) = total);
constraint sum(i in 1..n)(cell[i, i]) = total /\ sum(i in 1..n)(cell[i, n + 1 - i]) = total;

solve :: int_search(array1d(cell), input_order, indomain_min) satisfy;
