% No-wait flow shop, with one start for each job and an either-or for each pair of jobs.
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;

array[1..jobs, 0..stages] of int: done =
  array2d(1..jobs, 0..stages, [sum(l in 1..k)(length[j, l]) | j in 1..jobs, k in 0..stages]);
function int: delay(int: i, int: j) = max(k in 1..stages)(done[i, k] - done[j, k - 1]);

array[1..jobs] of var 0..sum(length): start;
var 0..sum(length): objective;

constraint forall(i, j in 1..jobs where i < j)(start[i] + delay(i, j) <= start[j] \/ start[j] + delay(j, i) <= start[i]);
constraint forall(j in 1..jobs)(start[j] + done[j, stages] <= objective);

solve minimize objective;
