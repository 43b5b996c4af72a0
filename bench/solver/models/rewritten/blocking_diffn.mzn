% Blocking job shop, as rectangles, with the usual search annotation.
include "diffn.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..machines] of var 0..horizon: start;
array[1..jobs, 1..machines] of var 1..horizon: held;
var int: objective = max(j in 1..jobs)(start[j, machines] + length[j, machines]);

constraint forall(j in 1..jobs, k in 1..machines)(
  if k < machines then held[j, k] = start[j, k + 1] - start[j, k] /\ held[j, k] >= length[j, k]
  else held[j, k] = length[j, k] endif);
constraint diffn(array1d(start), array1d(machine), array1d(held), [1 | l in length]);

solve :: int_search(array1d(start), smallest, indomain_min) minimize objective;
