% Side constraint: the setup between two jobs also holds when others run between them.
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;
array[1..stages, 1..jobs, 1..jobs] of int: setup;

int: horizon = sum(length) + (jobs + stages) * max(setup);
array[1..jobs, 1..stages] of var 0..horizon: start;
var int: objective = max(j in 1..jobs)(start[j, stages] + length[j, stages]);

predicate before(int: i, int: j) = forall(k in 1..stages)(start[i, k] + length[i, k] + setup[k, i, j] <= start[j, k]);
constraint forall(i, j in 1..jobs where i < j)(before(i, j) \/ before(j, i));
constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);

solve minimize objective;
