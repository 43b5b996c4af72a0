% Flow shop with total tardiness, with times by job, which are read through the job at each position.
include "all_different.mzn";
int: jobs;
int: stages;
array[1..jobs] of int: due;
array[1..jobs, 1..stages] of int: length;

array[1..jobs] of var 1..jobs: job;
array[1..jobs, 1..stages] of var 0..sum(length): start;
var int: objective = sum(j in 1..jobs)(max(0, start[j, stages] + length[j, stages] - due[j]));

constraint all_different(job);
constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(p in 2..jobs, k in 1..stages)(start[job[p - 1], k] + length[job[p - 1], k] <= start[job[p], k]);

solve minimize objective;
