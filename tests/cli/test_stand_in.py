"""mathprog-glpsol, by itself and as PuLP and Pyomo call it."""

import re

import pytest

from tests.cli.running import BAKERY, PLAN, WHOLE_MODEL, glpsol, program, save, text


def test_status_lines_and_the_models_output_share_standard_output():
    outcome = glpsol("-m", "bakery.mod", "-d", "bakery.dat", "--wfreemps", "p.mps", "-w", "solution")
    assert outcome.code == 0
    assert re.sub(r"\d+\.\d secs", "T secs", outcome.out).splitlines()[1:] == [
        "Reading model section from bakery.mod...",
        "Reading data section from bakery.dat...",
        "Generating income...",
        "Generating pantry...",
        "Model has been successfully generated",
        "2 rows, 2 columns, 4 non-zeros",
        "Writing problem data to 'p.mps'...",
        "OPTIMAL LP SOLUTION FOUND",
        "Time used:   T secs",
        *PLAN.splitlines(),
        "Model has been successfully processed",
        "Writing basic solution to 'solution'...",
    ]
    assert "OBJSENSE" not in text("p.mps")
    assert outcome.err.startswith("p.mps: warning: ")


def test_check_gives_the_sizes():
    assert glpsol(*BAKERY, "--check").out.endswith(
        "Number of non-zeros (matrix) =        4\nNumber of non-zeros (objrow) =        2\n"
    )


@pytest.mark.parametrize(("options", "status"), [([], "UNDEFINED"), (["--nopresol"], "INFEASIBLE (FINAL)")])
def test_an_infeasible_problem_is_no_error(options, status):
    outcome = glpsol(*BAKERY, "--set", "stock=-1", "-o", "report", *options)
    assert outcome.code == 0
    assert "\nPROBLEM HAS NO PRIMAL FEASIBLE SOLUTION\n" in outcome.out
    assert f"Status:     {status}\n" in text("report")
    # Some callers take these words in glpsol's output for a failure.
    assert not re.search("Optimal|infeasible|ERROR", outcome.out)


def test_every_error_exits_with_1_and_is_told_on_standard_output():
    for line, told in (["--chekc"], "no option --chekc"), (["bakery.mod"], "bakery.mod:"):
        outcome = glpsol(*line)
        assert outcome.code == 1
        assert told in outcome.out


def test_what_glpsol_lets_pass_is_a_warning():
    outcome = glpsol(save("whole.mod", WHOLE_MODEL), "bakery.dat", "--ranges", "ranges", "--wlp", "p.lp")
    assert outcome.code == 0
    assert "warning: there is no sensitivity analysis" in outcome.err
    outcome = glpsol("--lp", "p.lp", "-d", "bakery.dat")
    assert (outcome.code, outcome.err) == (0, "warning: -d has no effect on a problem file\n")


CASES = [(False, 9, (2.5, 4)), (True, 9, (3, 3)), (True, -1, None)]
PULP_OPTIMAL, PULP_INFEASIBLE = 1, -1


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("whole", "stock", "best"), CASES)
def test_pulp(whole, stock, best):
    import pulp

    problem = pulp.LpProblem("bakery", pulp.LpMaximize)
    loaf, bun = (
        problem.add_variable(name, 0, 4, "Integer" if whole else "Continuous") for name in ("loaf", "bun")
    )
    problem += 3 * loaf + 2 * bun
    problem += 2 * loaf + bun <= stock
    solved = problem.solve(pulp.GLPK_CMD(path=program("mathprog-glpsol"), msg=False, timeLimit=60))
    status = getattr(solved, "status", solved)  # PuLP 3 returns the bare status
    assert status == (PULP_OPTIMAL if best else PULP_INFEASIBLE)
    if best:
        assert (loaf.value(), bun.value()) == best


@pytest.mark.parametrize(("whole", "stock", "best"), [*CASES[:2], (False, -1, None)])
def test_pyomo(whole, stock, best):
    import pyomo.environ as pyomo

    model = pyomo.ConcreteModel()
    model.bake = pyomo.Var(["loaf", "bun"], bounds=(0, 4), within=pyomo.Integers if whole else pyomo.Reals)
    loaf, bun = model.bake.values()
    model.income = pyomo.Objective(expr=3 * loaf + 2 * bun + 100, sense=pyomo.maximize)
    model.pantry = pyomo.Constraint(expr=2 * loaf + bun <= stock)
    model.dual = pyomo.Suffix(direction=pyomo.Suffix.IMPORT)
    solver = pyomo.SolverFactory("glpk", executable=program("mathprog-glpsol"))
    solver._version_timeout = 60  # two seconds by default, which a busy machine may exceed
    results = solver.solve(model, options={"mipgap": 0}, timelimit=60)
    assert str(results.solver.termination_condition) == ("optimal" if best else "infeasible")
    if best:
        assert (loaf.value, bun.value) == best
    if best and not whole:
        assert model.dual[model.pantry] == 1.5
