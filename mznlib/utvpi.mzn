% This file stands alone. To use it with another solver, copy it beside the model.

include "bin_packing_load.mzn";
include "circuit.mzn";
include "cumulative.mzn";
include "disjunctive.mzn";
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

% For other solvers. The native form fits a call better, so it wins where it is declared. `opt` serves only that
% end: no argument is ever absent.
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
    else let {
      array[int] of var int: begins = [utvpi_or_zero(each) | each in starts];
      array[int] of var bool: present = [occurs(each) | each in starts];
      array[int] of int: rows = [each - min(index_set_1of2(setup)) | each in kinds];
    } in
      % With tasks of duration 0, even checking a schedule means finding a tour.
      if utvpi_are_bounded(begins ++ durations) /\ min(utvpi_least(durations)) > 0
      then utvpi_setups(begins, durations, present, rows, array1d(setup))
      else utvpi_setups_decomposed(starts, durations, rows, array1d(setup)) endif
    endif
  endif;

/** @group utvpi_scheduling
  The task does not straddle a break: it ends by the start of each, or starts at or after its end.
*/
predicate utvpi_between_breaks(var int: start, var int: duration,
                               array[int] of int: break_start, array[int] of int: break_end) =
  utvpi_between_breaks_if(true, start, duration, break_start, break_end);

/** @group utvpi_scheduling
  The task starts outside the breaks, pauses during them, and ends as soon as it has done its \a work.
*/
predicate utvpi_paused_by_breaks(var int: start, var int: work, var int: end,
                                 array[int] of int: break_start, array[int] of int: break_end) =
  utvpi_paused_by_breaks_if(true, start, work, end, break_start, break_end);

/** @group utvpi_scheduling
  The same as for a task that is present.
*/
predicate utvpi_between_breaks(var opt int: start, var int: duration,
                               array[int] of int: break_start, array[int] of int: break_end) =
  utvpi_between_breaks_if(occurs(start), utvpi_or_zero(start), duration, break_start, break_end);

/** @group utvpi_scheduling
  The same as for a task that is present.
*/
predicate utvpi_paused_by_breaks(var opt int: start, var int: work, var int: end,
                                 array[int] of int: break_start, array[int] of int: break_end) =
  utvpi_paused_by_breaks_if(occurs(start), utvpi_or_zero(start), work, end, break_start, break_end);

% An integer without bounds goes to the decomposition, from whose inequalities fzn-utvpi tells how far to search.
test utvpi_are_bounded(array[int] of var int: x) = forall(each in x)(has_bounds(each));

function array[int] of int: utvpi_least(array[int] of var int: x) =
  [if has_bounds(each) then lb(each) else 0 endif | each in x];

predicate utvpi_between_breaks_if(var bool: present, var int: start, var int: duration,
                                  array[int] of int: from, array[int] of int: to) =
  if utvpi_accepts_breaks("utvpi_between_breaks", from, to) then
    duration >= 0 /\
    if utvpi_are_bounded([start, duration]) then utvpi_calendar(array1d(from), array1d(to), present, start, duration)
    else present -> utvpi_calendar_decomposed(from, to, start, duration) endif
  endif;

predicate utvpi_paused_by_breaks_if(var bool: present, var int: start, var int: work, var int: end,
                                    array[int] of int: from, array[int] of int: to) =
  if utvpi_accepts_breaks("utvpi_paused_by_breaks", from, to) then
    work >= 0 /\
    if utvpi_are_bounded([start, work]) /\ (has_bounds(end) \/ is_fixed(present))
    then utvpi_pausing_calendar(array1d(from), array1d(to), present, start, work, end)
    else present -> utvpi_pausing_calendar_decomposed(from, to, start, work, end) endif
  endif;

% For other solvers, as with utvpi_le_all. utvpi_natives.mzn describes the arguments.
predicate utvpi_setups(array[int] of var opt int: start, array[int] of var int: duration,
                       array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup) =
  if utvpi_no_detour_pays(utvpi_least(duration), kind, setup)
  then utvpi_setups_in_pairs([deopt(each) | each in start], duration, present, kind, setup)
  else utvpi_setups_on_tour([if present[i] then start[i] else <> endif | i in index_set(start)], duration, kind, setup)
  endif;

predicate utvpi_calendar(array[int] of int: from, array[int] of int: to,
                         var bool: present, var opt int: start, var int: duration) =
  present -> utvpi_calendar_decomposed(from, to, deopt(start), duration);

