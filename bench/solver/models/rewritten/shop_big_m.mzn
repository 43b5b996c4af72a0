% Job shop, as an integer programme: a big constant switches off one of each pair of precedences.
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: machine;
array[1..jobs, 1..machines] of int: length;

int: horizon = sum(length);
array[1..jobs, 1..machines] of var 0..horizon: start;
var 0..horizon: objective;

constraint forall(j in 1..jobs, k in 1..machines)(
  start[j, k] + length[j, k] <= if k < machines then start[j, k + 1] else objective endif);
constraint forall(i, j in 1..jobs where i < j, k, l in 1..machines where machine[i, k] = machine[j, l])(
  let { var 0..1: first } in
  start[i, k] + length[i, k] <= start[j, l] + horizon * (1 - first) /\
  start[j, l] + length[j, l] <= start[i, k] + horizon * first);

solve minimize objective;
