# Plan what each plant makes and stores, period by period.

set PLANTS;
set PRODUCTS;
set MACHINES;
param periods integer > 0;
set PERIODS := 1..periods;

param unit_cost{PLANTS, PRODUCTS} > 0;
param hours{MACHINES, PRODUCTS} > 0;
param available{PLANTS} > 0;
param demand{PRODUCTS} > 0;
param season{PERIODS} > 0;
param holding_cost > 0;

var make{PLANTS, PRODUCTS, PERIODS} >= 0;
var stock{PRODUCTS, PERIODS} >= 0;

minimize cost: sum{p in PRODUCTS, t in PERIODS}
    (holding_cost * stock[p, t] + sum{f in PLANTS} unit_cost[f, p] * make[f, p, t]);

s.t. balance{p in PRODUCTS, t in PERIODS}:
    (if t > 1 then stock[p, t - 1]) + sum{f in PLANTS} make[f, p, t] = season[t] * demand[p] + stock[p, t];
s.t. machine{f in PLANTS, m in MACHINES, t in PERIODS}:
    sum{p in PRODUCTS} hours[m, p] * make[f, p, t] <= available[f];

end;
