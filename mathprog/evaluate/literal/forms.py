"""The linear forms of a series. All their shapes are evaluated as parts of one frame."""

import contextlib
from collections.abc import Iterator

from mathprog.analysis.expressions import Indexing
from mathprog.evaluate.arrays.forms import ArrayForms
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.arrays.mentions import Level
from mathprog.evaluate.literal.rows import Mentioned
from mathprog.evaluate.scheduler.evaluators import Evaluators
from mathprog.symbols import Integers


class _Everything:
    def __contains__(self, name: object) -> bool:
        return True


class SeriesForms(ArrayForms):
    """Members are mentioned in the order of the statements, and inside each in the order of its domain."""

    def __init__(self, evaluators: Evaluators, root: Frame) -> None:
        super().__init__(evaluators.arrays, root, _Everything())

    def record(self, mentions: Mentioned, positions: Integers) -> None:
        """For the literal constraints at these positions of the root."""
        for variable, keys, factors in mentions.by_variable:
            self._mentions.record_listed(variable, keys, positions.take(mentions.rows.take(factors)))

    @contextlib.contextmanager
    def inside(self, frame: Frame, offset: int = 0) -> Iterator[None]:
        """Around work on tuples that mention their members in turn. `offset` of them have come before."""
        self._mentions.levels.append(Level(frame, offset, 0))
        yield
        self._mentions.levels.pop()

    def tuples(self, domain: Indexing | None, frame: Frame) -> Iterator[Frame]:
        if domain is None:
            yield frame
            return
        offset = 0
        for whole in self._loops.frames(domain, frame):
            self._workload.hold(whole.size)
            for inner in self._loops.chunks(whole):
                with self.inside(inner, offset):
                    yield inner
                offset += inner.size
