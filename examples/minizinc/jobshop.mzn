% A job shop. Each order visits the machines in its own sequence, and a machine does one thing at a time.
% Finish all orders as early as possible.
include "disjunctive.mzn";

enum Job = {Table, Chair, Shelf, Bench, Desk};
enum Machine = {Saw, Drill, Lathe, Paint};
set of int: Step = 1..4;

array[Job, Step] of Machine: machine = [| Saw,   Lathe, Drill, Paint
                                        | Lathe, Saw,   Paint, Drill
                                        | Saw,   Drill, Paint, Lathe
                                        | Drill, Saw,   Lathe, Paint
                                        | Paint, Lathe, Saw,   Drill |];
array[Job, Step] of int: hours = [| 5, 7, 3, 6
                                  | 6, 3, 4, 5
                                  | 4, 6, 7, 2
                                  | 7, 5, 4, 3
                                  | 4, 5, 8, 6 |];

array[Job, Step] of var 0..sum(hours): start;
var 0..sum(hours): makespan;

constraint forall(j in Job, s in Step where s > 1)(start[j, s - 1] + hours[j, s - 1] <= start[j, s]);
constraint forall(j in Job)(start[j, max(Step)] + hours[j, max(Step)] <= makespan);
constraint forall(m in Machine)(
  disjunctive([start[j, s] | j in Job, s in Step where machine[j, s] = m],
              [hours[j, s] | j in Job, s in Step where machine[j, s] = m]));

solve minimize makespan;

% One character per hour: the initial of the order on the machine, or a dot.
function string: at(Machine: m, int: t) :: output_only =
  let { array[int] of Job: busy = [j | j in Job, s in Step
          where machine[j, s] = m /\ t - fix(start[j, s]) in 0..hours[j, s] - 1] }
  in if length(busy) = 0 then "." else initial[busy[1]] endif;
array[Job] of string: initial = ["T", "C", "S", "B", "D"];

output ["makespan = \(makespan)\n\n"]
    ++ [format_justify_string(-6, show(m)) ++ concat(t in 0..fix(makespan) - 1)(at(m, t)) ++ "\n" | m in Machine] ++ ["\n"]
    ++ [format_justify_string(-6, show(j)) ++ concat(s in Step)(
          "  " ++ format_justify_string(-6, show(machine[j, s])) ++ show_int(2, start[j, s]) ++ " to "
          ++ show_int(2, start[j, s] + hours[j, s])) ++ "\n" | j in Job];
