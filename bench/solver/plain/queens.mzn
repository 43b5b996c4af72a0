% Queens. The diagonals use Gecode's own predicate, since q[i] + i would be a UTVPI equality.
predicate all_different_int(array[int] of var int: x);
predicate all_different_offset(array[int] of int: offset, array[int] of var int: x);
int: n = 40;
array[1..n] of var 1..n: q;

constraint all_different_int(q);
constraint all_different_offset([i | i in 1..n], q);
constraint all_different_offset([-i | i in 1..n], q);

solve :: int_search(q, input_order, indomain_min) satisfy;
