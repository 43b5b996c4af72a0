% A project with minimum and maximum time lags, and shared resources (RCPSP/max): a footbridge.
% A maximum lag says that something must not wait, as a dug pit must not stand open.
include "cumulative.mzn";

enum Task = {DigWest, DigEast, PourWest, PourEast, Weld, Lift, Deck, Seal, Rails};
enum Resource = {Crew, Crane};

array[Task] of int: days = [3, 4, 2, 2, 6, 2, 4, 1, 3];
array[Resource] of int: capacity = [5, 1];
array[Resource, Task] of int: need = [| 3, 3, 2, 2, 2, 4, 3, 2, 3
                                      | 0, 0, 1, 1, 1, 1, 0, 0, 0 |];

array[Task] of var 0..60: start;
var 0..60: finish;

% b starts from `least` to `most` days after a ends.
predicate lag(Task: a, Task: b, int: least, int: most) =
  start[a] + days[a] + least <= start[b] /\ start[b] <= start[a] + days[a] + most;

constraint lag(DigWest, PourWest, 0, 1) /\ lag(DigEast, PourEast, 0, 1);
constraint lag(PourWest, Lift, 5, 60) /\ lag(PourEast, Lift, 5, 60);  % the concrete cures
constraint lag(Weld, Lift, 0, 2);                                     % the girder blocks the road
constraint lag(Lift, Deck, 0, 60) /\ lag(Deck, Seal, 1, 2) /\ lag(Deck, Rails, 0, 60);

constraint forall(r in Resource)(cumulative(start, days, need[r, ..], capacity[r]));
constraint forall(t in Task)(start[t] + days[t] <= finish);

solve minimize finish;

output ["finish = \(finish)\n\n"]
    ++ [format_justify_string(-9, show(t)) ++ show_int(2, start[t]) ++ " to " ++ show_int(2, start[t] + days[t]) ++ "  "
        ++ concat(d in 0..fix(finish) - 1)(if d - fix(start[t]) in 0..days[t] - 1 then "#" else "." endif)
        ++ "\n" | t in Task];
