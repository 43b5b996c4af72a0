predicate fzn_alternative(var opt int: span_start, var int: span_duration,
                          array[int] of var opt int: start, array[int] of var int: duration) =
  utvpi_alternative(utvpi_deopt(span_start), span_duration, occurs(span_start),
                    [utvpi_deopt(x) | x in start], duration, [occurs(x) | x in start]);
