% Side constraint: a crew that is one short of the machines runs them.
include "cumulative.mzn";
include "shop.mzn";

constraint cumulative(array1d(start), array1d(length), [1 | l in length], max(machines - 1, 1));
