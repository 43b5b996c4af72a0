% Job shop, with end variables and an either-or for each pair of operations on a machine.
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..machines] of var 0..horizon: start;
array[1..jobs, 1..machines] of var 0..horizon: end;
var int: objective = max(end[.., machines]);

constraint forall(j in 1..jobs, k in 1..machines)(end[j, k] = start[j, k] + length[j, k]);
constraint forall(j in 1..jobs, k in 2..machines)(start[j, k] >= end[j, k - 1]);
constraint forall(i, j in 1..jobs where i < j, k, l in 1..machines where machine[i, k] = machine[j, l])(
  end[i, k] <= start[j, l] \/ end[j, l] <= start[i, k]);

solve minimize objective;
