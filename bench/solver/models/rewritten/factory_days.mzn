% The factory, with a variable for the day of each step, and end variables.
include "cumulative.mzn";
int: machines;
int: operators;
array[int] of int: order;                   % of each step, in the order of work
set of int: Step = index_set(order);
set of int: Order = 1..max(order);
array[Step, 1..machines] of int: minutes;   % 0 where the machine cannot do the step
array[Order] of int: colour;
array[Order] of int: due;
array[Order] of int: weight;
array[int, int] of int: changeover;         % from colour, to colour

int: day = 24 * 60;
int: shift = 8 * 60;
int: horizon = 30 * day;
array[Order] of int: last = [max(s in Step where order[s] = o)(s) | o in Order];
array[Step] of var 0..horizon: start;
array[Step] of var 0..horizon + shift: end;
array[Step] of var 0..horizon div day: date;
array[Step] of var 1..machines: machine;
array[Step] of var 1..shift: length;
var int: objective = sum(o in Order)(weight[o] * max(0, end[last[o]] - due[o]));

constraint forall(s in Step)(length[s] = minutes[s, machine[s]] /\ end[s] = start[s] + length[s]);
constraint forall(s in Step)(start[s] >= date[s] * day /\ end[s] <= date[s] * day + shift);
constraint forall(s in Step where s != last[order[s]])(end[s] <= start[s + 1]);
constraint cumulative(start, length, [1 | s in Step], operators);
constraint forall(a, b in Step where order[a] < order[b] /\ exists(m in 1..machines)(minutes[a, m] * minutes[b, m] > 0))(
  machine[a] != machine[b] \/ end[a] + changeover[colour[order[a]], colour[order[b]]] <= start[b]
                           \/ end[b] + changeover[colour[order[b]], colour[order[a]]] <= start[a]);

solve minimize objective;
