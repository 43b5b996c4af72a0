% No-wait flow shop, as a tour whose steps cost the least delay between two starts. Job 0 closes it.
include "circuit.mzn";
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;

array[1..jobs, 0..stages] of int: done =
  array2d(1..jobs, 0..stages, [sum(l in 1..k)(length[j, l]) | j in 1..jobs, k in 0..stages]);
function int: delay(int: i, int: j) = max(k in 1..stages)(done[i, k] - done[j, k - 1]);
array[0..jobs, 0..jobs] of int: cost = array2d(0..jobs, 0..jobs, [
  if i = 0 then 0 elseif j = 0 then done[i, stages] else delay(i, j) endif | i, j in 0..jobs]);

array[0..jobs] of var 0..jobs: next;
var int: objective = sum(i in 0..jobs)(cost[i, next[i]]);

constraint circuit(next);

solve minimize objective;
