# Examinations: give each course a slot, so that few students sit two papers on one day.

set STUDENTS;
set COURSES;
set TEACHERS;
set ENROLLED within STUDENTS cross COURSES;
set TEACHES within TEACHERS cross COURSES;

param days integer > 0;
param slots_per_day integer > 0;
param seats > 0;

set DAYS := 1..days;
set SLOTS := 1..days * slots_per_day;
param day{t in SLOTS} := ceil(t / slots_per_day);
set AWAY within TEACHERS cross DAYS;

set CLASS{c in COURSES} := {s in STUDENTS: (s, c) in ENROLLED};
set STAFF{c in COURSES} := {p in TEACHERS: (p, c) in TEACHES};
set OPEN{c in COURSES} := {t in SLOTS: not exists{p in STAFF[c]} (p, day[t]) in AWAY};

set PAIRS := {a in COURSES, b in COURSES: a < b};
param shared{(a, b) in PAIRS} := card(CLASS[a] inter CLASS[b]);
set CLASHES := {(a, b) in PAIRS: shared[a, b] > 0 or exists{p in STAFF[a]} p in STAFF[b]};
set CROWDED := {(a, b) in CLASHES: shared[a, b] >= 3};

var held{c in COURSES, t in OPEN[c]} binary;
var same_day{CROWDED} >= 0;

minimize strain: sum{(a, b) in CROWDED} shared[a, b] * same_day[a, b]
    + sum{c in COURSES, t in OPEN[c]: day[t] > days - 2} card(CLASS[c]) * held[c, t];

s.t. once{c in COURSES}: sum{t in OPEN[c]} held[c, t] = 1;
s.t. hall{t in SLOTS}: sum{c in COURSES: t in OPEN[c]} card(CLASS[c]) * held[c, t] <= seats;
s.t. apart{(a, b) in CLASHES, t in OPEN[a] inter OPEN[b]}: held[a, t] + held[b, t] <= 1;
s.t. spread{(a, b) in CROWDED, d in DAYS}:
    sum{t in OPEN[a]: day[t] = d} held[a, t] + sum{t in OPEN[b]: day[t] = d} held[b, t] <= 1 + same_day[a, b];

printf "%d clashes, %d of them crowded\n", card(CLASHES), card(CROWDED);

end;
