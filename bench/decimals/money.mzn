% The benchmark adds `cents`, which gives money as a float or as an integer, and `seed`.
int: seed;
function int: draw(int: key, int: low, int: high) =
  low + ((key * key * 7919 + key * (seed * 104729 + 13) + seed * seed * 31) mod 1000003) mod (high - low + 1);
