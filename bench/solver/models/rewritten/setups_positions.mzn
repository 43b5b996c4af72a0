% Flow shop with setups, with a variable for the job at each position.
include "all_different.mzn";
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;
array[1..stages, 1..jobs, 1..jobs] of int: setup;

int: horizon = sum(length) + (jobs + stages) * max(setup);
array[1..jobs] of var 1..jobs: job;
array[1..jobs, 1..stages] of var 0..horizon: start;  % by position
array[1..jobs, 1..stages] of var int: end =
  array2d(1..jobs, 1..stages, [start[p, k] + length[job[p], k] | p in 1..jobs, k in 1..stages]);
var int: objective = end[jobs, stages];

constraint all_different(job);
constraint forall(p in 1..jobs, k in 2..stages)(end[p, k - 1] <= start[p, k]);
constraint forall(k in 1..stages)(
  let { array[int, int] of int: change = setup[k, .., ..] } in
  forall(p in 2..jobs)(end[p - 1, k] + change[job[p - 1], job[p]] <= start[p, k]));

solve minimize objective;
