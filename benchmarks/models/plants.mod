# Plants, each with sets, parameters and variables of its own. Its generator adds them.

set HOURS := 1..6;
param shape{h in HOURS} := 1 + h mod 3 / 4;

