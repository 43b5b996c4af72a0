% Blocking job shop, with an either-or for each pair: one job has moved on before the other comes.
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

array[1..jobs, 1..machines] of var 0..sum(length): start;
var int: objective = max(j in 1..jobs)(start[j, machines] + length[j, machines]);

function var int: leaves(int: j, int: k) = if k < machines then start[j, k + 1] else start[j, k] + length[j, k] endif;
constraint forall(j in 1..jobs, k in 2..machines)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(i, j in 1..jobs where i < j, k, l in 1..machines where machine[i, k] = machine[j, l])(
  leaves(i, k) <= start[j, l] \/ leaves(j, l) <= start[i, k]);

solve minimize objective;
