% Weekly lot sizing on packing lines, as a mixed-integer programme: setups, least lots, overtime, a warehouse and backlog.
int: P;  % products
int: L;  % lines
int: T;  % weeks
array[1..P, 1..T] of int: d;  % demand, in pallets
array[1..P, 1..L] of int: a;  % hours for a pallet, or 0 if the line cannot make it
array[1..P] of int: st;       % setup hours
array[1..P] of int: sc;       % setup cost
array[1..P] of int: hc;       % holding cost
array[1..P] of int: bc;       % backlog cost
array[1..P] of int: minlot;
array[1..P] of int: I0;       % opening stock
array[1..L, 1..T] of int: C;  % regular hours
int: Omax;                    % overtime hours
int: oc;                      % overtime cost
int: W;                       % warehouse places
int: M = max(C) + Omax;

array[1..P, 1..L, 1..T] of var 0..M: x;  % made
array[1..P, 1..L, 1..T] of var bool: y;  % set up
array[1..P, 0..T] of var 0..W: I;        % stock
array[1..P, 0..T] of var 0..sum(d): B;   % backlog
array[1..L, 1..T] of var 0..Omax: O;

constraint forall(p in 1..P)(I[p, 0] = I0[p] /\ B[p, 0] = 0);
constraint forall(p in 1..P, t in 1..T)(
  I[p, t - 1] - B[p, t - 1] + sum(l in 1..L)(x[p, l, t]) = d[p, t] + I[p, t] - B[p, t]);
constraint forall(p in 1..P, l in 1..L, t in 1..T)(
  if a[p, l] = 0 then x[p, l, t] = 0 /\ not y[p, l, t]
  else x[p, l, t] <= M * y[p, l, t] /\ x[p, l, t] >= minlot[p] * y[p, l, t] endif);
constraint forall(l in 1..L, t in 1..T)(
  sum(p in 1..P)(a[p, l] * x[p, l, t] + st[p] * y[p, l, t]) <= C[l, t] + O[l, t]);
constraint forall(t in 1..T)(sum(p in 1..P)(I[p, t]) <= W);

var int: objective =
  sum(p in 1..P, l in 1..L, t in 1..T)(sc[p] * y[p, l, t]) +
  sum(p in 1..P, t in 1..T)(hc[p] * I[p, t] + bc[p] * B[p, t]) + oc * sum(O);
solve minimize objective;
