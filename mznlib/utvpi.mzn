/***
  @groupdef utvpi Many UTVPI constraints at once

  MiniZinc flattens one call on arrays much faster than the same constraints written one by one.
*/

/** @group utvpi
  For every index i, \a a[i] * \a x[i] + \a b[i] * \a y[i] <= \a d[i]. The coefficients lie in -1..1.
*/
predicate utvpi(array[$T] of int: a, array[$T] of var int: x,
                array[$T] of int: b, array[$T] of var int: y, array[$T] of int: d) =
  utvpi_accepts(array1d(a), array1d(b), {length(a), length(x), length(b), length(y), length(d)}) /\
  utvpi_le_all(array1d(a), array1d(x), array1d(b), array1d(y), array1d(d));

/** @group utvpi
  For every index i, \a x[i] + \a lag[i] <= \a y[i]. A lag may be negative.
*/
predicate utvpi_precedences(array[$T] of var int: x, array[$T] of int: lag, array[$T] of var int: y) =
  utvpi_accepts([], [], {length(x), length(lag), length(y)}) /\
  utvpi_le_all([1 | l in lag], array1d(x), [-1 | l in lag], array1d(y), [-l | l in lag]);

predicate utvpi_le_all_reif(array[int] of int: a, array[int] of var int: x, array[int] of int: b,
                            array[int] of var int: y, array[int] of int: d, var bool: r) =
  r <-> forall(i in index_set(a))(a[i] * x[i] + b[i] * y[i] <= d[i]);

predicate utvpi_le_all_imp(array[int] of int: a, array[int] of var int: x, array[int] of int: b,
                           array[int] of var int: y, array[int] of int: d, var bool: r) =
  forall(i in index_set(a))(utvpi_le_imp(a[i], x[i], b[i], y[i], d[i], r));

test utvpi_accepts(array[int] of int: a, array[int] of int: b, set of int: lengths) =
  assert(card(lengths) = 1, "utvpi: the arrays must have the same length") /\
  assert((array2set(a) union array2set(b)) subset -1..1, "utvpi: the coefficients must lie in -1..1");
