% Flow shop with setups, with a Boolean for each job that may come right after another. Job 0 closes the tour.
int: jobs;
int: stages;
array[1..jobs, 1..stages] of int: length;
array[1..stages, 1..jobs, 1..jobs] of int: setup;

int: horizon = sum(length) + (jobs + stages) * max(setup);
array[0..jobs, 0..jobs] of var bool: follows;
array[1..jobs, 1..stages] of var 0..horizon: start;
var int: objective = max(j in 1..jobs)(start[j, stages] + length[j, stages]);

constraint forall(i in 0..jobs)(
  not follows[i, i] /\ sum(j in 0..jobs)(follows[i, j]) = 1 /\ sum(j in 0..jobs)(follows[j, i]) = 1);
constraint forall(i, j in 1..jobs where i != j, k in 1..stages)(
  follows[i, j] -> start[i, k] + length[i, k] + setup[k, i, j] <= start[j, k]);
constraint forall(j in 1..jobs, k in 2..stages)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);

solve minimize objective;
