% This file stands alone. To use it with another solver, copy it beside the model.

include "circuit.mzn";
include "disjunctive_strict.mzn";
include "disjunctive_strict_opt.mzn";
include "subcircuit.mzn";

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

% For other solvers. The native form fits a call better, so it wins where it is declared.
predicate utvpi_le_all(array[int] of int: a, array[int] of var opt int: x, array[int] of int: b,
                       array[int] of var opt int: y, array[int] of int: d) =
  forall(i in index_set(a))(a[i] * deopt(x[i]) + b[i] * deopt(y[i]) <= d[i]);

test utvpi_accepts(array[int] of int: a, array[int] of int: b, set of int: lengths) =
  assert(card(lengths) = 1, "utvpi: the arrays must have the same length") /\
  assert((array2set(a) union array2set(b)) subset -1..1, "utvpi: the coefficients must lie in -1..1");

/***
  @groupdef utvpi_scheduling Setups and calendars

  A break lasts from \a break_start[i] up to, but not including, \a break_end[i]. The breaks are in order and do
  not overlap. An absent task is not constrained, except that no duration or work may be negative.
*/

/** @group utvpi_scheduling
  The present tasks run one at a time. When task j directly follows task i, at least
  \a setup[\a kind[i], \a kind[j]] passes between the end of i and the start of j.
*/
predicate utvpi_machine_with_setups(array[$T] of var opt int: start, array[$T] of var int: duration,
                                    array[$T] of $$K: kind, array[int, int] of int: setup) =
  let {
    array[int] of var opt int: starts = array1d(start);
    array[int] of var int: durations = array1d(duration);
    array[int] of int: kinds = array1d(kind);
  } in
  if utvpi_accepts_setups({length(start), length(duration), length(kind)}, kinds, setup) then
    forall(each in durations)(each >= 0) /\
    if length(kinds) < 2 then true
    elseif utvpi_no_detour_pays([if has_bounds(each) then lb(each) else 0 endif | each in durations], kinds, setup)
    then utvpi_setups_in_pairs(starts, durations, kinds, setup)
    else utvpi_setups_on_tour(starts, durations, kinds, setup) endif
  endif;

/** @group utvpi_scheduling
  The task does not straddle a break: it ends by the start of each, or starts at or after its end.
*/
predicate utvpi_between_breaks(var int: start, var int: duration,
                               array[int] of int: break_start, array[int] of int: break_end) =
  if utvpi_accepts_breaks("utvpi_between_breaks", break_start, break_end) then
    let {
      int: least = if has_bounds(duration) then max(0, lb(duration)) else 0 endif;
      set of int: blocked = array_union([break_start[i] - least + 1..break_end[i] - 1 | i in index_set(break_start)]);
    } in
    duration >= 0 /\ not (start in blocked) /\
    if is_fixed(duration) then true
    else let { var int: end = utvpi_end(start, duration) } in
      forall(i in index_set(break_start))(end <= break_start[i] \/ start >= break_end[i])
    endif
  endif;

/** @group utvpi_scheduling
  The task starts outside the breaks, pauses during them, and ends as soon as it has done its \a work.
*/
predicate utvpi_paused_by_breaks(var int: start, var int: work, var int: end,
                                 array[int] of int: break_start, array[int] of int: break_end) =
  if utvpi_accepts_breaks("utvpi_paused_by_breaks", break_start, break_end) then
    let { set of int: Break = index_set(break_start) } in
    work >= 0 /\ start + work <= end /\
    not (start in array_union([break_start[i]..break_end[i] - 1 | i in Break])) /\
    (work > 0 -> not (end in array_union([break_start[i] + 1..break_end[i] | i in Break]))) /\
    (work > 0 \/ end = start) /\
    end = start + work + sum(i in Break)(
      (break_end[i] - break_start[i]) * (start < break_start[i] /\ end > break_start[i]))
  endif;

