# Choose where to open clinics within a budget, so that patients travel as little
# as possible: a mixed-integer program, with its data in the same file.
#
#     mathprog clinics.mod

set VILLAGES;
set SITES within VILLAGES;

param east {VILLAGES};                  # km
param north {VILLAGES};
param patients {VILLAGES} >= 0;         # visits a week
param capacity {SITES} > 0;
param price {SITES} >= 0;
param budget >= 0;

param distance {v in VILLAGES, s in SITES} := sqrt((east[v] - east[s])^2 + (north[v] - north[s])^2);

var open {SITES} binary;
var attends {VILLAGES, SITES} binary;   # a whole village goes to one clinic

minimize travel: sum {v in VILLAGES, s in SITES} patients[v] * distance[v, s] * attends[v, s];

subject to served {v in VILLAGES}: sum {s in SITES} attends[v, s] = 1;
subject to room {s in SITES}: sum {v in VILLAGES} patients[v] * attends[v, s] <= capacity[s] * open[s];
subject to spending: sum {s in SITES} price[s] * open[s] <= budget;

solve;

# A solver's integers are only nearly whole, so compare them with 0.5.
for {s in SITES: open[s] > 0.5} {
    printf "%s takes %.0f of %g visits, from", s, sum {v in VILLAGES} patients[v] * attends[v, s], capacity[s];
    printf {v in VILLAGES: attends[v, s] > 0.5} " %s", v;
    printf "\n";
}
printf "Spent %.0f of %g. The mean journey is %.1f km.\n",
    sum {s in SITES} price[s] * open[s], budget, travel / sum {v in VILLAGES} patients[v];

data;

param budget := 100;

param: VILLAGES:  east  north  patients :=
    Alder            2      3       120
    Birch            9      1        80
    Cedar           15      6       150
    Elm              4     12        60
    Hazel           11     10       110
    Larch           19     14        70
    Rowan            7     18        90
    Willow          16     20       130;

param: SITES:  capacity  price :=
    Alder           250     30
    Cedar           320     40
    Hazel           450     55
    Rowan           240     25
    Willow          300     35;

end;
