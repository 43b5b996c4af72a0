% Where the points rise, y is plainly a function of x, so the solver can scale it to an integer.
predicate fzn_piecewise_linear(var float: x, var float: y,
                               array[int] of float: x_knot, array[int] of float: y_knot) =
  let {
    constraint assert(index_set(x_knot) = index_set(y_knot) /\ length(x_knot) > 0,
                      "piecewise_linear: xi and vi need the same index set, and at least one point");
    array[int] of float: xs = array1d(x_knot);
    array[int] of float: vs = array1d(y_knot);
    set of int: Segment = 1..length(xs) - 1;
  } in
  if card(Segment) > 0 /\ forall(i in Segment)(xs[i] < xs[i + 1]) then
    xs[1] <= x /\ x <= xs[length(xs)] /\
    y = [vs[i] + (vs[i + 1] - vs[i]) / (xs[i + 1] - xs[i]) * (x - xs[i]) | i in Segment]
        [1 + sum(i in Segment where i > 1)(bool2int(xs[i] < x))]
  else
    let { var 0.0..1.0: along } in
    exists(i in Segment)(x = xs[i] + (xs[i + 1] - xs[i]) * along /\ y = vs[i] + (vs[i + 1] - vs[i]) * along)
  endif;
