% RCPSP with no global: when a task starts, those that are running leave room for it.
int: tasks;
int: resources;
array[1..tasks] of int: length;
array[1..resources] of int: capacity;
array[1..resources, 1..tasks] of int: demand;
array[1..tasks] of set of int: successors;

array[1..tasks] of var 0..sum(length): start;
var int: objective = start[tasks];

constraint forall(a in 1..tasks, b in successors[a])(start[a] + length[a] <= start[b]);
constraint forall(r in 1..resources, a in 1..tasks where demand[r, a] > 0)(
  demand[r, a] + sum(b in 1..tasks where b != a /\ demand[r, b] > 0)(
    demand[r, b] * (start[b] <= start[a] /\ start[a] < start[b] + length[b])) <= capacity[r]);

solve minimize objective;
