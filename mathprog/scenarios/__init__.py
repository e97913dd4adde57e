"""One model, solved for many sets of data.

`sweeping` checks the arguments, `schedule` hands the scenarios out, `worker` solves one of them anywhere,
and `folders` keeps the results. All that passes between the caller and a worker is in `tasks`.
"""

from mathprog.scenarios.summary import Outcome, Summary
from mathprog.scenarios.sweeping import sweep

__all__ = ["Outcome", "Summary", "sweep"]
