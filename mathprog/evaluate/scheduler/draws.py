"""Where the random functions get their numbers."""

import contextlib
import copy
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from mathprog.analysis.expressions import Call
from mathprog.evaluate.workload import Workload
from mathprog.failures import OutOfOrder
from mathprog.operators.random import RandomStream, Variate
from mathprog.symbols import Floats

Result = TypeVar("Result")

_REASON = "its random numbers come in an order that depends on them"


class Replayed:
    """The draws of one member. If it has to be computed again, it gets the same."""

    def __init__(self) -> None:
        self.drawn: list[Any] = []
        self.position = 0


class Draws:
    """Numbers come straight from the run's stream, unless they were dealt out to the calls beforehand."""

    def __init__(self, stream: RandomStream, workload: Workload) -> None:
        self.stream = stream
        self._workload = workload
        self.dealt: dict[Call, Floats] | None = None
        self.replayed: Replayed | None = None

    def one(self, call: Call, variate: Variate) -> float:
        if not self._workload.rules.may_draw:
            raise OutOfOrder(_REASON)
        return self.once(lambda: self._next(call, variate))

    def once(self, draw: Callable[[], Result]) -> Result:
        """What `draw` gives. A member that is computed again gets what it gave the first time."""
        replayed = self.replayed
        if replayed is None:
            return draw()
        if replayed.position == len(replayed.drawn):
            replayed.drawn.append(draw())
        replayed.position += 1
        found: Result = replayed.drawn[replayed.position - 1]
        return found

    def _next(self, call: Call, variate: Variate) -> float:
        if self.dealt is not None:
            return float(self.many(call, variate, 1).item())
        return self.stream.uniform() if variate is Variate.UNIFORM else self.stream.normal()

    def many(self, call: Call, variate: Variate, count: int) -> Floats:
        if not self._workload.rules.may_draw:
            raise OutOfOrder(_REASON)
        if self.dealt is None:
            return self.stream.draw(variate, count)
        hand = self.dealt.get(call)
        if hand is None or len(hand) < count:
            raise OutOfOrder(_REASON)
        self.dealt[call] = hand[count:]
        return hand[:count]

    @contextlib.contextmanager
    def undone_on_failure(self, applies: bool = True) -> Iterator[None]:
        """If the block is given up, the numbers that it drew will be drawn again."""
        if not applies:
            yield
            return
        snapshot = self.stream.snapshot()
        dealt = copy.copy(self.dealt)
        try:
            yield
        except Exception:
            self.stream.go_back_to(snapshot)
            self.dealt = dealt
            raise
