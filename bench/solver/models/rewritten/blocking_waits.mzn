% Blocking job shop, with end variables, a wait after each operation, and a cumulative for each machine.
include "cumulative.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..machines] of var 0..horizon: start;
array[1..jobs, 1..machines] of var 0..horizon: wait;
array[1..jobs, 1..machines] of var 0..horizon: end;
var int: objective = max(end[.., machines]);

constraint forall(j in 1..jobs, k in 1..machines)(end[j, k] = start[j, k] + length[j, k] + wait[j, k]);
constraint forall(j in 1..jobs, k in 2..machines)(start[j, k] = end[j, k - 1]);
constraint forall(m in 1..machines)(
  cumulative([start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m],
             [length[j, k] + wait[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m],
             [1 | j in 1..jobs, k in 1..machines where machine[j, k] = m], 1));

solve minimize objective;
