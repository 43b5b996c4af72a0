% Flow shop with setups, in which each job looks up the end of the one before it. Job 0 is first.
include "circuit.mzn";
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;
array[1..stages, 1..jobs, 1..jobs] of int: setup;

int: horizon = sum(length) + (jobs + stages) * max(setup);
array[0..jobs] of var 0..jobs: previous;
array[0..jobs, 1..stages] of var 0..horizon: end;
var int: objective = max(end[.., stages]);

constraint circuit(previous);
constraint forall(k in 1..stages)(end[0, k] = 0);
constraint forall(j in 1..jobs, k in 1..stages)(
  end[j, k] >= end[previous[j], k] + array1d(0..jobs, [0] ++ setup[k, .., j])[previous[j]] + length[j, k]);
constraint forall(j in 1..jobs, k in 2..stages)(end[j, k] >= end[j, k - 1] + length[j, k]);

solve minimize objective;
