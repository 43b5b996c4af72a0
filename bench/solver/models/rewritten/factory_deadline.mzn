% Side constraint: the order of least weight is done within as many days as it has steps.
include "factory.mzn";

int: slight = arg_min(weight);
constraint start[last[slight]] + length[last[slight]] <= (count(order, slight) - 1) * day + shift;
