% Checks a solution of assembly.mzn, since `alternative` fails on optional tasks that are given as data.
include "disjunctive.mzn";
int: num_steps;
int: num_cells;
int: num_options;
int: horizon;
int: transfer;  % to move a part to another cell
set of int: Step = 1..num_steps;
set of int: Option = 1..num_options;
array[Step] of 0..num_steps: goes_into;  % 0 for a final assembly
array[Step] of int: material_ready;
array[Step] of int: weight;              % of the lead time of a product, or of the wait of a part
array[Step] of set of Option: options;
array[Option] of 1..num_cells: cell;
array[Option] of int: takes;
array[1..num_cells] of int: rate;

array[Step] of 0..horizon: begin;
array[Step] of int: duration;
array[Option] of opt int: begin_in;

set of Option: Used = {o | o in Option where occurs(begin_in[o])};
array[Step] of Option: used = [min(options[s] intersect Used) | s in Step];
array[Step] of int: finish = [begin[s] + duration[s] | s in Step];
constraint forall(s in Step)(
  card(options[s] intersect Used) = 1 /\ deopt(begin_in[used[s]]) = begin[s] /\ takes[used[s]] = duration[s] /\
  begin[s] >= material_ready[s]);
constraint forall(c in 1..num_cells)(
  disjunctive([begin[s] | s in Step where cell[used[s]] = c], [duration[s] | s in Step where cell[used[s]] = c]));
constraint forall(s in Step where goes_into[s] > 0)(
  finish[s] + transfer * (cell[used[s]] != cell[used[goes_into[s]]]) <= begin[goes_into[s]]);

var int: objective = sum(s in Step)(
  rate[cell[used[s]]] * duration[s] +
  weight[s] * if goes_into[s] = 0 then finish[s] - material_ready[s] else begin[goes_into[s]] - finish[s] endif);
solve minimize objective;
