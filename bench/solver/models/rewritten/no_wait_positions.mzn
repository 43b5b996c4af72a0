% No-wait flow shop, with a variable for the job at each position.
include "all_different.mzn";
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;

array[1..jobs] of var 1..jobs: job;
array[1..jobs, 1..stages] of var 0..sum(length): start;  % by position
var int: objective = start[jobs, stages] + length[job[jobs], stages];

constraint all_different(job);
constraint forall(p in 1..jobs, k in 2..stages)(start[p, k] = start[p, k - 1] + length[job[p], k - 1]);
constraint forall(p in 2..jobs, k in 1..stages)(start[p, k] >= start[p - 1, k] + length[job[p - 1], k]);

solve minimize objective;
