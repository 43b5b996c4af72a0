% Flow shop with total tardiness, in which the starts on each machine compare as they do on the first.
include "disjunctive.mzn";
int: jobs;
int: stages;
array[1..jobs] of int: due;
array[1..jobs, 1..stages] of int: length;

array[1..jobs, 1..stages] of var 0..sum(length): start;
var int: objective = sum(j in 1..jobs)(max(0, start[j, stages] + length[j, stages] - due[j]));

constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(k in 1..stages)(disjunctive(start[.., k], length[.., k]));
constraint forall(i, j in 1..jobs where i < j, k in 2..stages)(start[i, 1] < start[j, 1] <-> start[i, k] < start[j, k]);

solve minimize objective;
