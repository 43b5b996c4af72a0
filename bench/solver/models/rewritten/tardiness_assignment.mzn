% Flow shop with total tardiness, as an integer programme that assigns jobs to positions.
int: jobs;
int: stages;
array[1..jobs] of int: due;
array[1..jobs, 1..stages] of int: length;

array[1..jobs, 1..jobs] of var 0..1: at;                % a job is at a position
array[1..jobs, 1..stages] of var 0..sum(length): end;  % by position
array[1..jobs] of var 0..sum(length): late;
var int: objective = sum(late);

function var int: takes(int: p, int: k) = sum(j in 1..jobs)(length[j, k] * at[j, p]);
constraint forall(i in 1..jobs)(sum(at[i, ..]) = 1 /\ sum(at[.., i]) = 1);
constraint end[1, 1] >= takes(1, 1);
constraint forall(p in 2..jobs, k in 1..stages)(end[p, k] >= end[p - 1, k] + takes(p, k));
constraint forall(p in 1..jobs, k in 2..stages)(end[p, k] >= end[p, k - 1] + takes(p, k));
constraint forall(p in 1..jobs)(late[p] >= end[p, stages] - sum(j in 1..jobs)(due[j] * at[j, p]));

solve minimize objective;
