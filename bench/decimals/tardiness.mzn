% A job shop with a fee for each minute late, and a fine for being late at all.
include "disjunctive.mzn";
set of int: Job = 1..9;
set of int: Step = 1..5;
array[Job, Step] of int: p = array2d(Job, Step, [draw(10 * j + k, 5, 60) | j in Job, k in Step]);
array[Job, Step] of var 0..2000: s;
constraint forall(j in Job, k in 1..4)(s[j, k] + p[j, k] <= s[j, k + 1]);
function int: step_on(int: j, int: m) = (m * (1 + j mod 4) + j) mod 5 + 1;
constraint forall(m in Step)(disjunctive([s[j, step_on(j, m)] | j in Job], [p[j, step_on(j, m)] | j in Job]));
function var int: delay(int: j) = s[j, 5] + p[j, 5] - 13 * sum(p[j, ..]) div 10;
solve minimize sum(j in Job)(max(cents(0), cents(draw(200 + j, 50, 400)) * delay(j)) +
                             if delay(j) > 0 then cents(1999) else cents(0) endif);
