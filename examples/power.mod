# Decide which power plants to build, and when, under a falling cap on emissions:
# several periods, linked by indexed sets.
#
#     mathprog power.mod power.dat

set YEARS;                              # the first year of each period
set SEASONS;
set PLANTS;
set FUELS;
set BURNERS {FUELS} within PLANTS;      # an indexed set, given as data

param span > 0;                         # years in a period
param interest >= 0;
param hours {SEASONS} > 0;
param load {YEARS, SEASONS} >= 0;       # MW
param cap {YEARS} >= 0;                 # thousand tonnes of CO2 a year
param life {PLANTS} > 0;                # years
param rent {PLANTS} >= 0;               # capital and upkeep, per MW and year
param uptime {PLANTS, SEASONS} >= 0, <= 1, default 0.9;
param existing {PLANTS, YEARS} >= 0, default 0;
param efficiency {PLANTS} > 0, default 1;
param price {FUELS} >= 0;               # per MWh of fuel
param carbon {FUELS} >= 0;              # tonnes per MWh of fuel

# An indexed set, computed: the years whose new plants still run in year y.
set STANDING {p in PLANTS, y in YEARS} := {b in YEARS: b <= y and y < b + life[p]};

param weight {y in YEARS} := span / (1 + interest)^(y - min {b in YEARS} b);

var build {PLANTS, YEARS} >= 0;             # MW
var output {PLANTS, YEARS, SEASONS} >= 0;   # MW
var burnt {FUELS, YEARS} >= 0;              # MWh a year

minimize cost: sum {y in YEARS} weight[y] / 1e6 * (
    sum {p in PLANTS, b in STANDING[p, y]} rent[p] * build[p, b] + sum {f in FUELS} price[f] * burnt[f, y]);

subject to balance {y in YEARS, s in SEASONS}: sum {p in PLANTS} output[p, y, s] = load[y, s];

subject to running {p in PLANTS, y in YEARS, s in SEASONS}:
    output[p, y, s] <= uptime[p, s] * (existing[p, y] + sum {b in STANDING[p, y]} build[p, b]);

subject to fuel {f in FUELS, y in YEARS}:
    burnt[f, y] = sum {p in BURNERS[f], s in SEASONS} hours[s] * output[p, y, s] / efficiency[p];

subject to emissions {y in YEARS}: sum {f in FUELS} carbon[f] * burnt[f, y] / 1000 <= cap[y];

solve;

printf "%-10s", "New MW";
printf {y in YEARS} "%7d", y;
for {p in PLANTS} {
    printf "\n%-10s", p;
    printf {y in YEARS} "%7d", round(build[p, y]);
}
printf "\n%-10s", "CO2, kt";
printf {y in YEARS} "%7d", round(emissions[y].val);
printf "\nThe discounted cost is %.1f million.\n", cost;

end;
