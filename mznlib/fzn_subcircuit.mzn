predicate utvpi_subcircuit(int: first, array[int] of var int: next);

predicate fzn_subcircuit(array[int] of var int: xs) = utvpi_subcircuit(utvpi_first(index_set(xs)), xs);
