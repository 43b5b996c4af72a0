% The factory, with a table of the minutes left in the shift, and a Boolean for each step and machine.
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
array[int] of int: left = [max(0, shift - t mod day) | t in 0..horizon];
array[Step] of var 0..horizon: start;
array[Step, 1..machines] of var bool: on;
array[Step] of var 1..shift: length;
var int: objective = sum(o in Order)(weight[o] * max(0, start[last[o]] + length[last[o]] - due[o]));

constraint forall(s in Step, m in 1..machines where minutes[s, m] = 0)(not on[s, m]);
constraint forall(s in Step)(sum(on[s, ..]) = 1 /\ length[s] = sum(m in 1..machines)(minutes[s, m] * on[s, m]));
constraint forall(s in Step)(length[s] <= left[start[s] + 1]);
constraint forall(s in Step where s != last[order[s]])(start[s] + length[s] <= start[s + 1]);
constraint cumulative(start, length, [1 | s in Step], operators);
constraint forall(m in 1..machines, a, b in Step where order[a] < order[b] /\ minutes[a, m] * minutes[b, m] > 0)(
  on[a, m] /\ on[b, m] -> start[a] + minutes[a, m] + changeover[colour[order[a]], colour[order[b]]] <= start[b]
                       \/ start[b] + minutes[b, m] + changeover[colour[order[b]], colour[order[a]]] <= start[a]);

solve minimize objective;
