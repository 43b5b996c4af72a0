% An open shop with a deadline. Each job and each machine has a name.
include "disjunctive.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: length;
int: deadline;

array[1..jobs, 1..machines] of var 0..sum(length): start;
var 0..deadline: objective;

constraint forall(j in 1..jobs)(
  (disjunctive(start[j, ..], length[j, ..]) /\
   forall(m in 1..machines)(start[j, m] + length[j, m] <= objective)) :: "job \(j)");
constraint forall(m in 1..machines)(disjunctive(start[.., m], length[.., m]) :: "machine \(m)");

solve minimize objective;
