% A single node is a circuit for Gecode, but not for MiniZinc.
predicate fzn_circuit(array[int] of var int: xs) =
  length(xs) != 1 /\ gecode_circuit(utvpi_first(index_set(xs)), xs);
