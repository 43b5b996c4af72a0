% A single node is a circuit for Gecode, but not for MiniZinc.
predicate fzn_circuit(array[int] of var int: next) =
  length(next) != 1 /\ gecode_circuit(utvpi_first(index_set(next)), next);
