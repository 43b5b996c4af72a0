% Hybrid flow shop, with a variable for the machine and an either-or for each pair that shares one.
int: jobs;
int: stages;
array[1..stages] of int: machines;
array[1..jobs, 1..stages] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..stages] of var 0..horizon: start;
array[1..jobs, 1..stages] of var 1..max(machines): machine;
var 0..horizon: objective;

constraint forall(j in 1..jobs, k in 1..stages)(machine[j, k] <= machines[k]);
constraint forall(j in 1..jobs, k in 1..stages)(
  start[j, k] + length[j, k] <= if k < stages then start[j, k + 1] else objective endif);
constraint forall(k in 1..stages, i, j in 1..jobs where i < j)(
  machine[i, k] = machine[j, k] -> start[i, k] + length[i, k] <= start[j, k] \/ start[j, k] + length[j, k] <= start[i, k]);

solve minimize objective;