predicate utvpi_pausing_calendar(array[int] of int: from, array[int] of int: to,
                                 var bool: present, var opt int: start, var int: work, var int: end) =
  present -> utvpi_pausing_calendar_decomposed(from, to, deopt(start), work, end);

% A tour has free variables, so it cannot be negated. Here a setup is waived if another task lies in between.
predicate utvpi_setups_reif(array[int] of var int: start, array[int] of var int: duration,
                            array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup,
                            var bool: r) =
  r <-> if utvpi_no_detour_pays(utvpi_least(duration), kind, setup)
  then utvpi_setups_in_pairs(start, duration, present, kind, setup)
  else forall(i, j in index_set(kind) where i != j)(
    (present[i] /\ present[j] /\ start[i] <= start[j]) -> (
      start[i] + duration[i] <= start[j] /\ (
        start[i] + duration[i] + utvpi_setup(setup, kind[i], kind[j]) <= start[j] \/
        exists(k in index_set(kind) diff {i, j})(present[k] /\ start[i] < start[k] /\ start[k] < start[j]))))
  endif;

predicate utvpi_calendar_reif(array[int] of int: from, array[int] of int: to,
                              var bool: present, var int: start, var int: duration, var bool: r) =
  r <-> (present -> utvpi_calendar_decomposed(from, to, start, duration));

predicate utvpi_pausing_calendar_reif(array[int] of int: from, array[int] of int: to,
                                      var bool: present, var int: start, var int: work, var int: end, var bool: r) =
  r <-> (present -> utvpi_pausing_calendar_decomposed(from, to, start, work, end));

predicate utvpi_calendar_decomposed(array[int] of int: from, array[int] of int: to, var int: start, var int: duration) =
  let {
    int: least = if has_bounds(duration) then max(0, lb(duration)) else 0 endif;
    set of int: blocked = array_union([from[i] - least + 1..to[i] - 1 | i in index_set(from)]);
  } in
  duration >= 0 /\ not (start in blocked) /\
  if is_fixed(duration) then true
  else let { var int: end = utvpi_end(start, duration) } in
    forall(i in index_set(from))(end <= from[i] \/ start >= to[i])
  endif;

predicate utvpi_pausing_calendar_decomposed(array[int] of int: from, array[int] of int: to,
                                            var int: start, var int: work, var int: end) =
  let { set of int: Break = index_set(from) } in
  work >= 0 /\ start + work <= end /\
  not (start in array_union([from[i]..to[i] - 1 | i in Break])) /\
  (work > 0 -> not (end in array_union([from[i] + 1..to[i] | i in Break]))) /\
  (work > 0 \/ end = start) /\
  end = start + work + sum(i in Break)((to[i] - from[i]) * (start < from[i] /\ end > from[i]));

% One variable, however often it is asked for.
function var int: utvpi_end(var int: start, var int: duration) :: promise_total =
  let { var int: end = start + duration } in end;

% From here on, kinds count from 0 and the setups are a square, row by row.
function int: utvpi_setup(array[int] of int: setup, int: a, int: b) = setup[a * round(sqrt(length(setup))) + b + 1];

predicate utvpi_setups_decomposed(array[int] of var opt int: start, array[int] of var int: duration,
                                  array[int] of int: kind, array[int] of int: setup) =
  if utvpi_no_detour_pays(utvpi_least(duration), kind, setup)
  then utvpi_setups_in_pairs([utvpi_or_zero(each) | each in start], duration, [occurs(each) | each in start], kind, setup)
  else utvpi_setups_on_tour(start, duration, kind, setup) endif;

% Whether a task in between never shortens the wait. Then the setup holds for every pair, and not only for
% neighbours.
test utvpi_no_detour_pays(array[int] of int: least, array[int] of int: kind, array[int] of int: setup) =
  let { set of int: Used = array2set(kind) } in
  min(least) > 0 /\ forall(via in Used)(
    let { int: shortest = min(i in index_set(kind) where kind[i] = via)(least[i]) } in
    shortest >= max(setup) \/ forall(a, b in Used)(
      utvpi_setup(setup, a, b) <= utvpi_setup(setup, a, via) + shortest + utvpi_setup(setup, via, b)));

predicate utvpi_setups_in_pairs(array[int] of var int: start, array[int] of var int: duration,
                                array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup) =
  forall(i, j in index_set(kind) where i < j)(
    not present[i] \/ not present[j] \/ start[i] + duration[i] + utvpi_setup(setup, kind[i], kind[j]) <= start[j]
                                     \/ start[j] + duration[j] + utvpi_setup(setup, kind[j], kind[i]) <= start[i]);

