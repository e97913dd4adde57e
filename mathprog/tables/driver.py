"""The public interface between a table statement and whatever holds the table."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from numpy.typing import NDArray


class TableRequest(Protocol):
    """One execution of a table statement, as its driver sees it."""

    @property
    def table(self) -> str:
        """The name that the statement gives the table."""

    @property
    def arguments(self) -> Sequence[str]:
        """The statement's arguments after the driver's name."""

    @property
    def fields(self) -> Sequence[str]:
        """The field names in the statement, in order."""

    @property
    def encoding(self) -> str:
        """The run's encoding for text that is written to files."""

    @property
    def confined(self) -> bool:
        """Whether the model is untrusted: if so, reach nothing for it but what `path` allows."""

    def path(self, name: str) -> str:
        """Where to read or write a file that the model names. Raises if the run does not allow it."""

    def warn(self, message: str) -> None:
        """Report a warning at the statement."""


class TableDriver:
    """Override `read`, `write` or both. Any exception becomes a MathProgError at the statement."""

    def read(self, request: TableRequest) -> Mapping[str, Sequence[Any] | NDArray[Any]]:
        """The table's columns by name, all of one length. Those that are not asked for are ignored."""
        raise NotImplementedError

    def write(self, request: TableRequest, columns: Mapping[str, NDArray[Any]]) -> None:
        """Store one array for each field, in order: float64, or objects that are each a float or a str."""
        raise NotImplementedError
