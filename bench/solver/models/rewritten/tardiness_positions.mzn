% Flow shop with total tardiness, with a variable for the job at each position.
include "all_different.mzn";
int: jobs;
int: stages;
array[1..jobs] of int: due;
array[1..jobs, 1..stages] of int: length;

array[1..jobs] of var 1..jobs: job;
array[1..jobs, 1..stages] of var 0..sum(length): end;  % by position
var int: objective = sum(p in 1..jobs)(max(0, end[p, stages] - due[job[p]]));

constraint all_different(job);
constraint forall(p in 1..jobs, k in 1..stages)(
  end[p, k] = max(if p > 1 then end[p - 1, k] else 0 endif, if k > 1 then end[p, k - 1] else 0 endif) + length[job[p], k]);

solve minimize objective;
