% Hybrid flow shop, as an integer programme: two jobs are ordered unless they are on different machines.
int: jobs;
int: stages;
array[1..stages] of int: machines;
array[1..jobs, 1..stages] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..stages] of var 0..horizon: start;
array[1..jobs, 1..stages, 1..max(machines)] of var 0..1: on;
var 0..horizon: objective;

constraint forall(j in 1..jobs, k in 1..stages)(
  sum(m in 1..machines[k])(on[j, k, m]) = 1 /\ forall(m in machines[k] + 1..max(machines))(on[j, k, m] = 0));
constraint forall(j in 1..jobs, k in 1..stages)(
  start[j, k] + length[j, k] <= if k < stages then start[j, k + 1] else objective endif);
constraint forall(i, j in 1..jobs where i < j, k in 1..stages)(
  let { var 0..1: first } in forall(m in 1..machines[k])(
    start[i, k] + length[i, k] <= start[j, k] + horizon * (3 - first - on[i, k, m] - on[j, k, m]) /\
    start[j, k] + length[j, k] <= start[i, k] + horizon * (2 + first - on[i, k, m] - on[j, k, m])));

solve minimize objective;
