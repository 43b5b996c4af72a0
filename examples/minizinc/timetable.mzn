% Trains on one line. They keep a headway, and overtake only at stations. Minimise the total delay.
% Times are in seconds since midnight: so long a horizon costs nothing.

enum Train = {Freight, Local, Express, Shuttle};
enum Station = {Harbour, Mill, Forest, Summit};
set of Station: Leg = Harbour..Forest;  % named by the station that it leaves

int: headway = 180;
array[Train] of int: ready = [8 * 3600 + 60 * minute | minute in [0, 4, 12, 15]];
array[Train] of int: dwell = [0, 60, 0, 45];
array[Train, Leg] of int: running = [| 780, 900, 840
                                     | 480, 540, 510
                                     | 270, 330, 300
                                     | 420, 480, 450 |];

array[Train, Leg] of var 0..24 * 3600: leave;
function var int: arrive(Train: t, Leg: l) = leave[t, l] + running[t, l];

constraint forall(t in Train)(leave[t, Harbour] >= ready[t]);
constraint forall(t in Train, l in Leg where l > Harbour)(
  arrive(t, enum_prev(Station, l)) + dwell[t] <= leave[t, l]);

predicate ahead(Train: a, Train: b, Leg: l) =
  leave[a, l] + max(0, running[a, l] - running[b, l]) + headway <= leave[b, l];
constraint forall(a, b in Train where a < b, l in Leg)(ahead(a, b, l) \/ ahead(b, a, l));

array[Train] of var int: delay =
  [arrive(t, Forest) - (ready[t] + sum(running[t, ..]) + 2 * dwell[t]) | t in Train];

solve minimize sum(delay);

function string: two_digits(int: n) = if n < 10 then "0" else "" endif ++ show(n);
function string: clock(int: s) = join(":", [two_digits(n) | n in [s div 3600, s div 60 mod 60, s mod 60]]);

output ["total delay = \(sum(delay)) s\n\n", "        "] ++ [format_justify_string(10, show(s)) | s in Station] ++ ["   delay\n"]
    ++ [format_justify_string(-8, show(t)) ++ concat(l in Leg)("  " ++ clock(fix(leave[t, l])))
        ++ "  " ++ clock(fix(leave[t, Forest]) + running[t, Forest]) ++ show_int(6, delay[t]) ++ " s\n"
        | t in Train];