% The last node closes the tour.
predicate utvpi_setups_on_tour(array[int] of var opt int: start, array[int] of var int: duration,
                               array[int] of int: kind, array[int] of int: setup) =
  let {
    int: depot = length(kind) + 1;
    array[1..depot] of var 1..depot: next;
    array[int] of var int: begin = [utvpi_or_zero(each) | each in start];
    array[int] of var bool: present = [occurs(each) | each in start];
  } in
  forall(i, j in index_set(kind) where i != j)(
    next[i] = j -> begin[i] + duration[i] + utvpi_setup(setup, kind[i], kind[j]) <= begin[j]) /\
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

/***
  @groupdef utvpi_plant Reservoirs, sequences and batches

  Each is written with standard globals, for fzn-utvpi as for any other solver.
*/

/** @group utvpi_plant
  A level begins at \a initial, changes by \a change[i] at \a time[i], and always lies in \a lowest..\a highest.
  Changes at one time count together. An absent event changes nothing. The times must have bounds.
*/
predicate utvpi_reservoir(array[$T] of var opt int: time, array[$T] of int: change,
                          int: initial, int: lowest, int: highest) =
  let {
    array[int] of var opt int: times = array1d(time);
    array[int] of int: changes = array1d(change);
    array[int] of var int: values = [utvpi_or_zero(each) | each in times];
  } in
  if utvpi_accepts_reservoir(values, changes, initial, lowest, highest) /\ length(changes) > 0 then
    let {
      int: first = lb_array(values);
      int: never = ub_array(values) + 1;
      % A lookup defines the time, where `default` would only constrain it.
      array[int] of var int: at = [[never, values[i]][1 + occurs(times[i])] | i in index_set(times)];
    } in
    utvpi_stock(at, changes, initial - lowest, first, never) /\
    utvpi_stock(at, [-each | each in changes], highest - initial, first, never)
  endif;

/** @group utvpi_plant
  One vehicle or machine serves the present visits in turn. The visits are numbered 1..n, and n + 1 is the depot.
  \a next[i] is the stop after i. It is i itself for an absent visit, and for the depot if all are absent.

  The vehicle sets out at \a leave or later and is home by \a back. At least \a travel[i, j] passes between the end
  of stop i and the start of its successor j. \a total is the sum of \a cost[i, j] over those legs.
  The diagonals are not used, and no duration may be negative. This constraint cannot be reified.
*/
predicate utvpi_sequence(array[$T] of var opt int: start, array[$T] of var int: duration, array[int] of var int: next,
                         array[int, int] of int: travel, var int: leave, var int: back,
                         array[int, int] of int: cost, var int: total) =
  let {
    array[int] of var opt int: starts = array1d(start);
    array[int] of var int: durations = array1d(duration);
    int: depot = length(start) + 1;
  } in
  if utvpi_accepts_sequence(depot, length(duration), index_set(next), travel, cost) then
    let {
      array[int] of var bool: present = [occurs(each) | each in starts];
      array[int] of var int: begin = [utvpi_or_zero(each) | each in starts];
      array[int] of var int: reach = begin ++ [back];
    } in
    forall(each in next)(each in 1..depot) /\ forall(each in durations)(each >= 0) /\
    % MiniZinc's decompositions of both circuits fail on a single node.
    if depot = 1 then true
    elseif forall(each in present)(is_fixed(each) /\ fix(each)) then circuit(next)
    else subcircuit(next) /\
         forall(i in 1..depot - 1)((present[i] <-> next[i] != i) /\ (present[i] -> next[depot] != depot))
    endif /\
    leave + utvpi_leg(travel, depot, next[depot]) <= reach[next[depot]] /\
    forall(i in 1..depot - 1)(
      present[i] -> begin[i] + durations[i] + utvpi_leg(travel, i, next[i]) <= reach[next[i]]) /\
    total = sum(i in 1..depot)(utvpi_leg(cost, i, next[i]))
  endif;

