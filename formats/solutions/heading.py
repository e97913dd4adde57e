"""The lines that open a solution file and a report."""

from mathprog.formats.solutions.statuses import status_words
from mathprog.ir import Problem, Solution
from mathprog.text.members import Speller


def heading(problem: Problem, solution: Solution) -> dict[str, bytes]:
    """Each line by its label, without a line end."""
    solution.require_sizes_of(problem)
    objective = f"{solution.objective:.10g} ({'MAX' if problem.maximize else 'MIN'}imum)"
    texts = {
        "Problem": problem.name,
        "Rows": str(problem.row_count),
        "Columns": str(problem.column_count),
        "Non-zeros": str(len(problem.matrix.values)),
        "Status": status_words(solution),
        "Objective": f"{problem.objective_name} = {objective}" if problem.objective_name else objective,
    }
    speller = Speller(problem.row_names.encoding, bytes.maketrans(b"\r\n", b"  "))
    return {label: speller.text(f"{label + ':':12}{text}") for label, text in texts.items()}
