% Calls all of gecode.mzn, and the library's own natives. MiniZinc checks the types, and flattens nothing.
include "gecode.mzn";
include "utvpi.mzn";

function array[int] of var bool: predicates(
    int: n, bool: flag, set of int: values, array[int] of int: ns, array[int] of bool: flags,
    var int: x, var bool: b, var set of int: s,
    array[int] of var int: xs, array[int] of var bool: bs, array[int] of var set of int: ss) = [
  utvpi(ns, xs, ns, xs, ns), utvpi_precedences(xs, ns, xs), gecode_array_set_element_intersect(s, ss, s),
  gecode_array_set_element_intersect_in(s, ss, s, values), gecode_array_set_element_partition(s, ss, s),
  gecode_among_seq_int(xs, values, n, n, n), gecode_among_seq_bool(bs, flag, n, n, n),
  among_seq(xs, values, n, n, n), among_seq(bs, flag, n, n, n), gecode_circuit_cost(ns, xs, x),
  gecode_circuit_cost_array(ns, xs, xs, x), circuit_cost(ns, xs, x), circuit_cost_array(ns, xs, xs, x),
  gecode_schedule_unary(xs, ns), gecode_schedule_unary_optional(xs, ns, bs),
  gecode_schedule_cumulative_optional(xs, ns, ns, bs, n), bool_sum_eq(bs, x), bool_sum_ne(bs, x),
  bool_sum_le(bs, x), bool_sum_lt(bs, x), bool_sum_ge(bs, x), bool_sum_gt(bs, x), utvpi_le(n, x, n, x, n),
  utvpi_le_reif(n, x, n, x, n, b), utvpi_le_all(ns, xs, ns, xs, ns),
  utvpi_disjunctive(xs, xs, bs, flag), utvpi_cumulative(xs, xs, xs, bs, x), utvpi_all_different_except(xs, n)];

function array[int] of ann: annotations(int: n, array[int] of int: ns, array[int] of var int: xs, ann: choice) = [
  afc_min, afc_max, afc_size_min, afc_size_max, action_min, action_max, action_size_min, action_size_max,
  random, int_assign(xs, choice),
  int_default_search(choice, choice), bool_default_search(choice, choice), set_default_search(choice, choice),
  float_default_search(choice, choice), relax_and_reconstruct(xs, n, ns)];
