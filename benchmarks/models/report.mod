# Run power stations hour by hour, then bill every customer for the power and its emissions.

set STATIONS;
set CUSTOMERS;
param days integer > 0;
set DAYS := 1..days;
set HOURS := 0..23;

param capacity{STATIONS} > 0;
param fuel_cost{STATIONS} > 0;
param carbon{STATIONS} >= 0;
param demand{DAYS, HOURS} > 0;
param share{CUSTOMERS} > 0;
param markup{CUSTOMERS} >= 1;
param tariff{CUSTOMERS} symbolic in {"flat", "spot"};

var output{s in STATIONS, DAYS, HOURS} >= 0, <= capacity[s];

minimize fuel: sum{s in STATIONS, d in DAYS, h in HOURS} fuel_cost[s] * output[s, d, h];

s.t. served{d in DAYS, h in HOURS}: sum{s in STATIONS} output[s, d, h] = demand[d, h];

solve;

param mean_price := sum{d in DAYS, h in HOURS} served[d, h].dual / (24 * days);
param emitted{d in DAYS, h in HOURS} := sum{s in STATIONS} carbon[s] * output[s, d, h];
param bill{c in CUSTOMERS, d in DAYS, h in HOURS} :=
    markup[c] * share[c] * demand[d, h] * (if tariff[c] = "spot" then served[d, h].dual else mean_price);

display bill;

printf "Statements for %d customers\n", card(CUSTOMERS) > "statements.txt";
for {c in CUSTOMERS} {
    printf "\n%s (%s tariff)\n", c, tariff[c] >> "statements.txt";
    for {d in DAYS} {
        printf "  day %3d:", d >> "statements.txt";
        for {h in HOURS} {
            printf " %9.2f%s", bill[c, d, h], if served[d, h].dual > mean_price then "*" else " "
                >> "statements.txt";
        }
        printf " | %11.2f\n", sum{h in HOURS} bill[c, d, h] >> "statements.txt";
    }
}

for {s in STATIONS} {
    printf "%s\n", s;
    for {d in DAYS, h in HOURS: output[s, d, h] > 0} {
        printf "  %3d %02d:00 %8.1f MW %5.1f%%\n", d, h, output[s, d, h], 100 * output[s, d, h] / capacity[s];
    }
}

table bills{c in CUSTOMERS, d in DAYS, h in HOURS} OUT "CSV" "bills.csv":
    c ~ customer, d ~ day, h ~ hour, bill[c, d, h] ~ amount, share[c] * emitted[d, h] ~ carbon;

end;
