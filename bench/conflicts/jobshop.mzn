% A job shop with a deadline. Each job and each machine has a name.
include "disjunctive.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;
int: deadline;

array[1..jobs, 1..machines] of var 0..sum(length): start;
var 0..deadline: objective;

constraint forall(j in 1..jobs)(
  (forall(k in 2..machines)(start[j, k - 1] + length[j, k - 1] <= start[j, k]) /\
   start[j, machines] + length[j, machines] <= objective) :: "job \(j)");
constraint forall(m in 0..machines - 1)(
  disjunctive([start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m],
              [length[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m]) :: "machine \(m)");

solve minimize objective;
