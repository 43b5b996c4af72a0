predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
                    array[int] of var int: height) =
  gecode_nooverlap(x, width, y, height);
