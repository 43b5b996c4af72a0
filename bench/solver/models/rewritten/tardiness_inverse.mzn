% Flow shop with total tardiness, with times by position and each job's end read through its position.
include "inverse.mzn";
int: jobs;
int: stages;
array[1..jobs] of int: due;
array[1..jobs, 1..stages] of int: length;

array[1..jobs] of var 1..jobs: job;
array[1..jobs] of var 1..jobs: position;
array[1..jobs, 1..stages] of var 0..sum(length): end;  % by position
var int: objective = sum(j in 1..jobs)(max(0, end[position[j], stages] - due[j]));

constraint inverse(job, position);
constraint end[1, 1] >= length[job[1], 1];
constraint forall(p in 2..jobs, k in 1..stages)(end[p, k] >= end[p - 1, k] + length[job[p], k]);
constraint forall(p in 1..jobs, k in 2..stages)(end[p, k] >= end[p, k - 1] + length[job[p], k]);

solve minimize objective;
