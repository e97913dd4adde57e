"""Constants, with the values that GLPK gives them."""

from typing import Final

# The sense of the objective.
GLP_MIN: Final = 1
GLP_MAX: Final = 2

# Kinds of column.
GLP_CV: Final = 1
GLP_IV: Final = 2
GLP_BV: Final = 3

# Types of bounds.
GLP_FR: Final = 1
GLP_LO: Final = 2
GLP_UP: Final = 3
GLP_DB: Final = 4
GLP_FX: Final = 5

# Statuses of a row or column in a basic solution.
GLP_BS: Final = 1
GLP_NL: Final = 2
GLP_NU: Final = 3
GLP_NF: Final = 4
GLP_NS: Final = 5

# Kinds of solution.
GLP_SOL: Final = 1
GLP_IPT: Final = 2
GLP_MIP: Final = 3

# Statuses of a solution.
GLP_UNDEF: Final = 1
GLP_FEAS: Final = 2
GLP_INFEAS: Final = 3
GLP_NOFEAS: Final = 4
GLP_OPT: Final = 5
GLP_UNBND: Final = 6

# Fixed and free MPS.
GLP_MPS_DECK: Final = 1
GLP_MPS_FILE: Final = 2

# Control parameters.
GLP_OFF: Final = 0
GLP_ON: Final = 1
GLP_MSG_OFF: Final = 0
GLP_MSG_ERR: Final = 1
GLP_MSG_ON: Final = 2
GLP_MSG_ALL: Final = 3
GLP_PRIMAL: Final = 1
GLP_DUALP: Final = 2
GLP_DUAL: Final = 3

# What the solvers return, other than 0.
GLP_EBADB: Final = 1
GLP_EFAIL: Final = 5
GLP_EITLIM: Final = 8
GLP_ETMLIM: Final = 9
GLP_ENOPFS: Final = 10
GLP_ENODFS: Final = 11
GLP_ESTOP: Final = 13
GLP_EMIPGAP: Final = 14
