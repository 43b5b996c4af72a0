predicate float_in(var float: x, float: l, float: u) = l <= x /\ x <= u;

% `as` lists the two ends of each interval. MiniZinc turns `x != 2.0` into two intervals that end at the doubles
% next to 2.0. Such a gap is lost in rounding, so it is stated again.
predicate float_dom(var float: x, array[int] of float: as) =
  exists(i in 1..length(as) div 2)(float_in(x, as[2 * i - 1], as[2 * i])) /\
  forall(i in 1..length(as) div 2 - 1)(
    let { float: below = as[2 * i]; float: above = as[2 * i + 1]; float: middle = below + (above - below) / 2.0 } in
    if below < middle /\ middle < above /\ above - below <= 1e-15 * abs(middle) + 1e-300 then float_ne(x, middle)
    else true endif);
