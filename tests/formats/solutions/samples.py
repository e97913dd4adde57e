"""One small problem, and its solution in each kind of file."""

from tests.solver.problems import INF, build

WORKSHOP = build(
    [2, 5, 3],
    [(-INF, [2, 5, 3], INF), (-INF, [1, 2, 2], 8), (-INF, [0, 3, 6], 9)],
    row_names=["profit", "wood", "hours"],
    column_names=["make[chairs]", "make[tables]", "make[stools]"],
    constant=10.0,
    maximize=True,
    objective_name="profit",
    objective_row=0,
)

NEW = """\
c Problem:    sample
c Rows:       3
c Columns:    3
c Non-zeros:  8
c Status:     OPTIMAL
c Objective:  profit = 29 (MAXimum)
c
s bas 3 3 f f 29
i 1 b 19 0
i 2 u 8 2
i 3 u 9 0.333333333333333
j 1 b 2 0
j 2 b 3 0
j 3 l 0 -3
e o f
"""

OLD = """\
3 3
2 2 29
1 19 0
3 8 2
3 9 0.333333333333333
1 2 0
1 3 0
2 0 -3
"""

CBC = """\
Optimal - objective value 29.00000000
      0 make(chairs)               2                      -0
      1 make(tables)               3                      -0
"""

HIGHS = """\
Model status
Optimal

# Primal solution values
Feasible
Objective 29
# Columns 3
make(chairs) 2
make(tables) 3
make(stools) 0
# Rows 2
wood 8
hours 9

# Dual solution values
Feasible
# Columns 3
make(chairs) 0
make(tables) 0
make(stools) -3
# Rows 2
wood 2
hours 0.3333333333333

# Basis
HiGHS_basis_file v2
Valid
# Columns 3
make(chairs) 1
make(tables) 1
make(stools) 0
# Rows 2
wood 2
hours 2
"""

HIGHS_TABLE = """\
Columns
    Index Status        Lower        Upper       Primal         Dual  Name
        0     BS            0          inf            2           -0  make(chairs)
        1     BS            0          inf            3           -0  make(tables)
        2     LB            0          inf            0           -3  make(stools)
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0     UB         -inf            8            8            2  wood
        1     UB         -inf            9            9     0.333333  hours

Model status: Optimal

Objective value: 29
"""
