% Side constraint: each machine stops once, at a fixed time.
include "disjunctive.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

int: pause = max(length) div 2 + 1;
array[1..machines] of int: stop = [m * sum(length) div (machines * machines) | m in 1..machines];
int: horizon = sum(length) + max(stop) + pause;
array[1..jobs, 1..machines] of var 0..horizon: start;
var 0..horizon: objective;

constraint forall(j in 1..jobs, k in 2..machines)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(j in 1..jobs)(start[j, machines] + length[j, machines] <= objective);
constraint forall(m in 1..machines)(
  disjunctive([start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m] ++ [stop[m]],
              [length[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m] ++ [pause]));

solve minimize objective;
