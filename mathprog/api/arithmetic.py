"""Lets an object without subscripts stand for its number."""

import abc
import numbers
import operator
from collections.abc import Callable
from typing import Any

Operation = Callable[[float, float], Any]


def _binary(operation: Operation) -> Callable[["Arithmetic", object], Any]:
    def method(self: "Arithmetic", other: object) -> Any:
        if not isinstance(other, numbers.Real | Arithmetic):
            return NotImplemented
        return operation(float(self), float(other))

    return method


def _reflected(operation: Operation) -> Callable[["Arithmetic", object], Any]:
    return _binary(lambda own, other: operation(other, own))


class Arithmetic(abc.ABC):
    # Otherwise a NumPy number on the left takes the mapping for a sequence of its keys.
    __array_priority__ = 1.0

    @abc.abstractmethod
    def __float__(self) -> float: ...

    __add__, __radd__ = _binary(operator.add), _reflected(operator.add)
    __sub__, __rsub__ = _binary(operator.sub), _reflected(operator.sub)
    __mul__, __rmul__ = _binary(operator.mul), _reflected(operator.mul)
    __truediv__, __rtruediv__ = _binary(operator.truediv), _reflected(operator.truediv)
    __pow__, __rpow__ = _binary(operator.pow), _reflected(operator.pow)
    __lt__, __le__ = _binary(operator.lt), _binary(operator.le)
    __gt__, __ge__ = _binary(operator.gt), _binary(operator.ge)

    def __neg__(self) -> float:
        return -float(self)

    def __abs__(self) -> float:
        return abs(float(self))

    def __int__(self) -> int:
        return int(float(self))

    def __round__(self, digits: int | None = None) -> Any:
        return round(float(self), digits)
