# The skyscrapers puzzle: a MIP with no objective. Fill a square with towers of heights
# 1 to n, each height once in every row and column. A clue tells how many towers are seen
# from one end of a line, where the taller hide the lower.
#
#     mathprog skyline.mod               the small puzzle below
#     mathprog skyline.mod skyline.dat   a larger one, in its place

param n integer, > 0;
set N := 1..n;
set SIDES := {"top", "bottom", "left", "right"};

param clue {SIDES, N} integer, >= 0, <= n, default 0;
set CLUES := {s in SIDES, k in N: clue[s, k] > 0};

# The row and column of the tower at depth d of line k, looking from side s.
param row {s in SIDES, k in N, d in N} := if s = "top" then d else if s = "bottom" then n + 1 - d else k;
param col {s in SIDES, k in N, d in N} := if s = "left" then d else if s = "right" then n + 1 - d else k;

var has {N, N, N} binary;               # row, column, height
var seen {CLUES, N} binary;             # by depth

subject to one_tower {r in N, c in N}: sum {h in N} has[r, c, h] = 1;
subject to once_in_row {r in N, h in N}: sum {c in N} has[r, c, h] = 1;
subject to once_in_column {c in N, h in N}: sum {r in N} has[r, c, h] = 1;

# A tower of height h is hidden if a taller one stands before it, and seen if none does.
subject to hidden {(s, k) in CLUES, d in N, h in N, e in 1..d - 1}:
    seen[s, k, d] + has[row[s, k, d], col[s, k, d], h]
    + sum {t in h + 1..n} has[row[s, k, e], col[s, k, e], t] <= 2;
subject to visible {(s, k) in CLUES, d in N, h in N}:
    seen[s, k, d] + sum {e in 1..d - 1, t in h + 1..n} has[row[s, k, e], col[s, k, e], t]
    >= has[row[s, k, d], col[s, k, d], h];

subject to counted {(s, k) in CLUES}: sum {d in N} seen[s, k, d] = clue[s, k];

solve;

for {r in N} {
    printf {c in N} " %d", round(sum {h in N} h * has[r, c, h]);
    printf "\n";
}

data;

param n := 3;
param clue := top 1 3  left 2 2  right 1 1;

end;
