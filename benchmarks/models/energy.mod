# Capacity expansion. Each technology touches a few fuels; the other ratios keep their default of zero.

set REGIONS;
set TECHNOLOGIES;
set FUELS;
set MODES;
set SEASONS;
set YEARS;

param duration{SEASONS} > 0;
param makes{REGIONS, TECHNOLOGIES, FUELS, MODES, YEARS} default 0;
param burns{REGIONS, TECHNOLOGIES, FUELS, MODES, YEARS} default 0;
param demand{REGIONS, FUELS, YEARS} default 0;
param emits{TECHNOLOGIES, MODES} default 0;
param existing{REGIONS, TECHNOLOGIES, YEARS} default 0;
param lifetime{TECHNOLOGIES} > 0;
param capital_cost{TECHNOLOGIES} >= 0;
param running_cost{TECHNOLOGIES} >= 0;
param emission_cap{YEARS};
param discount{y in YEARS} := 1.05 ^ (y - min{first in YEARS} first);

var built{REGIONS, TECHNOLOGIES, YEARS} >= 0;
var activity{REGIONS, SEASONS, TECHNOLOGIES, MODES, YEARS} >= 0;
var made{REGIONS, SEASONS, FUELS, YEARS} >= 0;
var burnt{REGIONS, SEASONS, FUELS, YEARS} >= 0;

minimize cost: sum{r in REGIONS, t in TECHNOLOGIES, y in YEARS}
    (capital_cost[t] * built[r, t, y]
     + sum{s in SEASONS, m in MODES} running_cost[t] * duration[s] * activity[r, s, t, m, y]) / discount[y];

s.t. capacity{r in REGIONS, s in SEASONS, t in TECHNOLOGIES, y in YEARS}:
    sum{m in MODES} activity[r, s, t, m, y]
    <= existing[r, t, y] + sum{v in YEARS: v <= y and y - v < lifetime[t]} built[r, t, v];
s.t. production{r in REGIONS, s in SEASONS, f in FUELS, y in YEARS}:
    made[r, s, f, y] = sum{t in TECHNOLOGIES, m in MODES: makes[r, t, f, m, y] <> 0}
        makes[r, t, f, m, y] * duration[s] * activity[r, s, t, m, y];
s.t. consumption{r in REGIONS, s in SEASONS, f in FUELS, y in YEARS}:
    burnt[r, s, f, y] = sum{t in TECHNOLOGIES, m in MODES}
        burns[r, t, f, m, y] * duration[s] * activity[r, s, t, m, y];
s.t. balance{r in REGIONS, s in SEASONS, f in FUELS, y in YEARS}:
    made[r, s, f, y] >= burnt[r, s, f, y] + duration[s] * demand[r, f, y];
s.t. emissions{y in YEARS}:
    sum{r in REGIONS, s in SEASONS, t in TECHNOLOGIES, m in MODES: emits[t, m] <> 0}
        emits[t, m] * duration[s] * activity[r, s, t, m, y] <= emission_cap[y];

end;
