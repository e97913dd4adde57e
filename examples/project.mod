# Finish a building job by a deadline, paying as little as possible to hurry its tasks.
# Shows a set of pairs, a recursive parameter, `check` and `display`.
#
#     mathprog project.mod

set TASKS;
set ORDER within {TASKS, TASKS};        # (a, b): a ends before b starts

param days {TASKS} > 0;
param fewest {t in TASKS} > 0, <= days[t];
param premium {TASKS} >= 0;             # the price of a day saved
param deadline;

# Each task's earliest end refers to those of the tasks before it.
param unhurried {t in TASKS} :=
    days[t] + if exists {(a, t) in ORDER} 1 then max {(a, t) in ORDER} unhurried[a];
param hurried {t in TASKS} :=
    fewest[t] + if exists {(a, t) in ORDER} 1 then max {(a, t) in ORDER} hurried[a];

param usual_length := max {t in TASKS} unhurried[t];
param shortest_length := max {t in TASKS} hurried[t];
display usual_length, shortest_length;

# Bad data stop here, before anything is solved.
check deadline >= shortest_length;

var start {TASKS} >= 0;
var saved {t in TASKS} >= 0, <= days[t] - fewest[t];

minimize extra: sum {t in TASKS} premium[t] * saved[t];

subject to sequence {(a, b) in ORDER}: start[a] + days[a] - saved[a] <= start[b];
subject to on_time {t in TASKS}: start[t] + days[t] - saved[t] <= deadline;

solve;

printf "Finishing in %g days costs %.0f more:\n", deadline, extra;
printf {t in TASKS: saved[t] > 1e-6} "  cut %-10s from %2g to %2g days\n", t, days[t], days[t] - saved[t];

data;

param deadline := 38;

param: TASKS:  days  fewest  premium :=
    footings      8       6      700
    frame        14      10      900
    roof          7       4      450
    wiring        9       6      300
    plumbing     10       8      380
    plaster       8       6      520
    paint         6       3      250;

set ORDER :=
    (footings, frame)
    (frame, *) roof wiring plumbing
    (*, plaster) roof wiring plumbing
    (plaster, paint);

end;
