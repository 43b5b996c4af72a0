% Job shop, with a search annotation that starts with the objective.
include "disjunctive.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

array[1..jobs, 1..machines] of var 0..sum(length): start;
var 0..sum(length): objective;

constraint forall(j in 1..jobs, k in 1..machines)(
  start[j, k] + length[j, k] <= if k < machines then start[j, k + 1] else objective endif);
constraint forall(m in 1..machines)(
  disjunctive([start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m],
              [length[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m]));

solve :: int_search([objective] ++ array1d(start), first_fail, indomain_min) minimize objective;
