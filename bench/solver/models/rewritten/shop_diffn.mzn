% Job shop, as rectangles on a chart of time against machines.
include "diffn.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

array[1..jobs, 1..machines] of var 0..sum(length): start;
var int: objective = max(j in 1..jobs)(start[j, machines] + length[j, machines]);

constraint diffn(array1d(start), array1d(machine), array1d(length), [1 | l in length]);
constraint forall(j in 1..jobs, k in 1..machines - 1)(start[j, k + 1] - start[j, k] >= length[j, k]);

solve minimize objective;
