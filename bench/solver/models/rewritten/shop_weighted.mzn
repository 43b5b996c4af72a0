% Side constraint: of two schedules of one length, the one whose jobs end sooner is better.
% Its objective is its own.
include "disjunctive.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

array[1..jobs, 1..machines] of var 0..sum(length): start;
array[1..jobs] of var int: end = [start[j, machines] + length[j, machines] | j in 1..jobs];
var int: objective = 1000 * max(end) + sum(end);

constraint forall(j in 1..jobs, k in 2..machines)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(m in 1..machines)(
  disjunctive([start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m],
              [length[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m]));

solve minimize objective;
