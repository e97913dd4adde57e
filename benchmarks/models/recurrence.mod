# Size a reservoir's pump and spillway from a long simulation of its level.

param steps integer > 0;
param rain{0..364} >= 0;

param level{t in 0..steps} :=
    if t = 0 then 500 else min(1000, max(0, 0.99 * level[t - 1] + rain[t mod 365] - 4));

param mean_level := sum{t in 1..steps} level[t] / steps;
param highest := max{t in 1..steps} level[t];

var pump >= 0;
var spillway >= 0;

minimize cost: 3 * pump + 2 * spillway;

s.t. usual: pump >= mean_level / 10;
s.t. flood: pump + spillway >= highest / 4;

printf "mean %.6f, highest %.6f, last %.6f\n", mean_level, highest, level[steps];

end;
