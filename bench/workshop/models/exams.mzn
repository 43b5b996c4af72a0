% Exam timetable: each exam gets a sitting and a hall, which exams may share. No student sits two at once.
% The cost is of exams that are close together for a student, big exams that are late, and hired halls.
include "all_different.mzn";
include "bin_packing_capa.mzn";
int: n_exams;
int: n_sittings;
int: n_halls;
int: n_pairs;
set of int: Exams = 1..n_exams;
set of int: Sittings = 1..n_sittings;
set of int: Halls = 1..n_halls;
array[Exams] of int: candidates;
array[Exams] of int: minutes;
array[Sittings] of int: sitting_minutes;
array[Halls] of int: seats;
array[Halls] of int: hire;                % for each sitting in which the hall is used
array[int] of set of Exams: programmes;   % the exams that a whole year group takes
array[1..n_pairs, 1..3] of int: common;   % two exams, and how many students take both
int: big;                                 % an exam of this size needs time for marking
int: marking_deadline;
int: late_penalty;
array[0..n_sittings - 1] of int: closeness = array1d(0..n_sittings - 1,
  [if gap in 1..4 then pow(2, 4 - gap) else 0 endif | gap in 0..n_sittings - 1]);

array[Exams] of var Sittings: sitting;
array[Exams] of var Halls: hall;
array[Exams] of var 1..n_sittings * n_halls: slot = [(sitting[e] - 1) * n_halls + hall[e] | e in Exams];

constraint forall(group in programmes)(all_different([sitting[e] | e in group]));
constraint forall(k in 1..n_pairs)(sitting[common[k, 1]] != sitting[common[k, 2]]);
constraint forall(e in Exams)(sitting_minutes[sitting[e]] >= minutes[e]);
constraint bin_packing_capa([seats[h] | s in Sittings, h in Halls], slot, candidates);

var int: spread = sum(k in 1..n_pairs)(common[k, 3] * closeness[abs(sitting[common[k, 1]] - sitting[common[k, 2]])]);
var int: marking = late_penalty * count(e in Exams where candidates[e] >= big)(sitting[e] > marking_deadline);
var int: rent = sum(s in Sittings, h in Halls where hire[h] > 0)(
  hire[h] * exists(e in Exams)(slot[e] = (s - 1) * n_halls + h));
var int: objective = spread + marking + rent;
solve minimize objective;
