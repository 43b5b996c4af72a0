% Each level is a table of the node before, the value and the node after.
predicate fzn_mdd(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
                  array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  let {
    array[int] of var int: value = array1d(xs);
    array[0..length(xs)] of var 0..N: node;
  } in
  node[0] = 1 /\ node[length(xs)] = 0 /\
  forall(i in 1..length(xs))(
    gecode_table_int([node[i - 1], value[i], node[i]],
                     [[from[e], v, to[e]][column] | e in 1..E where level[from[e]] = i,
                                                    v in label[e] intersect dom(value[i]), column in 1..3]));
