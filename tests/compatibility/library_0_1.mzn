% Calls all that version 0.1 of the library offers to a model. MiniZinc checks the types, and flattens nothing.
include "gecode.mzn";
include "utvpi.mzn";

function array[int] of var bool: predicates(
    int: n, bool: flag, set of int: values, array[int] of int: ns, array[int] of bool: flags,
    var int: x, var bool: b, var set of int: s,
    array[int] of var int: xs, array[int] of var bool: bs, array[int] of var set of int: ss) = [
  utvpi(ns, xs, ns, xs, ns), utvpi_precedences(xs, ns, xs), utvpi_le_all_reif(ns, xs, ns, xs, ns, b),
  utvpi_le_all_imp(ns, xs, ns, xs, ns, b), gecode_array_set_element_intersect(s, ss, s),
  gecode_array_set_element_intersect_in(s, ss, s, values), gecode_array_set_element_partition(s, ss, s),
  gecode_among_seq_int(xs, values, n, n, n), gecode_among_seq_bool(bs, flag, n, n, n),
  among_seq(xs, values, n, n, n), among_seq(bs, flag, n, n, n), gecode_circuit_cost(ns, xs, x),
  gecode_circuit_cost_array(ns, xs, xs, x), circuit_cost(ns, xs, x), circuit_cost_array(ns, xs, xs, x),
  gecode_schedule_unary(xs, ns), gecode_schedule_unary_optional(xs, ns, bs),
  gecode_schedule_cumulative_optional(xs, ns, ns, bs, n), bool_sum_eq(bs, x), bool_sum_ne(bs, x),
  bool_sum_le(bs, x), bool_sum_lt(bs, x), bool_sum_ge(bs, x), bool_sum_gt(bs, x), utvpi_le(n, x, n, x, n),
  utvpi_le_reif(n, x, n, x, n, b), utvpi_le_imp(n, x, n, x, n, b), utvpi_le_all(ns, xs, ns, xs, ns),
  utvpi_disjunctive(xs, xs, bs, flag), utvpi_cumulative(xs, xs, xs, bs, x), utvpi_all_different_except(xs, n),
  gecode_int_lin_le(ns, xs, n), gecode_int_lin_le_reif(ns, xs, n, b), gecode_int_lin_le_imp(ns, xs, n, b),
  gecode_int_pow(x, n, x), gecode_all_different_int(xs), gecode_all_equal_int(xs), gecode_increasing_int(xs),
  gecode_decreasing_int(xs), gecode_increasing_bool(bs), gecode_decreasing_bool(bs),
  gecode_array_int_lt(xs, xs), gecode_array_int_lq(xs, xs), gecode_array_bool_lt(bs, bs),
  gecode_array_bool_lq(bs, bs), gecode_sort(xs, xs), gecode_precede(xs, n, n), gecode_among(x, xs, values),
  gecode_at_least_int(n, xs, n), gecode_at_most_int(n, xs, n), gecode_count(xs, x, x),
  gecode_count_reif(xs, x, x, b), gecode_nvalue(x, xs), gecode_member_int(xs, x),
  gecode_member_int_reif(xs, x, b), gecode_member_bool(bs, b), gecode_member_bool_reif(bs, b, b),
  gecode_global_cardinality(xs, ns, xs), gecode_global_cardinality_closed(xs, ns, xs),
  gecode_global_cardinality_low_up(xs, ns, ns, ns), gecode_global_cardinality_low_up_closed(xs, ns, ns, ns),
  gecode_bin_packing_load(xs, xs, ns, n), gecode_nooverlap(xs, xs, xs, xs),
  gecode_maximum_arg_int_offset(xs, n, x), gecode_minimum_arg_int_offset(xs, n, x),
  gecode_maximum_arg_bool_offset(bs, n, x), gecode_minimum_arg_bool_offset(bs, n, x), gecode_circuit(n, xs),
  gecode_inverse_offsets(xs, n, xs, n), gecode_regular(xs, n, n, ns, n, values), gecode_table_int(xs, ns),
  gecode_table_int_reif(xs, ns, b), gecode_table_int_imp(xs, ns, b), gecode_table_bool(bs, flags),
  gecode_table_bool_reif(bs, flags, b), gecode_table_bool_imp(bs, flags, b), gecode_disjoint(s, s),
  gecode_array_set_union(ss, s), gecode_array_set_partition(ss, s), gecode_array_set_element_union(s, ss, s),
  gecode_set_weights(ns, ns, s, x), gecode_link_set_to_booleans(s, bs, n),
  gecode_int_set_channel(xs, n, ss, n), gecode_inverse_set(ss, ss, n, n), gecode_range(xs, n, s, s),
  gecode_precede_set(ss, n, n)];

function array[int] of ann: annotations(int: n, array[int] of int: ns, array[int] of var int: xs, ann: choice) = [
  afc_min, afc_max, afc_size_min, afc_size_max, action_min, action_max, action_size_min, action_size_max,
  activity_min, activity_max, activity_size_min, activity_size_max, random, int_assign(xs, choice),
  int_default_search(choice, choice), bool_default_search(choice, choice), set_default_search(choice, choice),
  float_default_search(choice, choice), relax_and_reconstruct(xs, n, ns)];
