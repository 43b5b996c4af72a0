% Three days in a furniture factory, in hours. Each order is cut on one of two saws, painted, and assembled.
% The factory closes at night. A cut or a coat of paint must be done in one go, but assembly can pause.
% The paint booth is cleaned between colours, and that takes longest from dark to light.
include "alternative.mzn";
include "disjunctive.mzn";
include "disjunctive_opt.mzn";
include "utvpi.mzn";

enum Order = {Table, Chair, Shelf, Bench, Desk, Stool};
enum Saw = {Bandsaw, Jigsaw};
enum Colour = {White, Red, Black};

array[Order, Saw] of int: cutting = [| 5, 8 | 4, 5 | 3, 6 | 7, 9 | 6, 7 | 2, 3 |];
array[Order] of int: painting = [5, 3, 4, 5, 6, 3];
array[Order] of int: assembly = [7, 8, 4, 6, 8, 3];
array[Order] of Colour: colour = [Black, White, Red, Black, White, Red];
array[Order] of int: due = [40, 26, 30, 56, 36, 14];
array[Order] of int: weight = [3, 2, 1, 1, 2, 1];  % the cost of an hour's delay
array[Colour, Colour] of int: cleaning = [| 0, 1, 1 | 2, 0, 1 | 3, 2, 0 |];
array[int] of int: closes = [16, 40, 64];
array[int] of int: opens = [24, 48, 72];

set of int: Time = 0..72;
array[Order] of var Time: cut;
array[Order] of var 1..max(cutting): cut_hours;
array[Order, Saw] of var opt Time: cut_on;
array[Order] of var Time: paint;
array[Order] of var Time: assemble;
array[Order] of var Time: done;
var int: cost = sum(o in Order)(weight[o] * max(0, done[o] - due[o]));

constraint forall(o in Order)(
  alternative(cut[o], cut_hours[o], cut_on[o, ..], cutting[o, ..]) /\
  cut[o] + cut_hours[o] <= paint[o] /\ paint[o] + painting[o] <= assemble[o] /\
  utvpi_between_breaks(cut[o], cut_hours[o], closes, opens) /\
  utvpi_between_breaks(paint[o], painting[o], closes, opens) /\
  utvpi_paused_by_breaks(assemble[o], assembly[o], done[o], closes, opens));
constraint forall(s in Saw)(disjunctive(cut_on[.., s], cutting[.., s]));
constraint utvpi_machine_with_setups(paint, painting, colour, cleaning);
constraint disjunctive(assemble, array1d(Order, [done[o] - assemble[o] | o in Order]));

solve minimize cost;

% A title, and then a line for each bar. examples/cpp/gantt.cpp draws that.
function string: bar(string: row, string: label, int: start, int: end) =
  row ++ "\t" ++ label ++ "\t\(start)\t\(end)\n";
output ["cost of delays = \(cost)\n"]
    ++ [bar(show(s), show(o), fix(cut[o]), fix(cut[o] + cut_hours[o]))
        | s in Saw, o in Order where fix(occurs(cut_on[o, s]))]
    ++ [bar("Paint", show(o), fix(paint[o]), fix(paint[o]) + painting[o]) | o in Order]
    ++ [bar("Assembly", show(o), fix(assemble[o]), fix(done[o])) | o in Order]
    ++ [bar("*", "Closed", closes[i], opens[i]) | i in index_set(closes)];
