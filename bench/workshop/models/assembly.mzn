% Assembly to order: each product is a tree of steps, and each step can be done in one of a few cells.
% The cost is of weighted lead times, parts that wait for their assembly, and the cells' running costs.
include "globals.mzn";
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

array[Step] of var 0..horizon: begin;
array[Step] of var 1..max(takes): duration;
array[Option] of var opt 0..horizon: begin_in;

function var int: finish(Step: s) = begin[s] + duration[s];
function var int: cell_of(Step: s) = sum(o in options[s])(cell[o] * occurs(begin_in[o]));

constraint forall(s in Step)(
  begin[s] >= material_ready[s] /\
  alternative(begin[s], duration[s], [begin_in[o] | o in options[s]], [takes[o] | o in options[s]]));
constraint forall(c in 1..num_cells)(
  disjunctive([begin_in[o] | o in Option where cell[o] = c], [takes[o] | o in Option where cell[o] = c]));
constraint forall(s in Step where goes_into[s] > 0)(
  finish(s) + transfer * (cell_of(s) != cell_of(goes_into[s])) <= begin[goes_into[s]]);

var int: lead_times = sum(s in Step where goes_into[s] = 0)(weight[s] * (finish(s) - material_ready[s]));
var int: waiting = sum(s in Step where goes_into[s] > 0)(weight[s] * (begin[goes_into[s]] - finish(s)));
var int: running = sum(o in Option)(rate[cell[o]] * takes[o] * occurs(begin_in[o]));
var int: objective = lead_times + waiting + running;
solve minimize objective;
