# A roster that cannot be met, to show how an infeasible model is explained: mathprog
# names a few constraints and bounds that contradict each other, and exits with 3.
#
#     mathprog roster.mod
#
# Letting a porter work both days of the weekend mends it:
#
#     mathprog roster.mod --set weekend_limit=2

set DAYS;
set WEEKEND within DAYS;
set PORTERS;
set AWAY within {PORTERS, DAYS};

param needed {DAYS} >= 0;
param wage {PORTERS} >= 0;              # for a day
param week_limit >= 0;                  # days that one porter may work
param weekend_limit >= 0;

var works {p in PORTERS, d in DAYS} >= 0, <= if (p, d) in AWAY then 0 else 1;

minimize wages: sum {p in PORTERS, d in DAYS} wage[p] * works[p, d];

subject to covered {d in DAYS}: sum {p in PORTERS} works[p, d] >= needed[d];
subject to week {p in PORTERS}: sum {d in DAYS} works[p, d] <= week_limit;
subject to weekend {p in PORTERS}: sum {d in WEEKEND} works[p, d] <= weekend_limit;

solve;

for {d in DAYS} {
    printf "%s:", d;
    printf {p in PORTERS: works[p, d] > 0.5} " %s", p;
    printf "\n";
}

data;

param week_limit := 5;
param weekend_limit := 1;

param: DAYS: needed := Mon 2  Tue 2  Wed 2  Thu 2  Fri 3  Sat 2  Sun 2;
set WEEKEND := Sat Sun;

param: PORTERS: wage := A 190  B 200  C 215  D 240;
set AWAY := (B, Mon) (D, Sat) (D, Sun);

end;
