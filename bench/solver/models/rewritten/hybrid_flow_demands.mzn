% Hybrid flow shop, with a 0/1 demand on each machine and a search annotation.
include "cumulative.mzn";
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;
array[1..stages] of int: machines;

array[1..jobs, 1..stages] of var 0..sum(length): start;
array[1..jobs, 1..stages] of var 1..max(machines): machine;
var int: objective = max(j in 1..jobs)(start[j, stages] + length[j, stages]);

constraint forall(j in 1..jobs, k in 1..stages)(machine[j, k] <= machines[k]);
constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(k in 1..stages, m in 1..machines[k])(
  cumulative(start[.., k], length[.., k], [bool2int(machine[j, k] = m) | j in 1..jobs], 1));

solve :: seq_search([int_search(array1d(start), smallest, indomain_min),
                     int_search(array1d(machine), first_fail, indomain_min)]) minimize objective;
