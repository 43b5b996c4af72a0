% Shares bonuses among three people, as near to their dues as can be.
set of int: Bonus = 1..13;
array[Bonus] of var 1..3: owner;
solve minimize sum(k in 1..3)(
  abs(sum(b in Bonus)(cents(draw(b, 1000, 99999)) * (owner[b] = k)) - cents(draw(50 + k, 200000, 230000))));
