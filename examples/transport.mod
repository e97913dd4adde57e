# Ship goods from depots to markets at the least cost: a linear program.
#
#     mathprog transport.mod transport.dat

set DEPOTS;
set MARKETS;

param stock {DEPOTS} >= 0;              # tonnes
param demand {MARKETS} >= 0;            # tonnes
param distance {DEPOTS, MARKETS} >= 0;  # km
param handling {DEPOTS} >= 0;           # kroner per tonne loaded
param freight >= 0;                     # kroner per tonne and 100 km

param rate {d in DEPOTS, m in MARKETS} := handling[d] + freight * distance[d, m] / 100;

var ship {DEPOTS, MARKETS} >= 0;        # tonnes

minimize cost: sum {d in DEPOTS, m in MARKETS} rate[d, m] * ship[d, m];

subject to available {d in DEPOTS}: sum {m in MARKETS} ship[d, m] <= stock[d];
subject to delivered {m in MARKETS}: sum {d in DEPOTS} ship[d, m] >= demand[m];

solve;

printf "%-13s %-10s %7s %10s\n", "From", "To", "Tonnes", "Kroner";
printf {d in DEPOTS, m in MARKETS: ship[d, m] > 1e-6} "%-13s %-10s %7.0f %10.2f\n",
    d, m, ship[d, m], rate[d, m] * ship[d, m];
printf "%-32s %10.2f\n", "Total", cost;

end;
