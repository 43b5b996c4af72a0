% Each order goes to a plant, at a price that is looked up, within each plant's budget.
set of int: Order = 1..22;
set of int: Plant = 1..4;
array[Order] of var Plant: plant;
constraint forall(k in Plant)(
  sum(o in Order)(cents(draw(10 * o + k, 500, 2500)) * (plant[o] = k)) <= cents(6650));
solve minimize sum(o in Order)([cents(draw(1000 + 10 * o + k, 1000, 5000)) | k in Plant][plant[o]]);