/** @group utvpi_plant
  Jobs that start together are a batch. They are of one \a family, and their sizes add up to at most \a capacity.
  A batch lasts for the longest \a duration of its jobs, which is the \a span of each. Batches do not overlap.
  This constraint cannot be reified.
*/
predicate utvpi_batch_machine(array[$T] of var int: start, array[$T] of int: duration, array[$T] of int: size,
                              array[$T] of $$F: family, int: capacity, array[$T] of var int: span) =
  if utvpi_accepts_batches({length(start), length(duration), length(size), length(family), length(span)},
                           array1d(duration), array1d(size), capacity) /\ length(start) > 0 then
    let {
      array[int] of int: order = sort_by([j | j in 1..length(start)], [-each | each in array1d(duration)]);
    } in
    utvpi_batches([array1d(start)[j] | j in order], [array1d(duration)[j] | j in order],
                  [array1d(size)[j] | j in order], [array1d(family)[j] | j in order], capacity,
                  [array1d(span)[j] | j in order])
  endif;

% The level never falls by more than `spare`. What is taken is held from then on, and what is given is held until then.
predicate utvpi_stock(array[int] of var int: at, array[int] of int: change, int: spare, int: first, int: never) =
  let {
    array[int] of int: takes = [i | i in index_set(change) where change[i] < 0];
    array[int] of int: gives = [i | i in index_set(change) where change[i] > 0];
  } in
  if spare + sum(i in takes)(change[i]) < 0 then
    cumulative([at[i] | i in takes] ++ [first | i in gives],
               [never - at[i] | i in takes] ++ [at[i] - first | i in gives],
               [abs(change[i]) | i in takes ++ gives], spare + sum(i in gives)(change[i]))
  endif;

% Unlike deopt, this is defined for a value that is known to be absent.
function var int: utvpi_or_zero(var opt int: x) =
  if ub(bool2int(occurs(x))) = 0 then 0 else deopt(x) endif;

% A stop that is its own successor adds nothing.
function var int: utvpi_leg(array[int, int] of int: amount, int: from, var int: to) =
  [if j = from then 0 else amount[from, j] endif | j in index_set_2of2(amount)][to];

% The jobs come longest first, and the first job of a batch leads it. So a schedule has one choice of leaders, and a
% batch lasts as long as its leader.
predicate utvpi_batches(array[int] of var int: start, array[int] of int: duration, array[int] of int: size,
                        array[int] of int: family, int: capacity, array[int] of var int: span) =
  let {
    set of int: Job = index_set(start);
    array[Job] of var Job: leader;
    array[Job] of var 0..capacity: load;
  } in
  forall(j in Job)(
    leader[j] in {j} union {i | i in 1..j - 1 where family[i] = family[j] /\ size[i] + size[j] <= capacity}) /\
  forall(j in Job)(span[j] = duration[leader[j]]) /\
  forall(j in Job)(leader[leader[j]] = leader[j] /\ start[leader[j]] = start[j] /\ span[leader[j]] = span[j]) /\
  bin_packing_load(load, leader, size) /\
  disjunctive(start, [duration[j] * (leader[j] = j) | j in Job]);

test utvpi_accepts_reservoir(array[int] of var int: time, array[int] of int: change,
                             int: initial, int: lowest, int: highest) =
  assert(length(time) = length(change), "utvpi_reservoir: time and change must have the same length") /\
  assert(initial in lowest..highest,
         "utvpi_reservoir: the initial level \(initial) must lie in \(lowest)..\(highest)") /\
  assert(utvpi_are_bounded(time), "utvpi_reservoir: the times must have bounds");

test utvpi_accepts_sequence(int: depot, int: durations, set of int: stops,
                            array[int, int] of int: travel, array[int, int] of int: cost) =
  assert(durations = depot - 1, "utvpi_sequence: start and duration must have the same length") /\
  assert(stops = 1..depot, "utvpi_sequence: next must have the indices 1..\(depot), of which the last is the depot") /\
  assert(forall(each in [index_set_1of2(travel), index_set_2of2(travel), index_set_1of2(cost), index_set_2of2(cost)])(
           each = 1..depot),
         "utvpi_sequence: the rows and columns of travel and cost must have the indices 1..\(depot)",
         forall(i, j in 1..depot where i != j /\ travel[i, j] < 0)(
           assert(false, "utvpi_sequence: the travel time \(travel[i, j]) is negative")));

test utvpi_accepts_batches(set of int: lengths, array[int] of int: duration, array[int] of int: size, int: capacity) =
  assert(card(lengths) = 1, "utvpi_batch_machine: the arrays must have the same length") /\
  forall(each in duration)(assert(each > 0, "utvpi_batch_machine: the duration \(each) is not positive")) /\
  forall(each in size)(assert(each >= 0, "utvpi_batch_machine: the size \(each) is negative")) /\
  assert(capacity >= 0, "utvpi_batch_machine: the capacity \(capacity) is negative");
