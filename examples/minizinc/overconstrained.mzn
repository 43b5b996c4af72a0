% A plan for a morning at a bakery that cannot work. Ask why:
%   scripts/solve examples/minizinc/overconstrained.mzn --explain --keep-paths
% Times are in minutes since midnight.

var 0..1440: mix;
var 0..1440: shape;
var 0..1440: heat;
var 0..1440: bake;
var 0..1440: pack;
var 0..1440: deliver;

constraint :: "the dough rises for 90 minutes" mix + 90 <= shape;
constraint :: "the loaves prove for 45 minutes" shape + 45 <= bake;
constraint :: "the oven heats for 30 minutes" heat + 30 <= bake;
constraint :: "baking and cooling take 70 minutes" bake + 70 <= pack;
constraint :: "packing takes 15 minutes" pack + 15 <= deliver;
constraint :: "the oven idles for at most an hour" bake <= heat + 60;
constraint :: "the van leaves within 200 minutes of mixing" deliver <= mix + 200;

solve satisfy;

output ["mix \(mix), shape \(shape), heat \(heat), bake \(bake), pack \(pack), deliver \(deliver)\n"];
