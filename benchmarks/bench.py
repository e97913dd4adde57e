"""The two programs side by side on one job."""

import shutil
import sys
from pathlib import Path

import attrs

from benchmarks.cases import Arguments, Case, Job
from benchmarks.comparing import require_same
from benchmarks.measuring import Usage, measure, measure_in_turns

MATHPROG = (sys.executable, "-m", "mathprog")
# In this dialect both programs have to write the same bytes, so the files that were timed can be checked.
AS_GLPSOL = (*MATHPROG, "--dialect", "glpk")


@attrs.frozen
class Bench:
    glpsol: str
    root: Path
    """Holds a folder for each case."""
    scale: float
    repeat: int

    def prepare(self, case: Case, times: int = 1) -> Path:
        """Generate a case, or one so many times as large, and give its folder."""
        folder = self.root / (case.name if times == 1 else f"{case.name}-x{times}")
        case.write(folder, self.scale * times)
        if case.setup:
            measure((*AS_GLPSOL, *case.setup), folder)
        return folder

    def race(self, job: Job, folder: Path, results: Path) -> tuple[Usage, Usage]:
        """The usage of mathprog and of glpsol, if they agree. Their files are moved into `results`."""
        ours = self._run(AS_GLPSOL, job, folder, results / "by-mathprog")
        theirs = self._run((self.glpsol,), job, folder, results / "by-glpsol")
        for name in (Path(output).name for output in job.outputs):
            require_same(results / "by-glpsol" / name, results / "by-mathprog" / name)
        if job.proof:
            self.check(job.proof, folder)
        return ours, theirs

    def check(self, job: Job, folder: Path) -> None:
        attrs.evolve(self, repeat=1).race(job, folder, folder)

    def _run(self, program: Arguments, job: Job, folder: Path, results: Path) -> Usage:
        results.mkdir(parents=True, exist_ok=True)
        # With --keep, an earlier run's file must not pass for this one's.
        for output in job.outputs:
            (folder / output).unlink(missing_ok=True)
            (results / Path(output).name).unlink(missing_ok=True)
        (usage,) = measure_in_turns([(*program, *job.arguments)], folder, self.repeat)
        for output in job.outputs:
            if (folder / output).exists():
                shutil.move(folder / output, results)
        return usage
