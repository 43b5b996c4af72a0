% Multi-mode project, with an optional task for each mode.
include "globals.mzn";
int: tasks;
array[1..4] of int: capacity;
array[1..tasks, 1..3] of int: length;
array[1..4, 1..tasks, 1..3] of int: demand;
array[1..tasks] of set of int: successors;

int: horizon = sum(t in 1..tasks)(max(length[t, ..]));
array[1..tasks] of var 0..horizon: start;
array[1..tasks] of var 0..max(length): duration;
array[1..tasks, 1..3] of var opt 0..horizon: run;
var int: objective = start[tasks];

constraint forall(t in 1..tasks)(alternative(start[t], duration[t], run[t, ..], length[t, ..]));
constraint forall(a in 1..tasks, b in successors[a])(start[a] + duration[a] <= start[b]);
constraint forall(r in 1..2)(cumulative(array1d(run), array1d(length), array1d(demand[r, .., ..]), capacity[r]));
constraint forall(r in 3..4)(sum(t in 1..tasks, m in 1..3)(demand[r, t, m] * occurs(run[t, m])) <= capacity[r]);

solve minimize objective;
