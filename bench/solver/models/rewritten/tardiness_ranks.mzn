% Flow shop with total tardiness, with a rank for each job and a variable for how late it is.
include "all_different.mzn";
int: jobs;
int: stages;
array[1..jobs] of int: due;
array[1..jobs, 1..stages] of int: length;

int: horizon = sum(length);
array[1..jobs] of var 1..jobs: rank;
array[1..jobs, 1..stages] of var 0..horizon: start;
array[1..jobs] of var 0..horizon - min(0, min(due)): late;
var int: objective = sum(late);

constraint all_different(rank);
constraint forall(i, j in 1..jobs where i != j)(
  rank[i] < rank[j] -> forall(k in 1..stages)(start[i, k] + length[i, k] <= start[j, k]));
constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(j in 1..jobs)(late[j] >= start[j, stages] + length[j, stages] - due[j]);

solve minimize objective;
