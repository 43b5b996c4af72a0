% A round trip, with a toll for each leg.
include "circuit.mzn";
set of int: Town = 1..24;
array[Town] of var Town: next;
constraint circuit(next);
solve minimize sum(a in Town)([cents(draw(100 * a + b, 100, 9999)) | b in Town][next[a]]);
