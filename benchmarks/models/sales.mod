# Choose which stores to keep, from their sales history. The data are large and the problem is small.

set STORES;
set PRODUCTS;
param weeks integer > 0;
set WEEKS := 1..weeks;

param sold{STORES, PRODUCTS, WEEKS} >= 0;
param price{STORES, PRODUCTS, WEEKS} >= 0;

var keep{STORES} binary;

minimize stores: sum{s in STORES} keep[s];

s.t. revenue{w in WEEKS}:
    sum{s in STORES} (sum{p in PRODUCTS} price[s, p, w] * sold[s, p, w]) * keep[s]
    >= 10000 * card(STORES) * card(PRODUCTS);

end;
