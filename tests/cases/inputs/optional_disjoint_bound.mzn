% expect: SAT
% minizinc: 2.9
% MiniZinc 2.6.4 calls this unsatisfiable, though both may be absent.
var opt 1..5: early; var opt 6..9: late = early;
