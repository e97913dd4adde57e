"""The generated cases: which model, which data, and what both programs are asked to do with them."""

import shlex
import shutil
from collections.abc import Callable
from pathlib import Path

import attrs

from benchmarks.generators import production, sales, shapes, written
from benchmarks.generators.statements import DATA

MODELS = Path(__file__).parent / "models"
EXAMPLES = Path(__file__).parent.parent / "examples"

Arguments = tuple[str, ...]


@attrs.frozen
class Job:
    """One task for both programs. Paths are relative to the folder in which they run."""

    arguments: Arguments
    outputs: tuple[str, ...] = ()
    """The files that are compared."""
    proof: "Job | None" = None
    """An untimed run whose files are compared too, where the timed one writes too little to judge it."""


@attrs.frozen
class Case:
    name: str
    model: Path
    generate: Callable[[Path, float], None]
    job: Job
    setup: Arguments = ()
    """A run of mathprog that makes an input of the job."""

    def write(self, folder: Path, scale: float) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(self.model, folder / "model.mod")
        self.generate(folder, scale)
        (folder / "arguments").write_text(shlex.join(self.job.arguments) + "\n", encoding="ascii")


INPUTS = ("-m", "model.mod", "-d", DATA)


def translation(inputs: Arguments, folder: Path = Path()) -> Job:
    problem, display = str(folder / "problem.mps"), str(folder / "display.txt")
    return Job((*inputs, "--check", "--wfreemps", problem, "-y", display), (problem, display))


def _translating(
    name: str, model: str, generate: Callable[[Path, float], None], inputs: Arguments = INPUTS
) -> Case:
    return Case(name, MODELS / f"{model}.mod", generate, translation(inputs))


def _reading(name: str, kind: str, file: str) -> Case:
    arguments = (f"--{kind}", file, "--check")
    job = Job(arguments, proof=Job((*arguments, "--wglp", "problem.glp"), ("problem.glp",)))
    # A quarter more puts a million non-zeros in the constraints alone.
    return Case(
        name,
        MODELS / "production.mod",
        lambda folder, scale: production.production(folder, 1.25 * scale),
        job,
        setup=(*INPUTS, "--check", f"--w{kind}", file),
    )


def _copy_example(folder: Path, scale: float) -> None:
    shutil.copyfile(EXAMPLES / "transport.dat", folder / DATA)


TIMETABLE = _translating("timetable", "timetable", shapes.timetable)
ASSIGNMENT = _translating("assignment", "assignment", shapes.assignment, ("-m", "model.mod"))
NETWORK = _translating("network", "network", shapes.network)
ENERGY = _translating("energy", "energy", shapes.energy)
RECURRENCE = _translating("recurrence", "recurrence", shapes.recurrence)
ALIGNMENT = _translating("recurrence-table", "alignment", shapes.alignment)
RANDOM = _translating("random", "random", shapes.random_instance)
CONVERTED = _translating("written-scalars", "converted", written.converted)
UNROLLED = _translating("written-series", "unrolled", written.unrolled, ("-m", "model.mod"))
PLANTS = _translating("written-plants", "plants", written.plants)
DATA_RECORDS = _translating("data-records", "sales", sales.plain_records)
DATA_TABLES = _translating("data-tables", "sales", sales.sliced_tables)
DATA_TABBING = _translating("data-tabbing", "sales", sales.tabbing)
PRODUCTION = _translating("production", "production", production.production)
READ_MPS = _reading("read-mps", "freemps", "input.mps")
READ_LP = _reading("read-lp", "lp", "input.lp")

# Both programs read one solution, so neither solver's time counts and alternative optima cannot matter.
REPORT = Case(
    "report",
    MODELS / "report.mod",
    shapes.report,
    Job((*INPUTS, "-r", "input.sol", "-y", "display.txt"), ("display.txt", "statements.txt", "bills.csv")),
    setup=(*INPUTS, "-w", "input.sol", "-y", "display.txt"),
)

START_UP = Case(
    "start-up",
    EXAMPLES / "transport.mod",
    _copy_example,
    Job(
        INPUTS,
        proof=Job((*INPUTS, "--wglp", "problem.glp", "-w", "found.sol"), ("problem.glp", "found.sol")),
    ),
)
