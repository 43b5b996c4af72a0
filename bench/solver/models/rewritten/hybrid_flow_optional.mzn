% Hybrid flow shop, with an optional task for each machine of a stage.
include "globals.mzn";
int: jobs;
int: stages;
array[1..stages] of int: machines;
array[1..jobs, 1..stages] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..stages] of var 0..horizon: start;
array[1..jobs, 1..stages, 1..max(machines)] of var opt 0..horizon: run;
var int: objective = max(j in 1..jobs)(start[j, stages] + length[j, stages]);

constraint forall(j in 1..jobs, k in 1..stages)(
  alternative(start[j, k], length[j, k], [run[j, k, m] | m in 1..machines[k]], [length[j, k] | m in 1..machines[k]])
  /\ forall(m in machines[k] + 1..max(machines))(absent(run[j, k, m])));
constraint forall(k in 1..stages, m in 1..machines[k])(disjunctive([run[j, k, m] | j in 1..jobs], length[.., k]));
constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);

solve minimize objective;