/** @group utvpi_scheduling
  The same as for a task that is present.
*/
predicate utvpi_between_breaks(var opt int: start, var int: duration,
                               array[int] of int: break_start, array[int] of int: break_end) =
  duration >= 0 /\ (absent(start) \/ utvpi_between_breaks(deopt(start), duration, break_start, break_end));

/** @group utvpi_scheduling
  The same as for a task that is present.
*/
predicate utvpi_paused_by_breaks(var opt int: start, var int: work, var int: end,
                                 array[int] of int: break_start, array[int] of int: break_end) =
  work >= 0 /\ (absent(start) \/ utvpi_paused_by_breaks(deopt(start), work, end, break_start, break_end));

% One variable, however often it is asked for.
function var int: utvpi_end(var int: start, var int: duration) :: promise_total =
  let { var int: end = start + duration } in end;

% Whether a task in between never shortens the wait. Then the setup holds for every pair, and not only for
% neighbours.
test utvpi_no_detour_pays(array[int] of int: least, array[int] of int: kind, array[int, int] of int: setup) =
  let { set of int: Used = array2set(kind) } in
  min(least) > 0 /\ forall(via in Used)(
    let { int: shortest = min(i in index_set(kind) where kind[i] = via)(least[i]) } in
    shortest >= max(setup) \/ forall(a, b in Used)(setup[a, b] <= setup[a, via] + shortest + setup[via, b]));

predicate utvpi_setups_in_pairs(array[int] of var opt int: start, array[int] of var int: duration,
                                array[int] of int: kind, array[int, int] of int: setup) =
  let {
    array[int] of var int: begin = [deopt(each) | each in start];
    array[int] of var bool: missing = [absent(each) | each in start];
  } in
  forall(i, j in index_set(kind) where i < j)(
    missing[i] \/ missing[j] \/ begin[i] + duration[i] + setup[kind[i], kind[j]] <= begin[j]
                             \/ begin[j] + duration[j] + setup[kind[j], kind[i]] <= begin[i]);

% The last node closes the tour.
predicate utvpi_setups_on_tour(array[int] of var opt int: start, array[int] of var int: duration,
                               array[int] of int: kind, array[int, int] of int: setup) =
  let {
    int: depot = length(kind) + 1;
    array[1..depot] of var 1..depot: next;
    array[int] of var int: begin = [deopt(each) | each in start];
    array[int] of var bool: present = [occurs(each) | each in start];
  } in
  forall(i, j in index_set(kind) where i != j)(
    next[i] = j -> begin[i] + duration[i] + setup[kind[i], kind[j]] <= begin[j]) /\
  if forall(each in present)(is_fixed(each) /\ fix(each)) then circuit(next) /\ disjunctive_strict(begin, duration)
  else subcircuit(next) /\ disjunctive_strict(start, duration) /\
       forall(i in index_set(kind))((present[i] <-> next[i] != i) /\ (present[i] -> next[depot] != depot))
  endif;

test utvpi_accepts_setups(set of int: lengths, array[int] of int: kind, array[int, int] of int: setup) =
  assert(card(lengths) = 1, "utvpi_machine_with_setups: start, duration and kind must have the same length") /\
  assert(index_set_1of2(setup) = index_set_2of2(setup),
         "utvpi_machine_with_setups: the rows and columns of setup must have the same indices") /\
  forall(each in kind)(
    assert(each in index_set_1of2(setup), "utvpi_machine_with_setups: setup has no row for the kind \(each)")) /\
  forall(each in setup)(assert(each >= 0, "utvpi_machine_with_setups: the setup time \(each) is negative"));

test utvpi_accepts_breaks(string: name, array[int] of int: break_start, array[int] of int: break_end) =
  assert(index_set(break_start) = index_set(break_end),
         name ++ ": break_start and break_end must have the same indices",
         forall(i in index_set(break_start))(
           assert(break_start[i] < break_end[i],
                  name ++ ": the break from \(break_start[i]) to \(break_end[i]) must end after it starts") /\
           if i = min(index_set(break_start)) then true
           else assert(break_end[i - 1] <= break_start[i],
                       name ++ ": the break at \(break_start[i]) starts before the one before it has ended") endif));
