"""Random functions, on the subtractive generator of Knuth's Stanford GraphBase, as glpsol's are."""

import math

import numpy as np

from mathprog.evaluate.failures import Failure, Replay
from mathprog.evaluate.operators.arithmetic import OPERATORS, add, multiply
from mathprog.symbols import Floats, Integers, as_text

_MODULUS = 2**31
_LONG_LAG, _SHORT_LAG = 55, 24


class RandomStream:
    """Its state is two immutable values, so `copy.copy` takes a snapshot."""

    def __init__(self, seed: int) -> None:
        seed %= _MODULUS
        state = [0] * _LONG_LAG
        state[-1] = previous = seed
        following = 1
        for turn in range(1, _LONG_LAG):
            position = 21 * turn % _LONG_LAG - 1
            state[position] = following
            seed = seed >> 1 | (seed & 1) << 30
            previous, following = following, (previous - following - seed) % _MODULUS
        self._state = tuple(state)
        for _ in range(5):
            self._advance()
        self._unused = _LONG_LAG - 1
        """Each block of the sequence is handed out from its end."""

    def _advance(self) -> None:
        sequence = list(self._state)
        for position in range(_LONG_LAG):
            sequence.append((sequence[position] - sequence[-_SHORT_LAG]) % _MODULUS)
        self._state, self._unused = tuple(sequence[_LONG_LAG:]), _LONG_LAG

    def _next(self) -> int:
        if not self._unused:
            self._advance()
        self._unused -= 1
        return self._state[self._unused]

    def _take(self, count: int) -> Integers:
        blocks = max(0, -((self._unused - count) // _LONG_LAG))
        end = (blocks + 1) * _LONG_LAG
        sequence = np.zeros(end + _SHORT_LAG, dtype=np.uint32)
        sequence[:_LONG_LAG] = self._state
        for position in range(_LONG_LAG, end, _SHORT_LAG):
            older = sequence[position - _LONG_LAG : position - _LONG_LAG + _SHORT_LAG]
            np.subtract(
                older, sequence[position - _SHORT_LAG : position], sequence[position : position + _SHORT_LAG]
            )
        rows = (sequence[:end] % _MODULUS).reshape(-1, _LONG_LAG)
        stream = rows[:, ::-1].ravel()[_LONG_LAG - self._unused :]
        self._state, self._unused = tuple(rows[-1].tolist()), len(stream) - count
        return stream[:count]

    def _normal(self) -> float:
        while True:
            x, y = -1 + 2 * (self._next() / _MODULUS), -1 + 2 * (self._next() / _MODULUS)
            square = x * x + y * y
            if 0 < square <= 1:
                return y * math.sqrt(-2 * math.log(square) / square)

    def draw(self, function: str, *arguments: float) -> float:
        if function == "Irand224":
            return float(self._next() % 2**24)
        if function == "Uniform01":
            return self._next() / _MODULUS
        if function == "Normal01":
            return self._normal()
        first, second = arguments
        if function == "Normal":
            return add(first, multiply(second, self._normal()))
        if first >= second:
            raise Failure(f"Uniform({as_text(first)}, {as_text(second)}) needs its first argument to be less")
        share = self._next() / _MODULUS
        return add(first * (1 - share), second * share)

    def draw_array(self, function: str, shape: tuple[int, ...], *arguments: Floats) -> Floats:
        count = math.prod(shape)
        plus, times = OPERATORS["+"].array, OPERATORS["*"].array
        if function.startswith("Normal"):
            normal = np.array([self._normal() for _ in range(count)]).reshape(shape)
            return plus(arguments[0], times(arguments[1], normal)) if arguments else normal
        numbers = self._take(count).reshape(shape)
        if function == "Irand224":
            return (numbers % 2**24).astype(np.float64)
        share = numbers / float(_MODULUS)
        if function == "Uniform01":
            return share
        first, second = arguments
        if (first >= second).any():
            raise Replay
        return plus(first * (1 - share), second * share)
