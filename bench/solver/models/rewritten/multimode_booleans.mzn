% Multi-mode project, with a Boolean for each mode.
include "cumulative.mzn";
int: tasks;
array[1..4] of int: capacity;
array[1..tasks, 1..3] of int: length;
array[1..4, 1..tasks, 1..3] of int: demand;
array[1..tasks] of set of int: successors;

int: horizon = sum(t in 1..tasks)(max(length[t, ..]));
array[1..tasks, 1..3] of var bool: uses;
array[1..tasks] of var 0..horizon: start;
array[1..tasks] of var int: duration = [sum(m in 1..3)(length[t, m] * uses[t, m]) | t in 1..tasks];
var int: objective = start[tasks];

function var int: need(int: r, int: t) = sum(m in 1..3)(demand[r, t, m] * uses[t, m]);
constraint forall(t in 1..tasks)(sum(uses[t, ..]) = 1);
constraint forall(a in 1..tasks, b in successors[a])(start[a] + duration[a] <= start[b]);
constraint forall(r in 1..2)(cumulative(start, duration, [need(r, t) | t in 1..tasks], capacity[r]));
constraint forall(r in 3..4)(sum(t in 1..tasks)(need(r, t)) <= capacity[r]);

solve minimize objective;
